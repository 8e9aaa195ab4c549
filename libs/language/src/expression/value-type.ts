import type { JsonObject } from '../json.js';

/** An id is one whether it is sent as a number or as text. Those of people also ignore case. */
interface MaybeId {
  readonly identifies?: 'record' | 'person';
}

export interface ObjectType {
  readonly kind: 'object';
  readonly members: TypedNames;
  readonly open: boolean;
  /** Which other members of an open object look like mistakes: any, or only near misses. By default none. */
  readonly suspects?: 'any' | 'near-miss';
  /** What a member holds where the object leaves it out. */
  readonly defaults?: JsonObject;
  /** For each related row that may stand among the members, the `fk` that points to it. */
  readonly rows?: Readonly<Record<string, string>>;
}

/** What the checker knows about a value. Every type also admits null. */
export type ValueType =
  | ({ readonly kind: 'any'; readonly isFile?: true } & MaybeId)
  | { readonly kind: 'boolean' }
  | ({ readonly kind: 'text'; readonly options?: readonly string[] } & MaybeId)
  | ({ readonly kind: 'number'; readonly integer: boolean; readonly unit?: string } & MaybeId)
  | { readonly kind: 'instant'; readonly dateOnly: boolean }
  | { readonly kind: 'list'; readonly of: ValueType; readonly uniqueBy?: readonly string[] }
  | ObjectType;

export type TypedNames = Readonly<Record<string, ValueType>>;

/** The names that an expression may use, beside the reserved `previous`, `actor`, `action` and `now`. */
export interface Scope {
  /** Declared fields: read from the record, and under `previous`. */
  readonly fields: TypedNames;
  /** Names that the model expects in the context, such as the row behind an `fk`. */
  readonly facts: TypedNames;
  /** Whether a name that is neither draws an `UNDECLARED_NAME` warning. It is read from the context either way. */
  readonly warnOfUndeclared: boolean;
}
