import type { Read } from './facts.js';
import { printPath, quote } from './parse/spelling.js';
import type { BinaryOperator, Expression } from './syntax.js';
import { operandsOf } from './tree.js';

const NOT = 3;
const COMPARISON = 4;
const TIGHTEST = 7;
const PRECEDENCE: Partial<Record<BinaryOperator, number>> = { or: 1, and: 2, '+': 5, '-': 5, '*': 6, '/': 6, '%': 6 };

/** `x is not null` and `x not in y` carry their `not` inside. */
function negatedInside(operand: Expression): string | undefined {
  if (operand.kind === 'unary' && operand.operator === 'is_null') {
    return `${printWithin(operand.operand, COMPARISON + 1)} is not null`;
  }
  if (operand.kind !== 'binary' || operand.operator !== 'in') return undefined;
  return `${printWithin(operand.left, COMPARISON + 1)} not in ${printWithin(operand.right, COMPARISON + 1)}`;
}

export function precedenceOf(expression: Expression): number {
  if (expression.kind === 'binary') return PRECEDENCE[expression.operator] ?? COMPARISON;
  if (expression.kind !== 'unary') return TIGHTEST;
  return { not: NOT, is_null: COMPARISON, negate: TIGHTEST }[expression.operator];
}

/** The precedence below which the operand at `index` needs brackets. Only arithmetic reads from left to right. */
export function precedenceFor(parent: Expression, index: number): number {
  const own = precedenceOf(parent);
  return own > COMPARISON && index === 0 ? own : own + 1;
}

function printWithin(expression: Expression, precedence: number): string {
  const text = printExpression(expression);
  return precedenceOf(expression) < precedence ? `(${text})` : text;
}

/** The canonical spelling, which parses back to the same meaning. */
export function printExpression(expression: Expression): string {
  switch (expression.kind) {
    case 'literal':
      return typeof expression.value === 'string' ? quote(expression.value) : String(expression.value);
    case 'number':
      return expression.digits;
    case 'path':
      return printPath(expression.segments);
    case 'list':
      return `[${expression.items.map(printExpression).join(', ')}]`;
    case 'call': {
      const { name, args, member } = expression;
      const call = `${printPath([name])}(${args.map(printExpression).join(', ')})`;
      return member === undefined ? call : `${call}.${printPath([member])}`;
    }
    case 'unary': {
      const { operator, operand } = expression;
      if (operator === 'negate') return `-${printWithin(operand, TIGHTEST)}`;
      if (operator === 'is_null') return `${printWithin(operand, COMPARISON + 1)} is null`;
      return negatedInside(operand) ?? `not ${printWithin(operand, TIGHTEST)}`;
    }
    case 'binary':
      return operandsOf(expression)
        .map((operand, index) => printWithin(operand, precedenceFor(expression, index)))
        .join(` ${expression.operator} `);
    case 'quantifier': {
      const { quantifier, variable, list, body } = expression;
      return `${quantifier} ${printPath([variable])} in ${printExpression(list)}: (${printExpression(body)})`;
    }
    case 'aggregate': {
      const { aggregate, variable, list, where, body } = expression;
      const rest = (where ? ` where ${printExpression(where)}` : '') + (body ? `: ${printExpression(body)}` : '');
      return `${aggregate}(${printPath([variable])} in ${printExpression(list)}${rest})`;
    }
  }
}

/** The path as an author writes it: `total`, `previous.total`, `customer.credit_status`. */
export function printRead({ source, segments }: Read): string {
  return printPath(source === 'record' || source === 'context' ? segments : [source, ...segments]);
}
