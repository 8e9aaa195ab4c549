import { table } from '../../tables/call.js';
import { TABLE_PRIMITIVES } from '../../tables/primitives.js';
import type { Aggregate, BinaryOperator, Quantifier } from '../syntax.js';
import { AGGREGATE_PRIMITIVES, AGGREGATES } from './aggregates.js';
import { ARITHMETIC, ARITHMETIC_PRIMITIVES, daysBetween, negate } from './arithmetic.js';
import { CALENDAR_FUNCTIONS, CALENDAR_PRIMITIVES } from './calendar.js';
import { choose, coalesce, ifThenElse } from './choice.js';
import { equal, EQUALITY_PRIMITIVES, unequal } from './equality.js';
import { changed, changedIn, hasType, isBlank, isNull } from './inspection.js';
import { LOGIC_PRIMITIVES, not } from './logic.js';
import { lookup, LOOKUP_PRIMITIVES } from './lookup.js';
import { get, memberAt } from './member.js';
import type { Fold, LanguageFunction, Operator, Primitive } from './operator.js';
import { ORDERING_PRIMITIVES, ORDERINGS } from './ordering.js';
import { contains, hasRole, isIn, QUANTIFIER_PRIMITIVES, QUANTIFIERS } from './quantifiers.js';
import { node, reaches, resolved } from './relationships.js';
import { ROUNDING_FUNCTIONS, ROUNDING_PRIMITIVES } from './rounding.js';
import { TEXT_FUNCTION_PRIMITIVES, TEXT_FUNCTIONS } from './text-functions.js';
import { endswith, len, matches, startswith, TEXT_PRIMITIVES } from './text.js';
import { during, secondsBetween } from './time.js';
import { distinct, unique } from './unique.js';

export const UNARY_OPERATORS = { not, negate, is_null: isNull };

export const BINARY_OPERATORS: Readonly<Record<Exclude<BinaryOperator, 'and' | 'or'>, Operator>> = {
  '==': equal,
  '!=': unequal,
  ...ORDERINGS,
  ...ARITHMETIC,
  in: isIn,
  contains,
  startswith,
  endswith,
  matches,
  has_role: hasRole,
};

export const FOLDS: Readonly<Record<Quantifier | Aggregate, Fold>> = { ...QUANTIFIERS, ...AGGREGATES, unique };

/** `sum(list)` is short for `sum(x in list: x)`. */
const overWholeList = ({ check, says }: Fold): LanguageFunction => ({
  parameters: ['list'],
  check: (checker, list) => check(checker, { list }),
  says: (list) => says(list),
});

export const FUNCTIONS: Readonly<Record<string, LanguageFunction>> = {
  len,
  changed,
  changed_in: changedIn,
  days_between: daysBetween,
  seconds_between: secondsBetween,
  during,
  lookup,
  table,
  is_blank: isBlank,
  has_type: hasType,
  reaches,
  node,
  if: ifThenElse,
  coalesce,
  get,
  ...ROUNDING_FUNCTIONS,
  ...TEXT_FUNCTIONS,
  ...CALENDAR_FUNCTIONS,
  ...Object.fromEntries(Object.entries({ ...AGGREGATES, unique }).map(([name, fold]) => [name, overWholeList(fold)])),
};

export const PRIMITIVES: ReadonlyMap<string, Primitive> = new Map(
  [
    ...LOGIC_PRIMITIVES,
    ...EQUALITY_PRIMITIVES,
    ...ORDERING_PRIMITIVES,
    ...ARITHMETIC_PRIMITIVES,
    ...TEXT_PRIMITIVES,
    ...QUANTIFIER_PRIMITIVES,
    ...AGGREGATE_PRIMITIVES,
    resolved,
    ...LOOKUP_PRIMITIVES,
    ...TABLE_PRIMITIVES,
    ...ROUNDING_PRIMITIVES,
    ...TEXT_FUNCTION_PRIMITIVES,
    ...CALENDAR_PRIMITIVES,
    choose,
    memberAt,
    distinct,
  ].map((primitive) => [primitive.name, primitive]),
);

export function primitiveNamed(name: string): Primitive {
  const primitive = PRIMITIVES.get(name);
  if (!primitive) throw new Error(`The rule uses "${name}", which this version of Bylaw does not know.`);
  return primitive;
}
