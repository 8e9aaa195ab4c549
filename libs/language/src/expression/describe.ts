import { counted } from '../english.js';
import { ownValue } from '../json.js';
import type { CheckedExpression } from './checked.js';
import { BINARY_OPERATORS, FOLDS, FUNCTIONS, UNARY_OPERATORS } from './operators/index.js';
import type { Operator } from './operators/operator.js';
import { parseExpression } from './parse/parse.js';
import { quote } from './parse/spelling.js';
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
    if (parent.kind === 'call' && parent.name === 'if' && index === 0) return statement(operand, true);
    const isLoose =
      parent.kind === 'call' ? operand.kind === 'binary' : precedenceOf(operand) < precedenceFor(parent, index);
    return isLoose || operand.kind === 'quantifier' ? `(${value(operand)})` : value(operand);
  });
}

const MOST_ITEMS = 12;
const MOST_CHARACTERS = 80;

function listOf(items: readonly Expression[]): string {
  if (items.length === 0) return 'an empty list';
  const rest = items.length > MOST_ITEMS ? ` or ${counted(items.length - 3, 'more', 'more')}` : '';
  return (rest ? items.slice(0, 3) : items).map(value).join(', ') + rest;
}

function shortened(text: string): string {
  const characters = Array.from(text);
  return characters.length > MOST_CHARACTERS ? `${characters.slice(0, MOST_CHARACTERS / 2).join('')}…` : text;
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
      return listOf(expression.items);
    case 'literal':
      return typeof expression.value === 'string' ? quote(shortened(expression.value)) : String(expression.value);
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
      if (expression.kind === 'call' && expression.name === 'enum')
        return `the values of ${valuesOf(expression).join()}`;
      if (expression.kind === 'call' && expression.member !== undefined)
        return `${expression.member} in ${value({ ...expression, member: undefined })}`;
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
  if (!parsed.ok) return shortened(text);
  return type.kind === 'boolean' ? statement(parsed.expression, true) : value(parsed.expression);
}
