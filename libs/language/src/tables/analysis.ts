import { identityOf } from '../expression/values/typed.js';
import type { JsonObject } from '../json.js';
import { edgesUpTo } from './axis.js';
import { examplesOf } from './examples.js';
import { VALUE_TYPES } from './keys.js';
import { bestSplit, covers, wholeRegion, withoutShadowed, type Region } from './region.js';
import type { Row, Table } from './table.js';

/** Something that is proven of a table, with inputs that show it. Rows are counted from 0. */
export type TableInsight =
  | { readonly kind: 'gap'; readonly inputs: JsonObject }
  | { readonly kind: 'overlap'; readonly row: number; readonly other: number; readonly inputs: JsonObject }
  | { readonly kind: 'shadowed'; readonly row: number; readonly inputs: JsonObject }
  | { readonly kind: 'impossible'; readonly row: number };

export interface TableAnalysis {
  readonly insights: readonly TableInsight[];
  /** False if a limit was reached, so that there may be more to find. */
  readonly isComplete: boolean;
}

/** In cells that are looked at. */
const EFFORT = 8_000_000;
const MOST = { gaps: 20, overlaps: 100, rows: 100 };

/** Divides the inputs into regions until, in each, every row matches everywhere or nowhere. */
export function analyseTable(table: Table): TableAnalysis {
  const survey = new Survey(table);
  const possible = table.rows.filter((row) => survey.exampleOf(row));
  const pending = [wholeRegion(table.axes, possible)];
  let spent = 0;
  for (let region = pending.pop(); region; region = spent < EFFORT ? pending.pop() : undefined) {
    spent += (region.rows.length + 1) * table.axes.length;
    pending.push(...survey.visit(region));
  }

  const isExhaustive = pending.length === 0;
  const idle = table.rows.flatMap((row): TableInsight[] => {
    if (survey.winners.has(row)) return [];
    const inputs = survey.exampleOf(row);
    if (!inputs) return [{ kind: 'impossible', row: row.index }];
    return isExhaustive && survey.firstWins ? [{ kind: 'shadowed', row: row.index, inputs }] : [];
  });
  const { gaps, overlaps } = survey;
  return {
    insights: [...overlaps.values(), ...gaps, ...idle.slice(0, MOST.rows)],
    isComplete: isExhaustive && gaps.length < MOST.gaps && overlaps.size < MOST.overlaps && idle.length <= MOST.rows,
  };
}

class Survey {
  readonly gaps: TableInsight[] = [];
  readonly overlaps = new Map<string, TableInsight>();
  readonly winners = new Set<Row>();
  readonly firstWins: boolean;
  readonly #examples: ReturnType<typeof examplesOf>[];
  /** For each input and class: the first class from there on that holds a value. */
  readonly #nextFilled: number[][];
  readonly #outcomes = new Map<Row, string | number>();

  constructor(private readonly table: Table) {
    const { hit, axes, rows, outputs } = table;
    this.firstWins = hit === 'first' || hit === 'priority';
    this.#examples = axes.map(examplesOf);
    this.#nextFilled = this.#examples.map((examples) => {
      let next = Infinity;
      return examples
        .toReversed()
        .map((example, back) => (next = example === undefined ? next : examples.length - 1 - back))
        .reverse();
    });
    const outcomeOf = (row: Row): string =>
      outputs.map(({ type }, output) => identityOf(row.outputs[output], VALUE_TYPES[type])).join();
    for (const row of rows) this.#outcomes.set(row, hit === 'unique' ? row.index : hit === 'any' ? outcomeOf(row) : '');
  }

  /** Inputs that the row matches, if there are any. */
  exampleOf({ tests }: Row): JsonObject | undefined {
    return this.exampleAt(
      tests.map((edges = [0], input) => {
        const starts = edges.filter((_, index) => index % 2 === 0).map((start) => this.filledFrom(input, start));
        return starts.find((start) => edgesUpTo(edges, start) % 2 === 1 && start < Infinity) ?? Infinity;
      }),
    );
  }

  /** Notes what the region shows, and gives those of its parts that may show more. */
  visit(given: Region): Region[] {
    const classes = given.spans.map(([from], input) => this.filledFrom(input, from));
    if (given.spans.some(([, to], input) => (classes[input] ?? to) >= to)) return [];
    const region = this.firstWins ? withoutShadowed(given) : given;
    const { rows } = region;
    const everywhere = rows.filter((row) => covers(row, region));
    const inputs = (): JsonObject => this.exampleAt(classes) ?? {};
    const mayHaveGap = everywhere.length === 0 && !this.table.defaults && this.gaps.length < MOST.gaps;
    if (rows.length === 0 && mayHaveGap) this.gaps.push({ kind: 'gap', inputs: inputs() });
    if (rows[0] && rows[0] === everywhere[0]) this.winners.add(rows[0]);
    this.noteOverlaps(everywhere, inputs);

    const mayHaveWinner = this.firstWins && rows.some((row) => !this.winners.has(row));
    const mayOverlap = this.overlaps.size < MOST.overlaps && rows.some((row) => this.clash(row, rows[0]));
    const split = mayHaveGap || mayHaveWinner || mayOverlap ? bestSplit(region) : undefined;
    return split ? [split.high, split.low] : [];
  }

  private noteOverlaps(rows: readonly Row[], inputs: () => JsonObject): void {
    if (!rows.some((row) => this.clash(row, rows[0]))) return;
    for (const row of rows) {
      for (const other of rows) {
        if (other === row || this.overlaps.size >= MOST.overlaps) break;
        const pair = `${other.index} ${row.index}`;
        if (this.clash(row, other) && !this.overlaps.has(pair))
          this.overlaps.set(pair, { kind: 'overlap', row: row.index, other: other.index, inputs: inputs() });
      }
    }
  }

  private clash(row: Row, other: Row = row): boolean {
    return this.#outcomes.get(row) !== this.#outcomes.get(other);
  }

  private filledFrom(input: number, start: number): number {
    return this.#nextFilled[input]?.[start] ?? Infinity;
  }

  private exampleAt(classes: readonly number[]): JsonObject | undefined {
    if (classes.includes(Infinity)) return undefined;
    const valueOf = (input: number): JsonObject[string] => this.#examples[input]?.[classes[input] ?? 0];
    return Object.fromEntries(this.table.inputs.map(({ name }, input) => [name, valueOf(input)]));
  }
}
