import Big from 'big.js';
import type { BinaryOperator, Expression, ValueType } from '../expression/index.js';
import { joined } from '../expression/rewrite.js';
import { itemType } from '../expression/values/typed.js';
import type { Default } from '../program/program.js';

/** Controls become rules as syntax trees, so that no name or option of an author's is ever read as syntax. */

export const TRUE: Expression = { kind: 'literal', value: true };
export const NULL: Expression = { kind: 'literal', value: null };
const FALSE: Expression = { kind: 'literal', value: false };

export const path = (...segments: readonly string[]): Expression => ({ kind: 'path', segments });
export const not = (operand: Expression): Expression => ({ kind: 'unary', operator: 'not', operand });
export const isNull = (operand: Expression): Expression => ({ kind: 'unary', operator: 'is_null', operand });
export const isSet = (operand: Expression): Expression => not(isNull(operand));
export const isBlank = (operand: Expression): Expression => call('is_blank', operand);
export const changed = (field: string): Expression => call('changed', path(field));

export const call = (name: string, ...args: readonly Expression[]): Expression => ({ kind: 'call', name, args });
export const list = (items: readonly Expression[]): Expression => ({ kind: 'list', items });

export function numeral(digits: string): Expression {
  return digits.startsWith('-')
    ? { kind: 'unary', operator: 'negate', operand: numeral(digits.slice(1)) }
    : { kind: 'number', digits };
}

export function literal(value: string | number): Expression {
  return typeof value === 'string' ? { kind: 'literal', value } : numeral(new Big(value).toFixed());
}

/** A value from the model. A number field's may be written as text. */
export function constantOf(value: Default, type: ValueType): Expression {
  if (typeof value === 'object') return list(value.map((item) => constantOf(item, itemType(type))));
  if (typeof value === 'boolean') return { kind: 'literal', value };
  return typeof value === 'string' && type.kind === 'number' ? numeral(value) : literal(value);
}

export function binary(left: Expression, operator: BinaryOperator, right: Expression): Expression {
  return { kind: 'binary', operator, left, right };
}

export function hasType(operand: Expression, type: string): Expression {
  return call('has_type', operand, literal(type));
}

export function isIn(operand: Expression, values: readonly (string | number)[]): Expression {
  return values.length === 0 ? FALSE : binary(operand, 'in', list(values.map(literal)));
}

export const all = (...terms: readonly Expression[]): Expression => joined('and', terms, TRUE);
export const any = (...terms: readonly Expression[]): Expression => joined('or', terms, FALSE);

export function lacksRoles(roles: readonly string[]): Expression {
  return not(any(...roles.map((role) => binary(path('actor'), 'has_role', literal(role)))));
}

export function exists(variable: string, items: Expression, body: Expression): Expression {
  return { kind: 'quantifier', quantifier: 'exists', variable, list: items, body };
}
