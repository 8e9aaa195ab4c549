import { isDecimal } from './decimal.js';
import { Tagged, type Value } from './value.js';

type Row = readonly Value[];

/** Values of one sort are equal or not. Between two sorts `==` is unknown, except for null. */
function sortOf(value: Value): string {
  if (value instanceof Tagged) return value.tag;
  return isDecimal(value) ? 'number' : typeof value;
}

/** Text that equal values share, and no others. */
function hashKeyOf(value: Value): string {
  if (typeof value === 'string') return `${value.length}:${value}`;
  if (value instanceof Tagged) return value.tag + hashKeyOf(value.content);
  return isDecimal(value) || typeof value === 'boolean' ? value.toString() : 'null';
}

/** A single key needs no joining. */
const hashOf = (row: Row): string => (row.length === 1 ? hashKeyOf(row[0]) : row.map(hashKeyOf).join());

/** Rows of keys, hashed. A row that is left out holds its place, so that positions are those of the list. */
export class KeyIndex {
  readonly #positions = new Map<string, number[]>();
  readonly #sorts: (string | undefined)[] = [];
  #isComparable = true;

  constructor(rows: readonly (Row | undefined)[]) {
    rows.forEach((row, position) => row && this.add(row, position));
  }

  /** Whether any two rows are either equal or different: every key is known, and each column is of one sort. */
  get isComparable(): boolean {
    return this.#isComparable;
  }

  /** For each set of rows with the same keys, their positions. */
  duplicates(): number[][] {
    return [...this.#positions.values()].filter((positions) => positions.length > 1);
  }

  /** Undefined unless every other row is known to differ from `row`. */
  positionsOf(row: Row): readonly number[] | undefined {
    if (!this.#isComparable || !this.fits(row)) return undefined;
    return this.#positions.get(hashOf(row)) ?? [];
  }

  private add(row: Row, position: number): void {
    if (!this.fits(row)) this.#isComparable = false;
    if (row.includes(undefined)) return;
    row.forEach((value, column) => value !== null && (this.#sorts[column] ??= sortOf(value)));
    const key = hashOf(row);
    if (!this.#positions.get(key)?.push(position)) this.#positions.set(key, [position]);
  }

  private fits(row: Row): boolean {
    return row.every(
      (value, column) =>
        value === null || (value !== undefined && (this.#sorts[column] ?? sortOf(value)) === sortOf(value)),
    );
  }
}
