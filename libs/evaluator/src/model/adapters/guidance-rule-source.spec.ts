import { modelOf, rule } from '../../test/support.js';
import { GuidanceRuleSource } from './guidance-rule-source.js';

test('a note may be pinned to every name that a finding can have', async () => {
  const model = await modelOf({ entity: 'doc', fields: { n: 'decimal' }, governance: { rules: [rule('r')] } });
  const published = await new GuidanceRuleSource({ read: () => Promise.resolve(model) }).read();
  expect(['r', 'doc.n.type', 'doc.undeclared', 'doc.other'].filter((id) => !published.hasRule(id))).toEqual([
    'doc.other',
  ]);
});
