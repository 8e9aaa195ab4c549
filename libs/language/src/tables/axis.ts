import type { InputType } from '../format/table.js';
import { isSingle, type CellTest, type Interval } from './cell-syntax.js';
import { compareKeys, type CellKey } from './keys.js';

/** A boundary between values: just before this one, or just after it. */
export interface Cut {
  readonly value: CellKey;
  readonly isAfter: boolean;
}

/** A set of an axis's classes: those at which it begins and ends by turns, in order. */
export type Edges = readonly number[];

/** How many of the edges are at or before the class. The set holds it if that is odd. */
export function edgesUpTo(edges: Edges, position: number): number {
  let [low, high] = [0, edges.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((edges[middle] ?? Infinity) <= position) low = middle + 1;
    else high = middle;
  }
  return low;
}

const keyOfCut = ({ value, isAfter }: Cut): string => `${isAfter ? '>' : '<'}${String(value)}`;

function cutsOf({ from, to }: Interval<CellKey>): [Cut | undefined, Cut | undefined] {
  return [from && { value: from.value, isAfter: !from.isIncluded }, to && { value: to.value, isAfter: to.isIncluded }];
}

/** The values of one input, cut into classes that no cell tells apart. Class `n` lies between cuts `n - 1` and `n`. */
export class Axis {
  readonly cuts: readonly Cut[];
  /** Whether any cell is a comparison or a range. */
  readonly isOrdered: boolean;
  readonly allowed: Edges;
  readonly #classAfter: ReadonlyMap<string, number>;
  readonly #edges = new Map<CellTest<CellKey>, Edges>();

  constructor(
    readonly type: InputType,
    tests: Iterable<CellTest<CellKey>>,
    options?: CellTest<CellKey>,
  ) {
    const intervals = [...tests, ...(options ? [options] : [])].flatMap((test) => test.intervals);
    const cuts = intervals.flatMap(cutsOf).filter((cut) => cut !== undefined);
    this.cuts = [...new Map(cuts.map((cut) => [keyOfCut(cut), cut])).values()].sort(
      (a, b) => compareKeys(a.value, b.value) || Number(a.isAfter) - Number(b.isAfter),
    );
    this.#classAfter = new Map(this.cuts.map((cut, index) => [keyOfCut(cut), index + 1]));
    this.isOrdered = !intervals.every(isSingle);
    this.allowed = options ? this.edgesOf(options) : [0];
  }

  get size(): number {
    return this.cuts.length + 1;
  }

  edgesOf(test: CellTest<CellKey>): Edges {
    let edges = this.#edges.get(test);
    if (!edges) this.#edges.set(test, (edges = this.merged(test)));
    return edges;
  }

  private merged({ isNegated, intervals }: CellTest<CellKey>): Edges {
    const after = (cut: Cut | undefined): number | undefined => cut && this.#classAfter.get(keyOfCut(cut));
    const spans = intervals
      .map(cutsOf)
      .map(([from, to]) => [after(from) ?? 0, after(to) ?? this.size] as const)
      .filter(([from, to]) => from < to)
      .sort(([a], [b]) => a - b);
    const edges: number[] = [];
    for (const [from, to] of spans) {
      const end = edges.at(-1) ?? -1;
      if (from > end) edges.push(from, to);
      else edges[edges.length - 1] = Math.max(end, to);
    }
    const meant = !isNegated ? edges : edges[0] === 0 ? edges.slice(1) : [0, ...edges];
    return meant.filter((edge) => edge < this.size);
  }
}
