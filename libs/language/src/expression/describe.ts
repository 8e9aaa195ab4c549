import { ownValue } from '../json.js';
import type { CheckedExpression } from './checked.js';
import { BINARY_OPERATORS, FOLDS, FUNCTIONS, UNARY_OPERATORS } from './operators/index.js';
import type { Operator } from './operators/operator.js';
import { parseExpression } from './parse/parse.js';
import { precedenceFor, precedenceOf, printExpression } from './print.js';
import type { Expression } from './syntax.js';
import { operandsOf } from './tree.js';

const isChain = (expression: Expression): expression is Expression & { operator: 'and' | 'or' } =>
  expression.kind === 'binary' && (expression.operator === 'and' || expression.operator === 'or');

function operatorOf(expression: Expression): Operator | undefined {
  if (expression.kind === 'call') return ownValue(FUNCTIONS, expression.name);
  if (expression.kind === 'unary') return UNARY_OPERATORS[expression.operator];
  return expression.kind === 'binary' ? ownValue(BINARY_OPERATORS, expression.operator) : undefined;
}

function valuesOf(parent: Expression): string[] {
  return operandsOf(parent).map((operand, index) => {
    const isLoose = parent.kind !== 'call' && precedenceOf(operand) < precedenceFor(parent, index);
    return isLoose || operand.kind === 'quantifier' ? `(${value(operand)})` : value(operand);
  });
}

function value(expression: Expression): string {
  switch (expression.kind) {
    case 'path': {
      const [first, ...rest] = expression.segments;
      if (first === 'previous' && rest.length > 0) return `the previous ${rest.join('.')}`;
      return rest.length === 0 && (first === 'actor' || first === 'action')
        ? `the ${first}`
        : expression.segments.join('.');
    }
    case 'list':
      return expression.items.length === 0 ? 'an empty list' : expression.items.map(value).join(', ');
    case 'quantifier': {
      const range = `${expression.variable} in ${value(expression.list)}`;
      return FOLDS[expression.quantifier].says(range, statement(expression.body, true));
    }
    case 'aggregate': {
      const { aggregate, variable, list, where, body } = expression;
      const range = `${variable} in ${value(list)}${where ? ` (where ${statement(where, true)})` : ''}`;
      return FOLDS[aggregate].says(range, body && value(body));
    }
    default:
      if (isChain(expression) || operatorOf(expression) === UNARY_OPERATORS.not) return statement(expression, true);
      return operatorOf(expression)?.says(...valuesOf(expression)) ?? printExpression(expression);
  }
}

/** That the condition holds, or that it does not. A `not` is carried inward, where English has a word for it. */
export function statement(expression: Expression, holds: boolean): string {
  if (expression.kind === 'unary' && expression.operator === 'not') return statement(expression.operand, !holds);
  if (expression.kind === 'path') return `${value(expression)} is ${String(holds)}`;
  if (isChain(expression)) {
    const parts = operandsOf(expression).map((part) =>
      isCompound(part) ? `(${statement(part, holds)})` : statement(part, holds),
    );
    return parts.join((expression.operator === 'and') === holds ? ' and ' : ' or ');
  }
  if (holds) return value(expression);
  return operatorOf(expression)?.denies?.(...valuesOf(expression)) ?? UNARY_OPERATORS.not.says(value(expression));
}

function isCompound(expression: Expression): boolean {
  if (expression.kind === 'unary' && expression.operator === 'not') return isCompound(expression.operand);
  return isChain(expression) || expression.kind === 'quantifier';
}

/** The expression in plain English, without a capital or a full stop. */
export function describeExpression({ text, type }: Pick<CheckedExpression, 'text' | 'type'>): string {
  const parsed = parseExpression(text);
  if (!parsed.ok) return text;
  return type.kind === 'boolean' ? statement(parsed.expression, true) : value(parsed.expression);
}
