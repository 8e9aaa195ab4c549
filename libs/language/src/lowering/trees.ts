import Big from 'big.js';
import type { BinaryOperator, Expression, Span, ValueType } from '../expression/index.js';
import { chainOf } from '../expression/tree.js';
import { itemType } from '../expression/values/typed.js';
import type { Default } from '../format/field.js';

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

/** Long lists are joined in halves, to stay clear of the limit on nesting. */
function joined(operator: 'and' | 'or', terms: readonly Expression[], none: Expression): Expression {
  if (terms.length <= 1) return terms[0] ?? none;
  const split = terms.length <= 4 ? terms.length - 1 : Math.ceil(terms.length / 2);
  return binary(joined(operator, terms.slice(0, split), none), operator, joined(operator, terms.slice(split), none));
}

export const all = (...terms: readonly Expression[]): Expression => joined('and', terms, TRUE);
export const any = (...terms: readonly Expression[]): Expression => joined('or', terms, FALSE);

export function lacksRoles(roles: readonly string[]): Expression {
  return not(any(...roles.map((role) => binary(path('actor'), 'has_role', literal(role)))));
}

export function exists(variable: string, items: Expression, body: Expression): Expression {
  return { kind: 'quantifier', quantifier: 'exists', variable, list: items, body };
}

/** The node with other operands. `variable` is given for those in which the node binds one. */
export function mapChildren(tree: Expression, map: (child: Expression, variable?: string) => Expression): Expression {
  const each = (children: readonly Expression[]): Expression[] => children.map((child) => map(child));
  switch (tree.kind) {
    case 'list':
      return { ...tree, items: each(tree.items) };
    case 'unary':
      return { ...tree, operand: map(tree.operand) };
    case 'binary':
      if (tree.operator === 'and' || tree.operator === 'or')
        return { ...joined(tree.operator, each(chainOf(tree, tree.operator)), tree), span: tree.span };
      return { ...tree, left: map(tree.left), right: map(tree.right) };
    case 'quantifier':
      return { ...tree, list: map(tree.list), body: map(tree.body, tree.variable) };
    case 'aggregate': {
      const [where, body] = [tree.where, tree.body].map((child) => child && map(child, tree.variable));
      return { ...tree, list: map(tree.list), where, body };
    }
    case 'call':
      return { ...tree, args: each(tree.args) };
    default:
      return tree;
  }
}

/** A tree from another text, all of whose faults are to be reported at one place in this one. */
export function withSpan(tree: Expression, span: Span | undefined): Expression {
  return { ...mapChildren(tree, (child) => withSpan(child, span)), span };
}

/** The tree with other segments in each path that does not start at a quantifier's variable. */
export function mapFreePaths(
  tree: Expression,
  rewrite: (segments: readonly string[]) => readonly string[],
  bound: readonly string[] = [],
): Expression {
  if (tree.kind === 'path')
    return bound.includes(tree.segments[0] ?? '') ? tree : { ...tree, segments: rewrite(tree.segments) };
  // changed() names a field; it does not read one.
  if (tree.kind === 'call' && tree.name === 'changed') return tree;
  return mapChildren(tree, (child, variable) =>
    mapFreePaths(child, rewrite, variable === undefined ? bound : [...bound, variable]),
  );
}
