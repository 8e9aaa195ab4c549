import { edgesUpTo, type Axis, type Edges } from './axis.js';
import type { Row } from './table.js';

/** The classes of one input from `from` up to, and without, `to`. */
export type Span = readonly [from: number, to: number];

/** A box of inputs, and the rows that match somewhere in it. */
export interface Region {
  readonly spans: readonly Span[];
  readonly rows: readonly Row[];
}

export interface Split {
  readonly input: number;
  /** The first class of `high`. */
  readonly at: number;
  readonly low: Region;
  readonly high: Region;
}

export const wholeRegion = (axes: readonly Axis[], rows: readonly Row[]): Region => ({
  spans: axes.map(({ size }) => [0, size]),
  rows,
});

function meets(edges: Edges | undefined, [from, to]: Span): boolean {
  if (!edges) return true;
  const before = edgesUpTo(edges, from);
  return before % 2 === 1 || (edges[before] ?? to) < to;
}

/** Whether the row matches everywhere in the region. */
export function covers({ tests }: Row, { spans }: Region): boolean {
  return spans.every(([from, to], input) => {
    const edges = tests[input];
    const before = edges ? edgesUpTo(edges, from) : 1;
    return before % 2 === 1 && (edges?.[before] ?? to) >= to;
  });
}

/** Where the first match wins, nothing counts after a row that matches everywhere. */
export function withoutShadowed(region: Region): Region {
  const last = region.rows.findIndex((row) => covers(row, region));
  return last < 0 ? region : { ...region, rows: region.rows.slice(0, last + 1) };
}

/** The division that leaves the fewest rows on its fuller side. Undefined where no row changes within the region. */
export function bestSplit(region: Region): Split | undefined {
  let best: Split | undefined;
  let least = Infinity;
  for (const [input, span] of region.spans.entries()) {
    const at = medianEdge(region.rows, input, span);
    if (at === undefined) continue;
    const [low, high] = [narrowed(region, input, [span[0], at]), narrowed(region, input, [at, span[1]])];
    const load = Math.max(low.rows.length, high.rows.length) + low.rows.length + high.rows.length;
    if (load < least) [best, least] = [{ input, at, low, high }, load];
  }
  return best;
}

function medianEdge(rows: readonly Row[], input: number, [from, to]: Span): number | undefined {
  const inner: number[] = [];
  for (const { tests } of to - from > 1 ? rows : []) {
    const edges = tests[input];
    if (!edges) continue;
    const [first, end] = [edgesUpTo(edges, from), edgesUpTo(edges, to - 1)];
    if (first < end) inner.push(edges[(first + end - 1) >> 1] ?? from, edges[(first + end) >> 1] ?? from);
  }
  return Int32Array.from(inner).sort()[inner.length >> 1];
}

function narrowed({ spans, rows }: Region, input: number, span: Span): Region {
  return { spans: spans.with(input, span), rows: rows.filter(({ tests }) => meets(tests[input], span)) };
}
