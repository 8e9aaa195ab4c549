import { at, listAt, textAt } from '../../loose.js';
import { capitalised } from '../../text.js';
import type { Control, SystemFlow, Topology } from '../facts.js';
import type { ProjectFiles } from '../project-files.js';
import { controlsOf } from './controls.js';
import { linkedDocument } from './links.js';
import { idOf, relationshipOf, type Relationship } from './relationships.js';

export interface Architecture extends Topology {
  readonly flows: readonly SystemFlow[];
  readonly controls: readonly Control[];
}

/** FINOS CALM architectures: the drafts from 2024-02 on, and the releases 1.x. */
export function readCalm(files: ProjectFiles, paths: readonly string[]): Architecture {
  const all = files.readEach('architecture', paths, (path) =>
    files.documents(path).map((document) => architectureOf(files, path, document)),
  );
  return {
    components: all.flatMap(({ components }) => components),
    connections: all.flatMap(({ connections }) => connections),
    flows: all.flatMap(({ flows }) => flows),
    controls: all.flatMap(({ controls }) => controls),
  };
}

function architectureOf(files: ProjectFiles, path: string, document: unknown): Architecture {
  const omit = (message: string): void => files.omit('architecture', `${path}: ${message}`);
  const release = /\/release\/((\d+)[^/]*)\//.exec(textAt(document, '$schema'));
  if (release && release[2] !== '1') omit(`it follows CALM ${release[1] ?? ''}, and was read as CALM 1.`);

  const nodes = listAt(document, 'nodes').filter((node, index) => {
    if (idOf(node) === '') omit(`node ${index + 1} has no unique-id, and is left out.`);
    if (at(node, 'domains') !== undefined) omit(`the domains of "${idOf(node)}" are not read. Write them as controls.`);
    return idOf(node) !== '';
  });
  const names = new Map(nodes.map((node) => [idOf(node), textAt(node, 'name')]));
  const nameOf = (id: string): string => names.get(id) || id;

  const relationships = listAt(document, 'relationships').map((declared, index) => {
    const relationship = relationshipOf(declared);
    const { id, from, to, fault } = relationship;
    const named = `the relationship ${id === '' ? index + 1 : `"${id}"`}`;
    if (fault) omit(`${named} ${fault}, and is not drawn.`);
    for (const end of [...from, ...to]) if (!names.has(end)) omit(`${named} names "${end}", which is not a node.`);
    return { ...relationship, declared, from: from.map(nameOf), to: to.map(nameOf) };
  });

  const flows = listAt(document, 'flows').flatMap((flow) => {
    const found = typeof flow === 'string' ? linkedDocument(files, path, flow)?.document : flow;
    if (found === undefined) omit(`the flow at ${textAt(flow)} is not in the project.`);
    return found === undefined ? [] : [found];
  });
  const flowName = (flow: unknown): string => textAt(flow, 'name') || idOf(flow);

  const holders: (readonly [string, unknown])[] = [
    ['The whole architecture', document],
    ...nodes.map((node) => [nameOf(idOf(node)), node] as const),
    ...relationships.map(({ id, from, to, declared }) => {
      return [from.length > 0 ? `${from.join(', ')} to ${to.join(', ')}` : id, declared] as const;
    }),
    ...flows.map((flow) => [`The flow ${flowName(flow)}`, flow] as const),
  ];
  return {
    components: nodes.map((node) => ({
      name: nameOf(idOf(node)),
      kind: capitalised(textAt(node, 'node-type')),
      description: textAt(node, 'description'),
      ...{ image: '', ports: [], path },
    })),
    connections: relationships.flatMap(({ from, to, label }) =>
      from.flatMap((one) => to.map((other) => ({ from: one, to: other, label }))),
    ),
    flows: flows.map((flow) => ({
      ...{ name: flowName(flow), description: textAt(flow, 'description'), path },
      steps: stepsOf(flow, relationships, (fault) => omit(`the flow "${flowName(flow)}" ${fault}.`)),
    })),
    controls: holders.flatMap(([subject, holder]) => controlsOf(files, path, subject, at(holder, 'controls'))),
  };
}

function stepsOf(
  flow: unknown,
  relationships: readonly Relationship[],
  omit: (fault: string) => void,
): SystemFlow['steps'] {
  const steps = listAt(flow, 'transitions').map((transition, index) => {
    const id = textAt(transition, 'relationship-unique-id');
    const relationship = relationships.find((one) => one.id === id && id !== '');
    if (!relationship) omit(`names the relationship "${id}", which does not exist`);
    const ends = [relationship?.from ?? [], relationship?.to ?? []].map((end) => end.join(', '));
    const [from = '', to = ''] = textAt(transition, 'direction') === 'destination-to-source' ? ends.reverse() : ends;
    // The drafts of 2024 call it a summary.
    const description = textAt(transition, 'description') || textAt(transition, 'summary');
    const number = Number.parseInt(textAt(transition, 'sequence-number'));
    return { number: Number.isNaN(number) ? index + 1 : number, from, to, description };
  });
  if (steps.length === 0) omit('has no transitions');
  return steps.sort((a, b) => a.number - b.number);
}
