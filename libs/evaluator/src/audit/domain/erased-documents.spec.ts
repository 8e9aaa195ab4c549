import { draft, modelOf, person, rule } from '../../test/support.js';
import { erasedDecision } from './erased-documents.js';
import { Erasure } from './erasure.js';

test.each([
  ['a row in the context', 'customer.name', { entity: 'customer', recordId: 'c1' }],
  ["the actor's attributes", 'actor.name', { actor: 'ann' }],
])('erasing %s removes the values that were computed from it', async (_, source, subject) => {
  const values = { name: `lower(${source})`, double: 'total * 2' };
  const rules = [rule('r', { when: "name != '' and double > 0", message: '{{name}}' })];
  const model = await modelOf({ entity: 'order', fields: { total: 'decimal' }, governance: { values, rules } });
  const { decision } = await draft(model, {
    ...{ entity: 'order', record: { total: 4321 }, actor: { ...person('ann'), name: 'Ann Secret' } },
    context: { customer: { id: 'c1', name: 'Bo Secret' } },
  });
  const findings = JSON.stringify(erasedDecision(decision, new Erasure(subject, 'erased-1')).hits);
  expect(findings).not.toMatch(/secret/i);
  expect(findings).toContain('8642');
});
