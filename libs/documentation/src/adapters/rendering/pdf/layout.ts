import { isElement, textOf, type Element, type Node } from '../../../domain/markdown/tree.js';
import type { Draw, Drawing } from '../draw.js';
import { unescapeHtml } from '../entities.js';
import { widthOf } from '../measure.js';

/** What document.typ sets: the document's tree, with the decisions that are easier to make here. */
export type Piece = string | { readonly tag: string; readonly [detail: string]: unknown };

/** How many letters of a table fit across the page. */
const PAGE_LETTERS = 104;
const CELL_PADDING = 3;
const LONGEST_WORD = 28;
const LONG_WORD = new RegExp(`([!-~\u00c0-\u052f]{${LONGEST_WORD + 1},})`);

export function piecesOf(nodes: readonly Node[], draw: Draw): Piece[] {
  return nodes.flatMap((node): Piece | Piece[] => {
    if (typeof node === 'string') return breakable(node);
    const { tag, children, language, href } = node;
    if (tag === 'table') return tableOf(node, draw);
    if (tag === 'pre') {
      const drawing = language === 'mermaid' ? draw(textOf(node)) : undefined;
      return drawing ? figureOf(drawing) : { tag, text: textOf(node) };
    }
    // A link to a file beside the document leads nowhere once the PDF has been sent on.
    if (tag === 'a' && !/^(https?|mailto):./i.test(href ?? '')) return piecesOf(children, draw);
    return { ...node, children: piecesOf(children, draw) };
  });
}

/** A path or an identifier that is too long for its column may break, though it has no space. */
function breakable(text: string): Piece[] {
  return text.split(LONG_WORD).flatMap((part, index): Piece[] => {
    if (index % 2 === 0) return part === '' ? [] : [part];
    return (part.match(/[^_.,]{1,20}[_.,]?|./g) ?? []).flatMap((piece) => [piece, { tag: 'wbr' }]);
  });
}

function tableOf(table: Element, draw: Draw): Piece {
  const elementsIn = ({ children }: Element): Element[] => children.filter(isElement);
  const rows = elementsIn(table).flatMap(elementsIn).map(elementsIn);
  const [head = [], ...body] = rows.map((cells) => cells.map(({ children }) => piecesOf(children, draw)));
  return { tag: 'table', columns: columnWidths(rows), head, cells: body.flat() };
}

/** As a browser would: each column gets room for its longest word, and the rest goes where the text is. */
function columnWidths(rows: readonly (readonly Element[])[]): number[] {
  const columns = (rows[0] ?? []).map((_, index) => {
    let [least, most] = [0, 0];
    for (const cell of rows.map((cells) => cells[index])) {
      const text = textOf(cell ?? '');
      // Code and bold letters are wider.
      const scale = cell?.tag === 'th' || cell?.children.some(isElement) ? 1.1 : 1;
      most = Math.max(most, scale * widthOf(text));
      for (const word of text.split(' ')) least = Math.max(least, scale * Math.min(widthOf(word), LONGEST_WORD));
    }
    return { least: least + CELL_PADDING, wanted: Math.min(most, 2 * PAGE_LETTERS) - least + 1 };
  });
  const spare = Math.max(0, PAGE_LETTERS - columns.reduce((sum, { least }) => sum + least, 0));
  const wanted = columns.reduce((sum, column) => sum + column.wanted, 0);
  const surplus = Math.max(0, spare - wanted) / columns.length;
  return columns.map((column) => Math.round(column.least + column.wanted * Math.min(1, spare / wanted) + surplus));
}

/** Labels are taken out of the picture and set as text, since text inside an SVG may fall back on the machine's fonts. */
function figureOf({ svg, width, height }: Drawing): Piece {
  const [, dx, dy] = /translate\(([-\d.]+) ([-\d.]+)\)/.exec(svg) ?? [];
  const labels: object[] = [];
  const shapes = svg.replace(/<text ([^>]*)>([^<]*)<\/text>/g, (_, attributes: string, text: string) => {
    const read = (name: string): string | undefined => new RegExp(`(?:^| )${name}="([^"]*)"`).exec(attributes)?.[1];
    labels.push({
      text: unescapeHtml(text),
      x: Number(read('x')) + Number(dx),
      y: Number(read('y')) + Number(dy),
      size: Number(read('font-size')),
      colour: read('fill') ?? '#000000',
      isBold: read('font-weight') === 'bold',
    });
    return '';
  });
  return { tag: 'figure', svg: shapes, width, height, labels };
}
