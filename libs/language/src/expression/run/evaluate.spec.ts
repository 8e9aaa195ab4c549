import { explain, itemsAtFault, valueOf } from '#language';
import { check, facts } from '../test/check.js';

test.each([
  ['total', { record: { total: '500.00' } }, 500],
  ['total + 1', { record: { total: '9007199254740992' } }, '9007199254740993'],
  ['sum(l in lines: l.price * 3)', { record: { lines: [{ price: 0.1 }, { price: '0.2' }] } }, 0.9],
  ['2 / 3', {}, '0.666666666666666667'],
  ['total', {}, null],
  ['total', { record: { total: 'x' } }, undefined],
  ['a.name', {}, undefined],
  ['a', { context: { a: { b: [1] } } }, { b: [1] }],
  ['[due, 1]', { record: { due: '2026-01-31' } }, ['2026-01-31', 1]],
  ['max(d in [due]: d)', { record: { due: '2026-01-31' } }, '2026-01-31'],
  ['min(d in [sent, now]: d)', { record: { sent: '2026-01-01T02:00:00.0000005+02' } }, '2026-01-01T00:00:00.0000005Z'],
])('%s on %j is %j', (text, given, value) => {
  expect(valueOf(check(text).checked, facts(given))).toEqual(value);
});

test.each([
  ["a.status == 'hold'", {}, ['a.status']],
  ['total > a', { context: { a: 1 } }, ['total']],
  ['total > a + b', { record: { total: 1 }, context: { a: 'x', b: 1 } }, ['a']],
  ['total == a', { record: { total: 1 }, context: { a: 'x' } }, ['a']],
  ['a == b', { context: { a: null } }, ['b']],
  ['(a > 1 and false) or b', {}, ['b']],
  ['a > 1 or true', {}, []],
  ['1 / total > 1', { record: { total: 0 } }, ['total']],
  ['sum(l in lines: l.price) > 1', { record: { lines: [{ price: 1 }, {}] } }, ['lines[1].price']],
  [
    'sum(x in a where x.on: x.n) > 1',
    { context: { a: [{ on: false }, { on: true }, { n: 1 }] } },
    ['a[1].n', 'a[2].on'],
  ],
  ['forall l in lines: (l.price > 1)', {}, ['lines']],
  ['changed(total)', { action: 'update' }, ['previous.total']],
])('%s on %j misses %j', (text, given, missing) => {
  expect(explain(check(text).checked, facts(given)).missing).toEqual(missing);
});

test('an explanation gives the values as they were sent', () => {
  const { because } = explain(check('total > a and due is null').checked, facts({ record: { total: '1.50' } }));
  expect(because).toEqual([
    { path: 'total', value: '1.50', read: { source: 'record', segments: ['total'] } },
    { path: 'due', value: null, read: { source: 'record', segments: ['due'] } },
  ]);
});

// Pair by pair, each of these would pass the limit on combinations of items.
test.each([
  ['forall x in a: (sum(y in a where y.sku == x.sku: y.n) < 5)', 'a[4321].n'],
  ['forall x in a: (x.sku < avg(y in a: y.n))', 'a[4321].n'],
  [
    'forall x in a: ((forall t in x.tags: (t > 0)) and count(y in a where y.sku == x.sku and y.n > 0) > 0)',
    'a[4321].n',
  ],
])('%s is explained on a long list', (text, culprit) => {
  const a = Array.from({ length: 5000 }, (_, sku) => ({ sku, tags: [1], ...(sku !== 4321 && { n: 1 }) }));
  const [{ checked }, given] = [check(text), facts({ context: { a } })];
  expect(explain(checked, given).missing).toEqual([culprit]);
  expect(itemsAtFault(checked, given, 5000).items.map(({ path }) => path)).toContain('a[4321]');
});
