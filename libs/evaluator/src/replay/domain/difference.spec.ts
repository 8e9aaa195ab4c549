import { verdictOn } from '../../decisions/domain/decision.js';
import { draft, modelOf, rule } from '../../test/support.js';
import { withHistory } from './difference.js';

const BY_PATH = { path: { via: 'may_approve', to: "'site:1'" } };

async function decisionUnder(approval: object) {
  const rules = [rule('large', { outcome: 'require_approval', approval })];
  const model = await modelOf({ entity: 'order', fields: { total: 'decimal' }, governance: { rules } });
  return (await draft(model, { entity: 'order', record: {} })).decision;
}

test.each([
  ['the same path', BY_PATH, 'allow'],
  ['a role beside the path', { ...BY_PATH, roles: ['director'] }, 'allow'],
  ['a role in its place', { roles: ['director'] }, 'require_approval'],
  ['another path', { path: { ...BY_PATH.path, via: 'owns' } }, 'require_approval'],
  ['another end', { path: { ...BY_PATH.path, to: "'site:2'" } }, 'require_approval'],
])('an approval that was granted by path, under a draft with %s', async (_, approval, outcome) => {
  const asked = await decisionUnder(BY_PATH);
  const logged = { ...asked, approvalId: 'a', hits: asked.hits.map((hit) => ({ ...hit, approved: true })) };
  expect(verdictOn(withHistory(logged, await decisionUnder(approval))).outcome).toBe(outcome);
});

const [MANAGER, CFO] = [{ roles: ['manager'] }, { roles: ['cfo'] }];

test.each([
  ['the same steps', [MANAGER, CFO], 'allow'],
  ['the last step alone', [CFO], 'allow'],
  ['the other order', [CFO, MANAGER], 'require_approval'],
  ['a step twice', [MANAGER, CFO, CFO], 'require_approval'],
])('an approval that was granted in steps, under a draft with %s', async (_, steps, outcome) => {
  const asked = await decisionUnder({ steps: [MANAGER, CFO] });
  const logged = { ...asked, approvalId: 'a', hits: asked.hits.map((hit) => ({ ...hit, approved: true })) };
  expect(verdictOn(withHistory(logged, await decisionUnder({ steps }))).outcome).toBe(outcome);
});
