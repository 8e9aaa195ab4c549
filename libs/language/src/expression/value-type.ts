/** What the checker knows about a value. Every type also admits null. */
export type ValueType =
  | { readonly kind: 'any' }
  | { readonly kind: 'boolean' }
  | { readonly kind: 'text'; readonly options?: readonly string[] }
  | { readonly kind: 'number'; readonly integer: boolean; readonly unit?: string }
  | { readonly kind: 'instant'; readonly dateOnly: boolean }
  | { readonly kind: 'list'; readonly of: ValueType }
  | { readonly kind: 'object'; readonly members: TypedNames; readonly open: boolean };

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
