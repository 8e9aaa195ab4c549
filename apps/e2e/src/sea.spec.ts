import { startBylaw } from '#testing';

const SHOP = `@namespace "shop"
enum Status { open = "open", paid = "paid" }
Entity "Mill"
Entity "Order" {
    key number: string (min_length 3)
    weight: quantity<kg> (max 25)
    status: Status default "open"
    follows: ref<Order> optional
}
Resource "Flour" g
Flow "Flour" from "Mill" to "Order" quantity 100
Flow "Flour" from "Mill" to "Order" quantity 200
Policy light as: group_by(f in flows: f.to) { sum(f.quantity) <= 0.3 "kg" }`;

const GOVERNANCE = `governs: Order
governance:
  rules:
    - id: prepay
      scope: action
      trigger: before_commit
      when: status == 'open' and weight > quantity(20000, 'g')
      outcome: block
      message: Heavy orders are paid first.`;

let api;
const publish = (text) => api.call('POST', '/api/v1/changes', text, { type: 'text/x-sea' });

beforeAll(async () => {
  api = await startBylaw();
  await api.publish({
    files: [
      { path: 'shop.sea', content: SHOP },
      { path: 'rules.yaml', content: GOVERNANCE },
    ],
  });
});
afterAll(() => api.stop());

test('the same text again changes nothing, and keeps the governance', async () => {
  const { status, json } = await publish(SHOP);
  expect([status, json.data.attributes.changedConcepts]).toEqual([200, []]);
});

test('faults come with their lines', async () => {
  const { status, json } = await publish('Role "A"\nPolicy p as: 1 "kg" > 1 "m"\nRole Clerk');
  expect([status, json.error.details.map(({ code, line }) => `${code} ${line}`)]).toEqual([
    400,
    ['UNIT_MISMATCH 2', 'SEA_SYNTAX 3'],
  ]);
});

test.each([
  [{}, {}, []],
  [{ number: 'A', weight: 26, status: 'paid' }, {}, ['Order.number.min_length', 'Order.weight.max']],
  [{ weight: 21 }, {}, ['prepay']],
  [{ status: null }, {}, ['Order.status.required']],
  [{ follows: 'A-0' }, { follows_row: { number: 'A-0' } }, []],
  [{ follows: 'A-0' }, { follows_row: { number: 'B-0' } }, ['Order.follows.reference']],
])('a typed body decides about %j with %j', async (values, context, expected) => {
  const { findings } = await api.decide({ entity: 'Order', record: { number: 'A-1', weight: 2, ...values }, context });
  expect(findings.map(({ rule }) => rule).sort()).toEqual(expected);
});

test('a Policy follows the model, and a restore brings the old verdict back', async () => {
  const isValid = async () => (await api.call('POST', '/policy/evaluate', { policyId: 'light', data: {} })).json.valid;
  const version = await api.version();
  expect(await isValid()).toBe(true);
  await publish('@namespace "shop" Resource "Flour" lb');
  expect(await isValid()).toBe(false);
  await api.resource('POST', `/versions/${version}/restorations`);
  expect(await isValid()).toBe(true);
});

test('the new types are listed like the others', async () => {
  const { json } = await api.call('GET', '/dsl/concepts?type=enum');
  expect(json.concepts).toEqual([
    { name: 'Status', type: 'Enum', attributes: { namespace: 'shop', members: { open: 'open', paid: 'paid' } } },
  ]);
});
