import type { StoredRecord } from '#contracts';
import { example, modelOf, NOW } from '../../test/support.js';
import { reconcile } from './drift.js';

async function check(source: string, stored: Partial<StoredRecord>) {
  const { book } = await modelOf(source);
  const inspection = { book, entity: book.entity('purchase_order'), reader: { id: 'job', roles: [] }, now: NOW };
  const record = { vendor_name_cached: 'Old name' };
  return reconcile(inspection, { recordId: '1', record, context: { vendor: { name: 'Acme' } }, ...stored });
}

const purchasing = example('purchasing');

test.each([
  [{}, 'refresh'],
  [{ sourceChangedAt: '2026-02-28T12:00:01Z' }, 'tolerated'],
  [{ sourceChangedAt: '2026-02-28T12:00:00Z' }, 'refresh'],
  [{ refreshedAt: '2026-03-01T00:00:00Z' }, 'tolerated'],
  [{ refreshedAt: '2020-01-01T00:00:00Z', sourceChangedAt: '2026-03-01T00:00:00Z' }, 'tolerated'],
  [{ context: {} }, 'unknown'],
])('a stale copy with %j is resolved as %s', async (stored, resolution) => {
  const { drift, patches } = await check(purchasing, stored);
  expect(drift).toMatchObject([{ field: 'vendor_name_cached', resolution, stored: 'Old name' }]);
  expect(patches).toEqual(resolution === 'refresh' ? { vendor_name_cached: 'Acme' } : {});
});

test('the policy flag gives a flag and no patch', async () => {
  const result = await check(purchasing.replace('reconciliation: refresh', 'reconciliation: flag'), {});
  expect([result.flags, result.patches]).toEqual([['vendor_name_cached'], {}]);
});

test('a summary total is compared as a number', async () => {
  const record = (total: string) => ({
    vendor_name_cached: 'Acme',
    lines: [{ quantity: 3, price: 0.1 }],
    line_total: total,
  });
  expect((await check(purchasing, { record: record('0.30') })).drift).toEqual([]);
  expect((await check(purchasing, { record: record('0.31') })).patches).toEqual({ line_total: 0.3 });
});

test('a stamp does not drift', async () => {
  const stamped = purchasing.replace(/source: 'sum.*/, "source: 'len(actor.id)'");
  expect((await check(stamped, { record: { vendor_name_cached: 'Acme', lines: [] } })).drift).toEqual([]);
});

test('the report conceals a restricted copy', async () => {
  const restricted = purchasing.replace(
    '    total: { editable_in',
    '    vendor_name_cached: { visible_to: [finance] }\n$&',
  );
  expect((await check(restricted, {})).drift).toMatchObject([{ stored: '[hidden]', expected: '[hidden]' }]);
});

test('a record whose lists are too much work is refused', async () => {
  const ranked = purchasing.replace('l.quantity * l.price', 'count(m in lines where m.price < l.price)');
  const record = { lines: Array.from({ length: 4000 }, () => ({ price: 1 })) };
  await expect(check(ranked, { record })).rejects.toMatchObject({ code: 'PAYLOAD_TOO_LARGE' });
});
