import { dice, fact, REQUESTS } from './common.js';

const FIELDS = Array.from({ length: 20 }, (_, index) => `f${index}`);
const LIMITS = Array.from({ length: 50 }, (_, n) => ({ field: FIELDS[n % FIELDS.length], limit: 1000 + 10 * n }));

/** An entity of 21 fields and 50 rules. */
export function fiftyRules(entity) {
  const rules = LIMITS.map(({ field, limit }, n) => ({
    id: `${entity}-${n}`,
    scope: 'action',
    trigger: 'before_commit',
    when: `status == 'open' and ${field} > ${limit}`,
    outcome: 'block',
    message: `${field} is above ${limit}.`,
  }));
  const fields = { status: 'text', ...Object.fromEntries(FIELDS.map((field) => [field, 'integer'])) };
  return { entity, fields, governance: { rules } };
}

/** Nine records in ten are open, and one in ten has a field that is above up to three limits. */
export function fiftyRequests(entityOf) {
  const roll = dice(1);
  return Array.from({ length: REQUESTS }, (_, n) => {
    const values = FIELDS.map((field) => [field, roll(1000)]);
    if (roll(10) === 0) values[roll(FIELDS.length)][1] = 1000 + roll(600);
    const record = Object.fromEntries([['status', roll(10) === 0 ? 'closed' : 'open'], ...values]);
    return { entity: entityOf(n), action: 'create', recordId: `R-${roll(1e9)}`, record };
  });
}

export const fifty = {
  name: '50 rules',
  entity: 'item',
  file: { path: 'item.json', content: JSON.stringify(fiftyRules('item')) },
  requests: fiftyRequests(() => 'item'),
  inputOf: ({ record }) => record,
  rego: `package rules\n\n${LIMITS.map(({ field, limit }, n) => `deny contains "item-${n}" if { input.status == "open"; input.${field} > ${limit} }\n`).join('')}`,
  celTypes: { status: 'string', ...Object.fromEntries(FIELDS.map((field) => [field, 'double'])) },
  conditions: LIMITS.map(({ field, limit }, n) => ({
    key: `item-${n}`,
    js: `it.status === 'open' && it.${field} > ${limit}`,
    cel: `status == 'open' && ${field} > ${limit}.0`,
    zen: `status == 'open' and ${field} > ${limit}`,
    cedar: `context.status == "open" && context.${field} > ${limit}`,
    facts: [fact('status', 'equal', 'open'), fact(field, 'greaterThan', limit)],
  })),
};
