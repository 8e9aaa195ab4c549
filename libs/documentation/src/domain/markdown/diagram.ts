/** Reads the Mermaid that Bylaw writes: flowcharts, state diagrams and entity diagrams, without their finer points. */

export interface Diagram {
  readonly kind: 'flow' | 'state' | 'entity';
  isAcross: boolean;
  readonly nodes: Map<string, Box>;
  readonly edges: Edge[];
}

export interface Box {
  label: string;
  readonly shape: 'box' | 'start' | 'end';
  readonly rows: (readonly [name: string, type: string])[];
}

export interface Edge {
  readonly from: string;
  readonly to: string;
  readonly label: string;
  /** In an entity diagram, the cardinality at each end, as Mermaid writes it. */
  readonly ends?: readonly [string, string];
}

/** Layout takes far more than twice as long for twice the size. */
const MOST_LINES = 300;

const HEADERS = [
  ['flow', /^(flowchart|graph)( (LR|RL|TB|TD|BT))?$/],
  ['state', /^stateDiagram(-v2)?$/],
  ['entity', /^erDiagram$/],
] as const;

const NODE = String.raw`([\p{L}\p{N}_]+)(?:[[({]{1,2}("[^"]*"|[^\])}"]*)[\])}]{1,2})?`;
const FLOW_STEP = new RegExp(String.raw`(?:^| *--> *(?:\|([^|]*)\| *)?)${NODE}`, 'guy');
const ENTITY = new RegExp(String.raw`^${NODE}( \{)?$`, 'u');

function decoded(label = ''): string {
  const character = (code: string, digits: string): string =>
    Number(digits) < 0x110000 ? String.fromCodePoint(Number(digits)) : code;
  return label.replace(/^"(.*)"$/, '$1').replace(/#(\d+);/g, character);
}

/** Undefined if any line is beyond this reader: it is better to show the source than half a picture. */
export function readDiagram(source: string): Diagram | undefined {
  const [header = '', ...lines] = source
    .split('\n')
    .map((line) => line.trim().replace(/(?<!#\d+);$/, ''))
    .filter((line) => line !== '' && !line.startsWith('%%'));
  const kind = HEADERS.find(([, pattern]) => pattern.test(header))?.[0];
  if (kind === undefined || lines.length > MOST_LINES) return undefined;
  const diagram: Diagram = { kind, isAcross: /LR|RL|^er/.test(header), nodes: new Map(), edges: [] };
  const read = { flow: flowReader, state: stateReader, entity: entityReader }[kind](diagram);
  return lines.every(read) && diagram.nodes.size > 0 ? diagram : undefined;
}

function declare({ nodes }: Diagram, id: string, label?: string, shape: Box['shape'] = 'box'): Box {
  const box = nodes.get(id) ?? { label: shape === 'box' ? id : '', shape, rows: [] };
  if (label !== undefined) box.label = decoded(label);
  nodes.set(id, box);
  return box;
}

type LineReader = (line: string) => boolean;

const flowReader =
  (diagram: Diagram): LineReader =>
  (line) => {
    const steps = [...line.matchAll(FLOW_STEP)];
    steps.forEach(([, label, to = '', text], index) => {
      declare(diagram, to, text);
      const from = steps[index - 1]?.[2];
      if (from !== undefined) diagram.edges.push({ from, to, label: decoded(label) });
    });
    return steps.map(([text]) => text).join('') === line;
  };

const stateReader =
  (diagram: Diagram): LineReader =>
  (line) => {
    const [, label, id] = /^state (".*") as (\S+)$/.exec(line) ?? [];
    const [, from, to, text] = /^(\S+) *--> *([^\s:]+)(?: *: *(.*))?$/.exec(line) ?? [];
    const end = (state: string, shape: 'start' | 'end'): string => {
      const name = state === '[*]' ? `[${shape}]` : state;
      declare(diagram, name, undefined, state === '[*]' ? shape : 'box');
      return name;
    };
    if (id !== undefined) declare(diagram, id, label);
    else if (from && to) diagram.edges.push({ from: end(from, 'start'), to: end(to, 'end'), label: decoded(text) });
    else if (line.startsWith('direction ')) diagram.isAcross = /LR|RL/.test(line);
    else return false;
    return true;
  };

function entityReader(diagram: Diagram): LineReader {
  let open: Box | undefined;
  return (line) => {
    const [, from, one = '', other = '', to, text] =
      /^(\S+) ([|}][|o])(?:--|\.\.)([|o][|{]) (\S+) *: *(.*)$/.exec(line) ?? [];
    const [, id, label, brace] = ENTITY.exec(line) ?? [];
    if (open) {
      const [type = '', name = ''] = line.split(/ +/);
      if (line === '}') open = undefined;
      else open.rows.push([name, type]);
    } else if (from && to) {
      for (const end of [from, to]) declare(diagram, end);
      diagram.edges.push({ from, to, label: decoded(text), ends: [one, other] });
    } else if (id !== undefined) {
      const box = declare(diagram, id, label);
      if (brace) open = box;
    } else return false;
    return true;
  };
}
