import { ask, draft, modelOf, person, rule } from '../../test/support.js';

const lines = { type: 'list', of: { sku: 'text', price: 'decimal', cost: 'decimal', quantity: 'integer' } };
const fields = { lines: { ...lines, unique_by: ['sku'] }, rate: 'decimal', limit: 'decimal', note: 'text' };
const values = {
  gross: 'round(net * (1 + rate), 2)',
  net: 'sum(l in lines: l.price * l.quantity)',
  margin: 'net - sum(l in lines: l.cost * l.quantity)',
  is_large: 'gross > 100',
};
const RECORD = {
  rate: 0.19,
  limit: 10,
  lines: [
    { sku: 'a', price: 40, cost: 31, quantity: 3 },
    { sku: 'b', price: '0.50', cost: 0, quantity: 1 },
  ],
};

const modelWith = (rules: object[], more = {}) =>
  modelOf({ entity: 'quote', fields, governance: { values, rules, ...more } });

async function findingOf(one: object, more = {}, request = {}) {
  const { findings } = await ask(await modelWith([rule('r', one)], more), {
    entity: 'quote',
    record: RECORD,
    ...request,
  });
  return findings[0];
}

test('a finding shows what each named value came to, and a message quotes it', async () => {
  const { because, message } = await findingOf({ when: 'is_large', message: 'It comes to {{gross}}.' });
  expect(message).toBe('It comes to 143.4.');
  expect(because.slice(2)).toEqual([
    { path: 'is_large', value: true },
    { path: 'gross', value: 143.4 },
    { path: 'net', value: 120.5 },
  ]);
});

test('a comparison shows the total that it worked out, also for an item', async () => {
  expect((await findingOf({ when: 'sum(l in lines: l.cost) > limit' })).because).toContainEqual({
    path: 'sum(l in lines: l.cost)',
    value: 31,
  });
  const { items } = await findingOf({ require: 'forall l in lines: (l.price * l.quantity <= limit)', when: undefined });
  expect(items).toMatchObject([
    { path: 'lines[0]', because: expect.arrayContaining([{ path: 'l.price * l.quantity', value: 120 }]) },
  ]);
});

test('what is computed from a hidden member is hidden, and nothing else', async () => {
  const controls = { fields: { 'lines[].cost': { visible_to: ['buyer'], mask: 'last4' } } };
  const thin = { when: 'margin < net and exists l in lines: (l.cost * 2 > l.price)', message: '{{margin}} of {{net}}' };
  const finding = await findingOf(thin, controls, { actor: person('ann') });
  expect(finding.message).toBe('[hidden] of 120.5');
  expect(finding.because).toContainEqual({ path: 'margin', value: '[hidden]', masked: true });
  expect(JSON.stringify(finding)).not.toMatch(/27\.5|31|62/);
  expect((await findingOf(thin, controls, { actor: person('bob', 'buyer') })).message).toBe('27.5 of 120.5');
});

test('what is computed from a value that is never logged is not stored', async () => {
  const secret = { ...fields, rate: { type: 'decimal', log: 'never' } };
  const rules = [rule('r', { when: 'gross * 2 > 1', message: '{{gross}}' })];
  const model = await modelOf({ entity: 'quote', fields: secret, governance: { values, rules } });
  const { hits } = (await draft(model, { entity: 'quote', record: RECORD })).decision;
  expect(JSON.stringify(hits)).toContain('120.5');
  expect(JSON.stringify(hits)).not.toMatch(/143\.4|286\.8/);
});

test('previous.<value> is what it came to before, and the context cannot forge a value', async () => {
  const request = { action: 'update', previous: { ...RECORD, rate: 0 }, context: { gross: 0 } };
  const { because } = await findingOf({ when: 'gross > previous.gross' }, {}, request);
  expect(because).toContainEqual({ path: 'previous.gross', value: 120.5 });
});

test('an unknown value names the path at fault, but none in the branch not taken', async () => {
  const { missing } = await findingOf(
    { when: 'if(limit > 0, gross, bonus) > 1' },
    {},
    { record: { ...RECORD, rate: null } },
  );
  expect(missing).toEqual(['rate']);
});

test('an approval is for the rule with its values as they were defined', async () => {
  const rules = [rule('r', { when: 'is_large', outcome: 'require_approval', approval: { roles: ['boss'] } })];
  const conditionWith = async (is_large: string) => {
    const model = await modelWith(rules, { values: { ...values, is_large } });
    return (await draft(model, { entity: 'quote', record: RECORD })).decision.hits[0].approval.condition;
  };
  expect(await conditionWith('gross > 100')).not.toBe(await conditionWith('gross > 50'));
});

test('unique_by names each later item that repeats a key, and lets items without one pass', async () => {
  const record = { lines: ['a', 'b', null, 'a', null, 'a'].map((sku) => ({ sku })) };
  const { findings } = await ask(await modelWith([]), { entity: 'quote', record });
  expect(findings).toMatchObject([
    { rule: 'quote.lines.unique_by', items: [{ path: 'lines[3]' }, { path: 'lines[5]' }] },
  ]);
});
