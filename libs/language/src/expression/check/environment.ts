import type { CompiledTable } from '../../tables/compiled.js';
import type { Expression } from '../syntax.js';
import type { Scope, ValueType } from '../value-type.js';

/** One of an entity's `values`, free of errors. */
export interface NamedValue {
  readonly tree: Expression;
  /** With its unit, if it has one. */
  readonly type: ValueType;
}

/** The names in scope, and what else the model gives an expression. */
export interface Environment extends Scope {
  /** An IANA name. UTC by default. */
  readonly timeZone?: string;
  /** Undefined for a value that has an error of its own, which has been reported. */
  readonly values?: ReadonlyMap<string, NamedValue | undefined>;
  readonly tableNamed?: (name: string) => CompiledTable | undefined;
  readonly enumValues?: (name: string) => readonly string[] | undefined;
}
