import { checkExpression, parseExpression, type Facts, type Scope, type ValueType } from '#language';

export const DECIMAL: ValueType = { kind: 'number', integer: false };
export const LINES: ValueType = { kind: 'list', of: { kind: 'object', members: { price: DECIMAL }, open: false } };

const SCOPE: Scope = {
  fields: {
    total: DECIMAL,
    terms: { kind: 'text', options: ['prepaid', 'net30'] },
    due: { kind: 'instant', dateOnly: true },
    sent: { kind: 'instant', dateOnly: false },
    lines: LINES,
  },
  facts: { a: { kind: 'any' }, b: { kind: 'any' } },
  warnOfUndeclared: true,
};

export function check(text: string, expected?: ValueType['kind']) {
  const parsed = parseExpression(text);
  if (!parsed.ok) throw new Error(parsed.problems[0].message);
  return checkExpression(parsed.expression, SCOPE, expected);
}

export function facts(more: Partial<Facts>): Facts {
  return { record: {}, context: {}, actor: { id: 'u1', roles: [] }, action: 'create', now: '2026-03-01', ...more };
}
