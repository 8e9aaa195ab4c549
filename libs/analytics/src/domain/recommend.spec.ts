import { compileSources, planSources } from '#language';
import { recommend } from './recommend.js';

const gate = { scope: 'action', trigger: 'before_commit', outcome: 'block', when: 'total > 5' };

function modelWith(rule: object, { audit = {}, apart = false } = {}) {
  const governance = { audit, overrides: { allowed_roles: ['boss'] }, rules: [{ ...gate, id: 'cap', ...rule }] };
  const entity = { entity: 'order', fields: { total: 'decimal', status: 'workflow_state' } };
  const documents = apart ? [entity, { governs: 'order', governance }] : [{ ...entity, governance }];
  const plan = compileSources([{ path: 'order.json', content: JSON.stringify(documents) }]);
  if (!plan.ok) throw new Error(JSON.stringify(plan.diagnostics));
  return plan.model;
}

function adviceFor(model, { decisions = 0, traffic = {}, ...record }) {
  const kind = { entity: 'order', version: 3, checkpoint: 'before_commit', action: 'update' };
  const evidence = {
    traffic: [{ ...kind, form: null, from: null, to: null, decisions, ...traffic }],
    records: [{ ...kind, rule: 'cap', hits: 0, indeterminate: 0, cases: 0, overridden: 0, ...record }],
  };
  return recommend({ semanticVersion: 4, model, changedIn: new Map([['cap', 3]]) }, evidence, {});
}

const shadow = { mode: 'shadow' };
const step = { scope: 'transition', trigger: 'before_transition', to: 'paid' };

test.each([
  ['overridden in 16 of 20 cases', {}, { hits: 36, cases: 20, overridden: 16 }, ['soften']],
  ['overridden in 15 of 20', {}, { hits: 35, cases: 20, overridden: 15 }, []],
  ['overridden in 19 of 19', {}, { hits: 38, cases: 19, overridden: 19 }, []],
  ['overridden before it was last changed', {}, { hits: 50, cases: 50, overridden: 50, version: 2 }, []],
  ['in shadow, with 2 hits in 100', shadow, { decisions: 100, hits: 2 }, ['promote']],
  ['in shadow, with 3 hits in 100', shadow, { decisions: 100, hits: 3 }, []],
  ['in shadow, with no hit in 99', shadow, { decisions: 99 }, []],
  ['in shadow, once lacking a fact', shadow, { decisions: 500, hits: 1, indeterminate: 1 }, []],
  ['silent in 200', {}, { decisions: 200 }, ['review']],
  ['silent in 199', {}, { decisions: 199 }, []],
  ['with one hit in 5000', {}, { decisions: 5000, hits: 1 }, []],
  ['off', { mode: 'off' }, { decisions: 5000 }, []],
  ['silent before it existed', {}, { decisions: 5000, traffic: { version: 2 } }, []],
  ['about another action', { actions: ['delete'] }, { decisions: 5000 }, []],
  ['about another checkpoint', {}, { decisions: 5000, traffic: { checkpoint: 'before_validate' } }, []],
  ['about another step', step, { decisions: 5000, traffic: { from: 'new', to: 'sent' } }, []],
  ['silent on its own step', step, { decisions: 200, traffic: { from: 'sent', to: 'paid' } }, ['review']],
])('a rule that is %s', (_, rule, conduct, kinds) => {
  expect(adviceFor(modelWith(rule), conduct).map(({ kind }) => kind)).toEqual(kinds);
});

test('there is no advice where hits are not logged', () => {
  expect(adviceFor(modelWith({}, { audit: { log_blocks: false } }), { decisions: 5000 })).toEqual([]);
});

test.each([
  [{ override_roles: ['cfo'] }, { hits: 20, cases: 20, overridden: 20 }, { outcome: 'warn', mode: 'enforce' }],
  [shadow, { decisions: 100 }, { outcome: 'block', mode: 'enforce' }],
  [{}, { decisions: 200 }, { outcome: 'block', mode: 'shadow' }],
])('the draft for %j changes that rule alone, wherever its governance stands', (rule, conduct, expected) => {
  for (const apart of [false, true]) {
    const model = modelWith({ ...rule, message: 'No: "it" is #1 {{total}}' }, { apart });
    const plan = planSources(model, adviceFor(model, conduct)[0].files);
    expect(plan).toMatchObject({ ok: true, changedPolicies: ['cap'] });
    expect(plan.ok && plan.model.program('order')?.rules.find(({ id }) => id === 'cap')).toMatchObject(expected);
  }
});
