import type { Json } from '../../json.js';
import type { Facts } from '../facts.js';
import type { Decimal } from './decimal.js';

/** A value that carries its type along, where the checker could not tell it. Lists and objects are their identity. */
export class Tagged {
  constructor(
    readonly tag: 'instant' | 'list' | 'object',
    readonly content: Decimal | string,
  ) {}
}

/** What the engines compute with. `undefined` is unknown, and an instant is its milliseconds. */
export type Value = undefined | Scalar | Members | Frame | readonly Value[];

/** An object that `get` reads. */
export type Members = ReadonlyMap<string, Value>;

/** One way to read a fact, and its place in a frame. */
export interface Reader {
  readonly index: number;
  readonly read: (facts: Facts, item?: Json) => Value;
}

const UNKNOWN = Symbol('unknown');

/** The facts of a decision, or those of one item of a list. Each is normalised when it is first asked for. */
export class Frame {
  readonly #values: (Value | typeof UNKNOWN)[];

  constructor(
    size: number,
    readonly facts: Facts,
    readonly item?: Json,
    /** Where the item stands in its list. */
    readonly position = 0,
  ) {
    this.#values = new Array<Value>(size);
  }

  at(reader: Reader): Value {
    const known = this.#values[reader.index];
    if (known !== undefined) return known === UNKNOWN ? undefined : known;
    const value = reader.read(this.facts, this.item);
    this.#values[reader.index] = value === undefined ? UNKNOWN : value;
    return value;
  }
}

/** The facts, then the current item of each enclosing `each`. */
export interface Frames extends Array<Frame | undefined> {
  /** The lengths of the enclosing lists, multiplied. */
  combinations?: number;
  /** What has been worked out once for the whole decision. */
  results?: Map<unknown, unknown>;
}

export type Evaluate = (frames: Frames) => Value;

export function isValues(value: Value): value is readonly Value[] {
  return Array.isArray(value);
}

export type Scalar = null | boolean | string | Decimal | Tagged;

export function isMembers(value: Value): value is Members {
  return value instanceof Map;
}
