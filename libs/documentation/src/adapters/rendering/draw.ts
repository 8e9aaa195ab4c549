import { instance, type Attributes, type Graph } from '@viz-js/viz';
import { readDiagram, type Box, type Diagram, type Edge } from '../../domain/markdown/diagram.js';
import { oneLine } from '../../domain/text.js';
import { escapeHtml } from './entities.js';
import { widthOf } from './measure.js';
import type { Palette } from './themes.js';

export interface Drawing {
  readonly svg: string;
  /** In points. */
  readonly width: number;
  readonly height: number;
  /** For those who cannot see it. */
  readonly description: string;
}

/** Undefined for a kind of diagram that cannot be drawn. */
export type Draw = (mermaid: string) => Drawing | undefined;

const FONT_SIZE = 11;
/** A wider drawing is tried from top to bottom too. */
const WIDEST = 700;
const FOOT = new Map([
  ['||', 'teetee'],
  ['|o', 'teeodot'],
  ['o|', 'teeodot'],
  ['}o', 'crowodot'],
  ['o{', 'crowodot'],
]);

let graphviz: ReturnType<typeof instance> | undefined;

export async function diagramRenderer(palette: Palette): Promise<Draw> {
  const viz = await (graphviz ??= instance());
  const layOut = (diagram: Diagram): Drawing => {
    const svg = viz
      .renderString(graphOf(diagram, palette), { format: 'svg_inline' })
      .replace(/<!--[^]*?-->|<title>[^]*?<\/title>| (id|class)="[^"<>]*"(?=[^<>]*>)/g, '')
      .replace(/\n+/g, '\n');
    const [, width, height] = /width="([\d.]+)pt" height="([\d.]+)pt"/.exec(svg) ?? [];
    const labels = [...diagram.nodes.values()].map(({ label }) => label).filter(Boolean);
    return { svg, width: Number(width), height: Number(height), description: `Diagram of ${labels.join(', ')}` };
  };
  return (mermaid) => {
    const diagram = readDiagram(mermaid);
    const drawing = diagram && layOut(diagram);
    if (!drawing || !diagram.isAcross || drawing.width <= WIDEST) return drawing;
    const upright = layOut({ ...diagram, isAcross: false });
    return shrinkage(upright) < shrinkage(drawing) ? upright : drawing;
  };
}

const shrinkage = ({ width, height }: Drawing): number => Math.max(width / WIDEST, height / (1.2 * WIDEST));

/** Graphviz gets an object and not DOT, and labels only as escaped cells of its HTML-like tables. */
function graphOf({ kind, isAcross, nodes, edges }: Diagram, palette: Palette): Graph {
  const names = new Map([...nodes.keys()].map((id, index) => [id, `n${index}`]));
  const font = { fontname: 'Helvetica', fontsize: FONT_SIZE, fontcolor: palette.ink };
  return {
    directed: true,
    graphAttributes: {
      rankdir: isAcross ? 'LR' : 'TB',
      bgcolor: 'transparent',
      nodesep: 0.25,
      ranksep: 0.35,
      pad: 0.05,
    },
    nodeAttributes: { ...font, color: palette.accent, fillcolor: palette.node, penwidth: 0.8 },
    edgeAttributes: {
      ...font,
      fontsize: FONT_SIZE - 1,
      fontcolor: palette.muted,
      color: palette.muted,
      penwidth: 0.9,
      arrowsize: 0.7,
    },
    nodes: [...nodes].map(([id, box]) => ({ name: names.get(id) ?? '', attributes: boxOf(box, kind, palette) })),
    edges: edges.map((edge) => ({
      tail: names.get(edge.from) ?? '',
      head: names.get(edge.to) ?? '',
      attributes: lineOf(edge),
    })),
  };
}

/** Graphviz knows the widths of Latin letters only, so each cell is told its own. */
function cell(text: string, attributes = '', style = (inner: string): string => inner): string {
  const width = Math.ceil(widthOf(text) * FONT_SIZE * 0.58) + 8;
  return `<td width="${width}" ${attributes}>${style(escapeHtml(oneLine(text)).replaceAll('\\', '\\\\') || ' ')}</td>`;
}

const table = (rows: readonly string[], attributes = 'border="0"'): { html: string } => ({
  html: `<table ${attributes} cellborder="0" cellspacing="0" cellpadding="3">${rows.map((row) => `<tr>${row}</tr>`).join('')}</table>`,
});

function boxOf({ label, shape, rows }: Box, kind: Diagram['kind'], palette: Palette): Attributes {
  if (shape !== 'box') {
    const circle = shape === 'start' ? 'circle' : 'doublecircle';
    return { shape: circle, label: '', width: 0.12, fixedsize: true, style: 'filled', fillcolor: palette.accent };
  }
  if (rows.length === 0) {
    const style = kind === 'entity' ? 'filled' : 'filled,rounded';
    return { shape: 'box', style, height: 0.38, margin: '0.06,0.03', label: table([cell(label)]) };
  }
  const muted = (inner: string): string => `<font color="${palette.muted}">${inner}</font>`;
  const head = cell(label, `colspan="2" bgcolor="${palette.node}" cellpadding="5"`, (inner) => `<b>${inner}</b>`);
  const body = rows.map(([name, type]) => cell(name, 'align="left"') + cell(type, 'align="left"', muted));
  return { shape: 'plain', label: table([head, ...body], `border="1" bgcolor="${palette.paper}"`) };
}

function lineOf({ label, ends }: Edge): Attributes {
  const [arrowtail = '', arrowhead = ''] = (ends ?? []).map((end) => FOOT.get(end) ?? 'crowtee');
  return {
    ...(label !== '' && { label: table([cell(label)]) }),
    ...(ends && { dir: 'both', arrowtail, arrowhead, arrowsize: 0.9 }),
  };
}
