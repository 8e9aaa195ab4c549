import { compileSources, planSources } from './plan.js';

const cap = { id: 'cap', scope: 'action', trigger: 'before_commit', when: 'amount > 25000', outcome: 'block' };
const claim = ({ rule = {}, ...governance } = {}) => [
  {
    path: 'claim.json',
    content: JSON.stringify({
      entity: 'claim',
      strictness: 'strict',
      owner: 'finance',
      classification: 'internal',
      fields: { amount: 'integer' },
      governance: { rules: rule ? [{ ...cap, ...rule }] : [], ...governance },
    }),
  },
];

function messages(code, before, after) {
  const plan = planSources(compileSources(claim(before)).model, claim(after));
  expect(plan.ok).toBe(true);
  return plan.diagnostics.filter((one) => one.code === code).map(({ message }) => message);
}

const approval = (terms) => ({ rule: { outcome: 'require_approval', approval: { roles: ['cfo'], ...terms } } });
const steps = (...roles) => approval({ roles: undefined, steps: roles.map((role) => ({ roles: [role] })) });
const overrides = (...roles) => ({ overrides: { allowed_roles: roles } });

test.each([
  [{}, { rule: { mode: 'off' } }, 'The rule "cap" is switched off.'],
  [{}, { rule: { mode: 'shadow' } }, 'The rule "cap" goes into shadow.'],
  [{}, { rule: { outcome: 'warn' } }, 'The rule "cap" goes from block to warn.'],
  [{}, { rule: { on_unknown: 'skip' } }, 'The rule "cap" passes where a value is unknown.'],
  [{}, { rule: { actions: ['create'] } }, 'The rule "cap" applies only with actions: create.'],
  [{}, { rule: null }, 'The rule "cap" is removed from "claim".'],
  [{}, { mode: 'shadow' }, '"claim" goes into shadow: none of its checks stops a change.'],
  [{}, { audit: { log_blocks: false } }, '"claim" stops logging blocks.'],
  [approval({ count: 2 }), approval(), 'The rule "cap" needs fewer approvals.'],
  [approval(), approval({ roles: ['cfo', 'clerk'] }), 'The rule "cap" can also be approved by clerk.'],
  [approval(), approval({ ignore: ['stamp'] }), 'The rule "cap" lets stamp change after the vote.'],
  [steps('lead', 'cfo'), approval(), 'The rule "cap" drops, moves or loosens the step for lead.'],
  [steps('lead', 'cfo'), steps('lead'), 'The rule "cap" drops, moves or loosens the step for cfo.'],
  [overrides('cfo'), overrides('cfo', 'clerk'), '"cap" can also be overridden by clerk.'],
  [{ ...overrides('cfo'), rule: { overridable: false } }, overrides('cfo'), '"cap" can also be overridden by cfo.'],
  [{ access: { delete: ['cfo'] } }, {}, 'On "claim", anyone may also delete.'],
])('from %j to %j is a weakening, and the way back is none', (before, after, message) => {
  expect(messages('RULE_WEAKENED', before, after)).toEqual([message]);
  expect(messages('RULE_WEAKENED', after, before)).toEqual([]);
});

test.each([
  ['Over 25000.', 1],
  ['Over €25,000, ask.', 1],
  ['Über 25.000,00 EUR', 1],
  ['Plus de 25 000', 1],
  ['Over 25k', 1],
  ['Over 50,000', 0],
  ['Over 125,000', 0],
  ['See POL-25000', 0],
])('a threshold that moves under the message %j draws %d warnings', (message, count) => {
  const moved = { rule: { message, when: 'amount > 50000' } };
  expect(messages('STALE_MESSAGE', { rule: { message } }, moved)).toHaveLength(count);
});
