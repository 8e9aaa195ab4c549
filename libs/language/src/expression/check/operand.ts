import type { FactTerm, Term, View } from '../checked.js';
import type { Expression } from '../syntax.js';
import type { ValueType } from '../value-type.js';
import { ANY } from '../values/typed.js';

export interface Typed {
  readonly term: Term;
  readonly type: ValueType;
  /** For a list that is written out: its items. */
  readonly items?: readonly Operand[];
  /** For an untyped result: the same computation over dates. */
  readonly overInstants?: Term;
}

/** A checked part of an expression, with the syntax that a problem would point at. */
export interface Operand extends Typed {
  readonly syntax: Expression;
}

export type PathOperand = Operand & { readonly term: FactTerm };

export const constant = (value: string | boolean | null): Term => ({ kind: 'constant', value });

export const array = (items: readonly Term[]): Term => ({ kind: 'array', items });

/** Stands in for a part that has an error, and fits anywhere so that one fault is reported once. */
export const INVALID: Typed = { term: constant(null), type: ANY };

export const isPath = (operand: Operand): operand is PathOperand => operand.term.kind === 'fact';

export function textLiteral({ term }: Typed): string | undefined {
  return term.kind === 'constant' && typeof term.value === 'string' ? term.value : undefined;
}

/** Only some views depend on the type; the others drop it, to keep programs small. */
export function viewed(fact: FactTerm, view: View): FactTerm {
  return { ...fact, view, type: ['value', 'identity', 'id', 'person'].includes(view) ? fact.type : ANY };
}
