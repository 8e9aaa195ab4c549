import type { Expression, ExpressionProblem } from './syntax.js';

export const MAX_DEPTH = 64;

export const TOO_DEEP: ExpressionProblem = {
  severity: 'error',
  code: 'EXPRESSION_TOO_COMPLEX',
  message: `The expression is nested more than ${MAX_DEPTH} levels deep.`,
  suggestion: 'Split it into several rules.',
};

/** Written lists, choices and named values are written out, so a short text can ask for a great deal. */
export const MAX_PARTS = 100_000;

export const TOO_LARGE = { ...TOO_DEEP, message: `The expression unrolls into more than ${MAX_PARTS} parts.` };

/** The operands of a run of `and`, or of `or`, however it is bracketed and however long it is. */
export function chainOf(expression: Expression, operator: 'and' | 'or'): Expression[] {
  const operands: Expression[] = [];
  const pending = [expression];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind === 'binary' && next.operator === operator) pending.push(next.right, next.left);
    else operands.push(next);
  }
  return operands;
}

export function operandsOf(expression: Expression): readonly Expression[] {
  switch (expression.kind) {
    case 'list':
      return expression.items;
    case 'unary':
      return [expression.operand];
    case 'binary':
      return expression.operator === 'and' || expression.operator === 'or'
        ? chainOf(expression, expression.operator)
        : [expression.left, expression.right];
    case 'quantifier':
      return [expression.list, expression.body];
    case 'aggregate':
      return [expression.list, expression.where, expression.body].filter((part) => part !== undefined);
    case 'call':
      return expression.args;
    default:
      return [];
  }
}

export function isTooDeep(expression: Expression, room = MAX_DEPTH): boolean {
  return room < 0 || operandsOf(expression).some((operand) => isTooDeep(operand, room - 1));
}
