import type { TableTerm } from '../expression/checked.js';
import type { ValueType } from '../expression/value-type.js';
import type { Json } from '../json.js';

export interface TypedColumn {
  readonly name: string;
  readonly type: ValueType;
}

/** All that is needed to check a call of a table, and to answer it. */
export interface CompiledTable {
  readonly inputs: readonly TypedColumn[];
  readonly outputs: readonly TypedColumn[];
  readonly rowCount: number;
  readonly term: TableTerm;
}

/** The search goes to `low` for a key below the pivot, and for the pivot itself if `isAfter`. */
export type Tree<Leaf> =
  | Leaf
  | readonly [input: number, pivot: number | string | boolean, isAfter: boolean, low: Tree<Leaf>, high: Tree<Leaf>];

/** Rego has no recursion, so its search is written out to this depth. */
export const MOST_LEVELS = 32;

/** The distinct values of an output, or of whole rows. */
export interface IndexedColumn {
  /** For each row, then for the defaults: the position of its value. */
  readonly picks: readonly number[];
  /** As Rego has them: unknown is `{}`, a date is milliseconds, and a list or an object is its tagged identity. */
  readonly values: readonly Json[];
  /** As a result shows them. Those of whole rows are put together from the outputs'. */
  readonly shown?: readonly Json[];
  /** Where the result is a list. */
  readonly identities?: readonly string[];
}

/** A table as the data that both engines search. Rows are known by their position as written. */
export interface TableIndex {
  /** What is made of the matching rows: there must be one, they must agree, the first counts, or all do. */
  readonly hit: 'one' | 'same' | 'first' | 'all';
  readonly result: 'value' | 'list' | 'sum' | 'min' | 'max';
  readonly inputs: readonly { readonly type: string; readonly whole: boolean; readonly allowed: Tree<boolean> }[];
  /** The rows that may match, in the order of precedence. */
  readonly tree: Tree<{ readonly rows: readonly number[] }>;
  /** All rows in that order, for when the tree asks for an input that is unknown. */
  readonly all: readonly number[];
  /** The position of the defaults, if there are any. */
  readonly fallback: readonly number[];
  /** For each row, the positions of its cells. `-` is left out. */
  readonly rows: readonly (readonly number[])[];
  readonly cells: readonly (readonly [input: number, matches: Tree<boolean>])[];
  readonly names: readonly string[];
  /** One for each output. Where there are several, one more for whole rows. */
  readonly columns: readonly IndexedColumn[];
}
