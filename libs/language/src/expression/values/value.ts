import type { Decimal } from './decimal.js';

/** A value that carries its type along, where the checker could not tell it. Lists and objects are their identity. */
export class Tagged {
  constructor(
    readonly tag: 'instant' | 'list' | 'object',
    readonly content: Decimal | string,
  ) {}
}

/** What the engines compute with. `undefined` is unknown, and an instant is its milliseconds. */
export type Value = undefined | null | boolean | string | Decimal | Tagged | readonly Value[];

/** The normalised facts, then the current item of each enclosing `each`. */
export interface Frames extends Array<readonly Value[]> {
  /** The lengths of the enclosing lists, multiplied. */
  readonly combinations?: number;
}

export type Evaluate = (frames: Frames) => Value;

export function isValues(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}
