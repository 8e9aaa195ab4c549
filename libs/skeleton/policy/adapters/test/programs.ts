import { checkExpression, isError, parseExpression } from '#language';
import type { CheckedExpression, CheckedRule, EntityProgram, Environment, Facts } from '#language';
import { tableNamed } from './tables.js';

const decimal = { kind: 'number', integer: false } as const;

export const SCOPE: Environment = {
  fields: {
    total: decimal,
    quantity: { kind: 'number', integer: true },
    name: { kind: 'text' },
    urgent: { kind: 'boolean' },
    due: { kind: 'instant', dateOnly: true },
    sent: { kind: 'instant', dateOnly: false },
    tags: { kind: 'list', of: { kind: 'text' } },
    lines: { kind: 'list', of: { kind: 'object', members: { price: decimal }, open: true } },
    details: { kind: 'any' },
  },
  facts: { vendor: { kind: 'object', members: { rating: decimal }, open: true } },
  warnOfUndeclared: false,
  tableNamed,
  enumValues: (name) => (name === 'Letters' ? ['a', 'ab', 'B', 'é', '😀'] : undefined),
};

export function tryCondition(text: string, scope = SCOPE): CheckedExpression | string {
  const parsed = parseExpression(text);
  if (!parsed.ok) throw new Error(`${text}: ${parsed.problems[0].message}`);
  const { checked, problems } = checkExpression(parsed.expression, scope, 'boolean');
  return problems.find(isError)?.message ?? checked;
}

export function rule(key: string, when: string, more: Partial<CheckedRule> = {}, scope = SCOPE): CheckedRule {
  const fires = tryCondition(when, scope);
  if (typeof fires === 'string') throw new Error(`${when}: ${fires}`);
  return {
    id: key,
    key,
    origin: 'written',
    trigger: 'before_commit',
    fires,
    outcome: 'block',
    onUnknown: 'fire',
    mode: 'enforce',
    overridable: true,
    message: [],
    next: [],
    sources: [],
    ...more,
  };
}

/** It goes through JSON, as a program does between services. */
export function entity(name: string, rules: readonly CheckedRule[]): EntityProgram {
  const program: EntityProgram = {
    kind: 'entity',
    name,
    fields: [],
    forms: {},
    actions: ['create', 'update', 'delete'],
    rules,
    overrides: { enabled: false, roles: [], requireReason: true },
    audit: { hits: true, blocks: true, overrides: true, passes: true },
    escalations: [],
  };
  return JSON.parse(JSON.stringify(program));
}

export function facts(more: Partial<Facts> = {}): Facts {
  const actor = { id: 'u1', roles: ['clerk'] };
  return { record: {}, context: {}, actor, action: 'create', now: '2026-03-01T12:00:00Z', ...more };
}
