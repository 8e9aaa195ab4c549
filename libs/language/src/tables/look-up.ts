import { LRUCache } from 'lru-cache';
import { add, decimalToJson, isDecimal, isWholeNumber, type Decimal } from '../expression/values/decimal.js';
import { Tagged, type Value } from '../expression/values/value.js';
import { isJsonArray, isJsonObject, type Json } from '../json.js';
import type { TableIndex, Tree } from './compiled.js';
import { compareKeys, type Key } from './keys.js';

/** The search as the built-in engine runs it. `rego.ts` has the same steps. */

export type UnknownCause = 'input' | 'gap' | 'overlap';

export type Hits =
  | { readonly rows: readonly number[]; readonly unknown?: undefined }
  /** With `overlap`, `rows` are those that clash. */
  | { readonly rows: readonly number[]; readonly unknown: UnknownCause; readonly lacking?: readonly number[] };

type Keys = readonly (Key | null)[];

const parsed = new LRUCache<string, TableIndex>({ max: 64, memoMethod: (text) => JSON.parse(text) as TableIndex });

export const parseIndex = (text: string): TableIndex => parsed.memo(text);

const isNode = <Leaf>(tree: Tree<Leaf>): tree is Exclude<Tree<Leaf>, Leaf> & readonly unknown[] => Array.isArray(tree);

/** Null where the way leads through an input that is unknown. */
function search<Leaf>(tree: Tree<Leaf>, keys: Keys): Leaf | null {
  let place = tree;
  while (isNode(place)) {
    const [input, pivot, isAfter, low, high] = place as Exclude<Tree<never>, never>;
    const key = keys[input] ?? null;
    if (key === null) return null;
    const order = compareKeys(key, pivot);
    place = order < 0 || (isAfter && order === 0) ? low : high;
  }
  return place as Leaf;
}

/** An input of another type, or outside the column's options, is unknown. */
function keysOf({ inputs }: TableIndex, values: readonly Value[]): Keys {
  const typed = inputs.map(({ type, whole }, input): Key | null => {
    const value = values[input];
    if (isDecimal(value)) return type === 'number' && (!whole || isWholeNumber(value)) ? value : null;
    return (typeof value === 'string' || typeof value === 'boolean') && typeof value === type ? value : null;
  });
  return typed.map((key, input) => (search(inputs[input]?.allowed ?? false, typed) ? key : null));
}

const candidatesOf = ({ tree, all }: TableIndex, keys: Keys): readonly number[] => search(tree, keys)?.rows ?? all;

/** How many rows a search has to try. */
export function rowsToTry(index: TableIndex, values: readonly Value[]): number {
  return candidatesOf(index, keysOf(index, values)).length;
}

/** The rows that make the result, or the position of the defaults. */
export function hitsOf(index: TableIndex, values: readonly Value[]): Hits {
  const { hit, rows, cells, fallback, columns } = index;
  const keys = keysOf(index, values);
  const isPossible = (row: number): boolean =>
    (rows[row] ?? []).every((cell) => search(cells[cell]?.[1] ?? false, keys) !== false);
  const candidates = candidatesOf(index, keys);
  const first = hit === 'first' ? candidates.find(isPossible) : undefined;
  const possible = hit !== 'first' ? candidates.filter(isPossible) : first === undefined ? [] : [first];
  if (possible.length === 0) return fallback.length > 0 ? { rows: fallback } : { rows: [], unknown: 'gap' };

  if (keys.includes(null)) {
    const tested = new Set(possible.flatMap((row) => (rows[row] ?? []).map((cell) => cells[cell]?.[0] ?? 0)));
    const lacking = [...tested].filter((input) => keys[input] === null);
    if (lacking.length > 0) return { rows: [], unknown: 'input', lacking };
  }
  const outcomes = columns.at(-1)?.picks ?? [];
  const rivals = hit === 'same' ? new Set(possible.map((row) => outcomes[row])).size : hit === 'one' && possible.length;
  return rivals && rivals > 1 ? { rows: possible, unknown: 'overlap' } : { rows: possible };
}

/** As people count them: from 1, and without the defaults. */
export function rowNumbers({ all }: TableIndex, { rows }: Hits): number[] {
  return rows.filter((row) => row < all.length).map((row) => row + 1);
}

export function pickAt({ columns }: TableIndex, column: number, row: number): number {
  return columns[column]?.picks[row] ?? -1;
}

export function valueAt(index: TableIndex, column: number, row: number): Value {
  const value = index.columns[column]?.values[pickAt(index, column, row)];
  if (!isJsonArray(value)) return isJsonObject(value) ? undefined : value;
  return new Tagged(value[0] === 'list' ? 'list' : 'object', typeof value[1] === 'string' ? value[1] : '');
}

/** What an expression gets for one column of the hits. */
export function resultOf(index: TableIndex, column: number, rows: readonly number[]): Value {
  if (index.result === 'value') return valueAt(index, column, rows[0] ?? -1);
  const values = rows.map((row) => valueAt(index, column, row));
  if (index.result === 'list') {
    const identities = rows.map((row) => index.columns[column]?.identities?.[pickAt(index, column, row)]);
    return values.includes(undefined) ? undefined : new Tagged('list', `[${identities.join()}]`);
  }
  if (!values.every(isDecimal)) return undefined;
  const sign = index.result === 'max' ? 1 : -1;
  const extreme = (a: Decimal, b: Decimal): Decimal => (sign * compareKeys(a, b) >= 0 ? a : b);
  return values.reduce(index.result === 'sum' ? add : extreme);
}

export function shownAt(index: TableIndex, column: number, row: number): Json {
  const shown = index.columns[column]?.shown;
  if (shown) return shown[pickAt(index, column, row)] ?? null;
  return Object.fromEntries(index.names.map((name, output) => [name, shownAt(index, output, row)]));
}

/** The same result as JSON. */
export function shownResultOf(index: TableIndex, column: number, rows: readonly number[]): Json | undefined {
  const value = resultOf(index, column, rows);
  if (value === undefined) return undefined;
  if (index.result === 'list') return rows.map((row) => shownAt(index, column, row));
  if (index.result === 'sum') return isDecimal(value) ? decimalToJson(value) : undefined;
  const winner = index.result === 'value' ? rows[0] : rows.find((row) => valueAt(index, column, row) === value);
  return shownAt(index, column, winner ?? -1);
}
