import type { FactTerm, Term, View } from '../checked.js';
import type { Expression } from '../syntax.js';
import type { ValueType } from '../value-type.js';
import type { Decimal } from '../values/decimal.js';
import { DATE_LENGTH, parseInstant } from '../values/instant.js';
import { ANY } from '../values/typed.js';

export interface Typed {
  readonly term: Term;
  readonly type: ValueType;
  /** For a list that is written out: its items. */
  readonly items?: readonly Operand[];
  /** For a choice, such as `if`: the same choice among other terms, one made from each branch. */
  readonly branches?: (termOf: (branch: Operand) => Term) => Term;
  /** For a result that is made from paths: the same computation, with those paths read in another way. */
  readonly readAs?: (reading: Reading) => Term | undefined;
  /** For a list from a table: the array of `body` for each of its items. */
  readonly each?: (body: (item: Operand) => Term) => Term;
  /** For a result from a table: one of its columns. */
  readonly memberNamed?: (name: string, at: Expression) => Typed;
  /** For the result of `get`. */
  readonly member?: { readonly object: FactTerm; readonly keys: readonly Term[] };
  /** For a date that is made from an untyped value, and may be a day or an instant. */
  readonly mayBeDay?: boolean;
}

/** A date as it stands; as its day in the entity's time zone; or only if it is written without a time. */
export type DateReading = 'instant' | 'day' | 'plain_day';

export type Reading = DateReading | 'comparable' | 'kind';

/** A checked part of an expression, with the syntax that a problem would point at. */
export interface Operand extends Typed {
  readonly syntax: Expression;
}

export type PathOperand = Operand & { readonly term: FactTerm };

export const constant = (value: string | boolean | null): Term => ({ kind: 'constant', value });

export const numeral = (value: Decimal): Term => ({ kind: 'number', digits: value.toString() });

export const array = (items: readonly Term[]): Term => ({ kind: 'array', items });

/** Stands in for a part that has an error, and fits anywhere so that one fault is reported once. */
export const INVALID: Typed = { term: constant(null), type: ANY };

export const isPath = (operand: Operand): operand is PathOperand => operand.term.kind === 'fact';

export function textLiteral({ term }: Typed): string | undefined {
  return term.kind === 'constant' && typeof term.value === 'string' ? term.value : undefined;
}

export const isDateLiteral = (operand: Typed): boolean => parseInstant(textLiteral(operand) ?? '') !== undefined;

/** A date that is known to have no time. */
export function isDay(operand: Typed): boolean {
  if (operand.type.kind === 'instant') return operand.type.dateOnly;
  return textLiteral(operand)?.length === DATE_LENGTH && isDateLiteral(operand);
}

/** Only some views depend on the type; the others drop it, to keep programs small. */
export function viewed(fact: FactTerm, view: View): FactTerm {
  return { ...fact, view, type: ['value', 'identity', 'id', 'person'].includes(view) ? fact.type : ANY };
}

export const isWhole = ({ type }: Typed): boolean => type.kind === 'number' && type.integer;

export const isUntyped = ({ type }: Typed): boolean => type.kind === 'any';

/** An untyped operand with any date in it marked as one, so that two of them compare as instants. */
export function comparable(operand: Operand): Term {
  if (isPath(operand)) return viewed(operand.term, 'comparable');
  return operand.branches?.(comparable) ?? operand.readAs?.('comparable') ?? operand.term;
}
