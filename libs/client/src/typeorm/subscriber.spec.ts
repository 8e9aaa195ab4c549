import { jest } from '@jest/globals';
import { DataSource } from 'typeorm';
import { createDatabase, person, query, startBylaw, until } from '#testing';
import { BylawClient, BylawDeniedError, BylawUnreachableError } from '../index.js';
import { BylawSubscriber, withBylaw } from './index.js';
import { GOVERNED, MODEL, Order, Vendor } from './test/orders.js';

const [clerk, manager] = [person('ana'), person('max', 'manager')];
let bylaw, url, db, orders, vendor, asked, failures, onRequest;

const as = (actor, work, terms = {}) => withBylaw({ actor, ...terms }, work);
const save = (order, terms?) => as(clerk, () => orders.save(order), terms);
const rows = () => query(url, 'SELECT * FROM orders ORDER BY id');
const askedAt = (checkpoint) => asked.filter((question) => question.checkpoint === checkpoint);
const rulesOf = (saving) =>
  saving.then(
    () => [],
    ({ decision }) => decision.findings.map(({ rule }) => rule),
  );

function attach(governed = {}, options = {}, governance = {}) {
  const spy = async (target, init) => {
    const question = JSON.parse(init.body ?? '{}');
    asked.push(question);
    await onRequest?.(question);
    return fetch(target, init);
  };
  const token = bylaw.token(person('shop', 'bylaw:service'));
  db.subscribers.length = 0;
  return BylawSubscriber.attach(db, new BylawClient({ url: bylaw.url, token, fetch: spy, retries: 0, ...options }), {
    entities: [{ ...GOVERNED, ...governed }],
    onAfterCommitError: (error) => failures.push(error),
    ...governance,
  });
}

beforeAll(async () => {
  [bylaw, { url }] = await Promise.all([startBylaw(), createDatabase()]);
  await bylaw.publish(MODEL);
  db = await new DataSource({ type: 'postgres', url, entities: [Vendor, Order], synchronize: true }).initialize();
  orders = db.getRepository(Order);
});
afterAll(() => db.destroy());
beforeEach(async () => {
  await query(url, 'DELETE FROM orders');
  vendor = await db.manager.save(Vendor, { name: 'Acme' });
  [asked, failures, onRequest] = [[], [], undefined];
  await attach().ready;
  asked = [];
});

describe('what is judged', () => {
  it('is the declared fields as the database holds them, with a cascaded key', async () => {
    const order = {
      total: 5,
      units: 3n,
      dueOn: '2026-03-01',
      ship: { city: 'Oslo' },
      remark: 'hi',
      scan: Buffer.of(1),
    };
    const saved = await save({ ...order, vendor: { name: 'New' } });
    const [{ record, context }] = askedAt('before_commit');
    expect(record).toEqual({
      ...{ vendor_id: saved.vendor.id, total: '5.00', units: 3, due_on: '2026-03-01', ship_city: 'Oslo', note: 'hi' },
      ...{ scan: expect.stringMatching(/^sha256:/), status: 'draft', reviewed_at: null, vendor_name: null },
    });
    expect(context).toEqual({ vendor: { id: saved.vendor.id, name: 'New', credit_status: 'good' } });
  });

  it('is the value after rounding', async () => {
    const error = await save({ vendor, total: '999.999' }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BylawDeniedError);
    expect(error.message).toMatch(/^This create of order is blocked:\n- Too much\. .*\(cap\)$/);
    expect(await rows()).toEqual([]);
  });

  it("is the value after another subscriber's change", async () => {
    db.subscribers.push({ beforeInsert: async ({ entity }) => void (entity.total = await Promise.resolve(5000)) });
    expect(await rulesOf(save({ vendor, total: 1 }))).toEqual(['cap']);
  });

  it('is the whole row for a partial save', async () => {
    const { id } = await save({ vendor, total: 5, remark: 'hi' });
    await save({ id, state: 'sent' });
    expect(askedAt('before_commit')[1]).toMatchObject({
      recordId: String(id),
      previous: { total: '5.00', note: 'hi', status: 'draft' },
      record: { total: '5.00', note: 'hi', status: 'sent', vendor_id: vendor.id },
    });
  });

  it('includes an update that commits between the read and the write', async () => {
    const { id } = await save({ vendor, total: 5 });
    let racing;
    await db.transaction(async (other) => {
      await other.query(`UPDATE orders SET status = 'sent'`);
      racing = rulesOf(save({ id, total: 6 }));
      const waiting = `SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()`;
      await until('the save to wait', async () => (await query(url, waiting)).length > 0);
    });
    expect(await racing).toEqual(['order.total.editable_in']);
    expect(await rows()).toMatchObject([{ total: '5.00' }]);
  });

  it('takes in computed fields, and the context and action of one save', async () => {
    attach({ fields: { note: ({ row }) => `of ${row.total}` } });
    const order = await save({ vendor, total: 1 });
    expect(await rulesOf(save({ ...order, total: 2 }, { action: 'reprint' }))).toEqual(['order.access']);
    expect(asked.at(-1)).toMatchObject({ previous: { note: 'of 1.00' }, record: { note: 'of 2.00' } });
    expect(await rulesOf(save({ vendor }, { context: { vendor: { credit_status: 'hold' } } }))).toContain('held');
  });

  it('follows the model, and refuses a field that has no column', async () => {
    await save({ vendor });
    await bylaw.publish(MODEL.replace('  note: text', '  note: text\n  colour: text'));
    await expect(save({ vendor })).rejects.toThrow('Order has no column for the field "colour"');
    await bylaw.publish(MODEL);
    await save({ vendor });
    expect(await rows()).toHaveLength(2);
  });

  it.each(['remove', 'softRemove'])('is a delete for %s(), which may be tried again', async (method) => {
    const order = await save({ vendor });
    expect(await rulesOf(as(clerk, () => orders[method](order)))).toEqual(['order.access']);
    expect(await orders.count()).toBe(1);
    await as(manager, () => orders[method](order));
    expect([await orders.count(), asked.at(-1)]).toMatchObject([0, { checkpoint: 'after_commit', action: 'delete' }]);
  });

  it('is an update for recover()', async () => {
    const order = await save({ vendor });
    await as(manager, () => orders.softRemove(order));
    await db.manager.save(Vendor, { id: vendor.id, creditStatus: 'hold' });
    expect(await rulesOf(as(manager, () => orders.recover(order)))).toEqual(['held']);
    expect(await orders.count()).toBe(0);
    await as(manager, () => orders.recover(order), { override: { rules: ['held'], reason: 'Paid' } });
    expect(await orders.count()).toBe(1);
  });
});

describe('the terms of a save', () => {
  const override = { rules: ['cap'], reason: 'Agreed' };

  it('reach neither a concurrent save nor, with `only`, another row', async () => {
    const [first, second] = [
      { vendor, total: 2000 },
      { vendor, total: 3000 },
    ];
    const both = db.transaction((inner) =>
      Promise.all([
        as(manager, () => inner.save(Order, first), { override }),
        as(manager, () => inner.save(Order, second)),
      ]),
    );
    expect(await rulesOf(both)).toEqual(['cap']);
    expect(await rulesOf(as(manager, () => orders.save([first, second]), { override, only: first }))).toEqual(['cap']);
    expect(
      askedAt('before_commit')
        .filter((each) => each.override)
        .map(({ record }) => record.total),
    ).toEqual(['2000.00', '2000.00']);
    expect(await rows()).toEqual([]);
  });

  it('carry an approval, which holds although the key is generated anew', async () => {
    const { approvalId } = (await save({ vendor, remark: 'rush' }).catch((error) => error)).decision;
    await new BylawClient({ url: bylaw.url, token: bylaw.token(manager) }).vote(approvalId, { vote: 'approve' });
    await save({ vendor, remark: 'rush' }, { approvalId });
    expect(await rulesOf(save({ vendor, remark: 'rush' }, { approvalId }))).toEqual(['rush']);
    expect(await rows()).toHaveLength(1);
  });

  it('must name an actor', () => expect(orders.save({ vendor })).rejects.toThrow('no actor'));
});

describe('transactions', () => {
  const inTransaction = (work) => as(clerk, () => db.transaction(work));
  const ignore = () => undefined;

  it('do not commit a refusal that was caught', async () => {
    const runner = db.createQueryRunner();
    await runner.startTransaction();
    await as(clerk, () => runner.manager.save(Order, { vendor, total: 2000 })).catch(ignore);
    await expect(runner.commitTransaction()).rejects.toBeInstanceOf(BylawDeniedError);
    await runner.query('COMMIT');
    await runner.release();
    expect(await rows()).toEqual([]);
  });

  it('announce only at the end, and only what a savepoint kept', async () => {
    await inTransaction(async (outer) => {
      await outer.transaction((inner) => inner.save(Order, { vendor, total: 1 }));
      await outer
        .transaction((inner) =>
          inner.save(Order, [
            { vendor, total: 2 },
            { vendor, total: 2000 },
          ]),
        )
        .catch(ignore);
      await outer.save(Order, { vendor, total: 3 });
      expect(askedAt('after_commit')).toEqual([]);
    });
    expect(askedAt('after_commit').map(({ record }) => record.total)).toEqual(['1.00', '3.00']);
    expect(await rows()).toMatchObject([{ total: '1.00' }, { total: '3.00' }]);
  });

  it.each([
    ['by an error', () => Promise.reject(new Error('undo'))],
    ['by PostgreSQL, in answer to COMMIT', (inner) => inner.query('SELECT 1/0').catch(ignore)],
  ])('announce nothing when rolled back %s', async (_, spoil) => {
    await inTransaction((inner) => inner.save(Order, { vendor }).then(() => spoil(inner))).catch(ignore);
    expect([askedAt('before_commit').length, askedAt('after_commit'), await rows()]).toEqual([1, [], []]);
  });
});

describe('patches', () => {
  it('reach the row and the entity, and cause no further decision', async () => {
    const order = await save({ vendor });
    await save(Object.assign(order, { state: 'sent' }));
    const [{ vendorName, reviewedAt, version }] = await rows();
    expect([vendorName, reviewedAt.getFullYear() > 2000]).toEqual(['Acme', true]);
    expect(order).toMatchObject({ vendorName, reviewedAt, version });
    expect([askedAt('before_commit').length, askedAt('after_commit').length, failures]).toEqual([2, 2, []]);
  });

  it('of several saves of one row apply in order', async () => {
    const other = await db.manager.save(Vendor, { name: 'Zenith' });
    await as(clerk, () =>
      db.transaction(async (inner) =>
        inner.save(Order, { id: (await inner.save(Order, { vendor })).id, vendor: other }),
      ),
    );
    expect([await rows(), failures]).toMatchObject([[{ vendorName: 'Zenith' }], []]);
  });

  it('never overwrite a later save', async () => {
    onRequest = ({ checkpoint }) =>
      checkpoint === 'after_commit' && query(url, `UPDATE orders SET "vendorName" = 'Later'`);
    await save({ vendor });
    expect([await rows(), failures]).toMatchObject([
      [{ vendorName: 'Later' }],
      [{ message: expect.stringContaining('changed again') }],
    ]);
  });
});

describe('an outage', () => {
  const down = () => Promise.reject(new Error('down'));

  it('refuses the save, unless the client fails open', async () => {
    onRequest = down;
    await expect(save({ vendor })).rejects.toBeInstanceOf(BylawUnreachableError);
    const reported = [];
    attach({}, { whenUnreachable: 'allow', onFailOpen: ({ checkpoint }) => reported.push(checkpoint) });
    await save({ vendor });
    expect([(await rows()).length, reported]).toEqual([1, ['before_commit', 'after_commit']]);
  });

  it('after the commit is reported, and the save stands', async () => {
    onRequest = ({ checkpoint }) => checkpoint === 'after_commit' && down();
    await save({ vendor });
    expect([(await rows()).length, failures]).toEqual([1, [expect.any(BylawUnreachableError)]]);
  });
});

describe("TypeORM's other ways to write", () => {
  const total = 2000;
  const build = (m) => m.createQueryBuilder();
  const WAYS = {
    updateAll: ['cap', (m) => m.updateAll(Order, { total })],
    decrement: ['cap', (m, id) => m.decrement(Order, { id }, 'total', -total)],
    deleteAll: ['order.access', (m) => m.deleteAll(Order)],
    softDelete: ['order.access', (m, id) => m.softDelete(Order, id)],
    clear: ['order.access', (m) => m.clear(Order)],
    'a query builder, by table name': ['cap', (m) => build(m).update('orders').set({ total }).execute()],
    'a query builder, by schema and table': ['cap', (m) => build(m).update('public.orders').set({ total }).execute()],
    'an update inside a CTE': [
      'cap',
      (m) =>
        build(m)
          .addCommonTableExpression(build(m).update(Order).set({ total }).returning(['id']), 'changed')
          .select('*')
          .from('changed', 'changed')
          .getRawMany(),
    ],
    'a relation query builder': [
      'order.vendor_id.required',
      (m, id) => build(m).relation(Order, 'vendor').of(id).set(null),
    ],
    'a save of the inverse side': ['order.vendor_id.required', (m) => m.save(Vendor, { id: vendor.id, orders: [] })],
    'a save that sets the delete date': ['order.access', (m, id) => m.save(Order, { id, deletedAt: new Date() })],
    'listeners: false': ['cap', (m, id) => m.save(Order, { id, total }, { listeners: false })],
    'transaction: false': ['cap', (m, id) => m.save(Order, { id, total }, { transaction: false })],
    'callListeners(false)': ['cap', (m) => build(m).update(Order).set({ total }).callListeners(false).execute()],
    valuesFromSelect: [
      'order.vendor_id.required',
      (m) =>
        build(m)
          .insert()
          .into(Order, ['total', 'version'])
          .valuesFromSelect((q) => q.select('total').addSelect('version').from('orders', 'o'))
          .execute(),
    ],
  };

  it.each(Object.keys(WAYS))('are judged, in a transaction and outside: %s', async (name) => {
    const [rule, way] = WAYS[name];
    const { id } = await save({ vendor, total: 1 });
    const before = await rows();
    const write = (m) => as(clerk, () => way(m, id));
    expect(await rulesOf(write(db.manager))).toContain(rule);
    expect(await rulesOf(db.transaction((m) => write(m).catch(() => undefined)))).toContain(rule);
    expect(await rows()).toEqual(before);
  });

  it('give the results that they would without Bylaw', async () => {
    const writeAll = async () => {
      await query(url, 'TRUNCATE orders RESTART IDENTITY');
      const results = [
        await orders.insert([{ vendor }, { vendor }]),
        await orders.update(1, { total: 2 }),
        await orders.query('UPDATE orders SET total = $1 WHERE id = 2 RETURNING id, total', [3]),
        await orders.query('UPDATE orders SET total = 4 -- all of them'),
        await orders.softDelete(2),
        await orders.restore(2),
        await orders.delete({ total: 4 }),
      ];
      return JSON.parse(JSON.stringify(results, (key, value) => (key === 'updatedAt' ? undefined : value)));
    };
    expect(await as(manager, writeAll)).toEqual(await withBylaw({ ungoverned: true }, writeAll));
    expect(askedAt('before_commit').map(({ action }) => action[0])).toEqual([...'ccuuuududd']);
  });

  it('judge a soft delete that also changes the row as both', async () => {
    const { id } = await save({ vendor, total: 1 });
    expect(await rulesOf(as(manager, () => orders.update(id, { total, deletedAt: new Date() })))).toEqual(['cap']);
  });
});

describe('a write without an actor', () => {
  const total = 2000;
  const build = (m) => m.createQueryBuilder();
  const UNANNOUNCED = {
    'listeners: false': (m, id) => m.save(Order, { id, total }, { listeners: false }),
    'callListeners(false)': (m) => build(m).update(Order).set({ total }).callListeners(false).execute(),
    valuesFromSelect: (m) =>
      build(m)
        .insert()
        .into(Order, ['total', 'version'])
        .valuesFromSelect((q) => q.select('total').addSelect('version').from('orders', 'o'))
        .execute(),
    'ON DELETE CASCADE': (m) => m.remove(Vendor, { id: vendor.id }),
    'raw SQL in a request that names nobody': (m) =>
      as(
        () => undefined,
        () => m.query('UPDATE orders SET total = 2'),
      ),
  };
  let minutes = 0;
  afterEach(() => jest.restoreAllMocks());

  it.each(Object.keys(UNANNOUNCED))('passes with a warning, unless that is refused: %s', async (name) => {
    const { id } = await save({ vendor, total: 1 });
    const before = await rows();
    await attach({}, {}, { unjudgedWrites: 'refuse' }).ready;
    await expect(UNANNOUNCED[name](db.manager, id)).rejects.toThrow('no actor');
    expect(await rows()).toEqual(before);

    await attach().ready;
    // Each warning is given once a minute.
    jest.spyOn(performance, 'now').mockReturnValue(performance.now() + 120_000 * ++minutes);
    const warning = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
    await UNANNOUNCED[name](db.manager, id);
    expect(await rows()).not.toEqual(before);
    expect(warning).toHaveBeenCalledWith(expect.stringContaining('without an actor'), 'BylawWarning');
  });

  it.each([
    ['save', (m, id) => m.save(Order, { id, total })],
    ['remove', (m, id) => m.remove(Order, { id })],
    ['softRemove', (m, id) => m.softRemove(Order, { id })],
    ['insert', (m) => m.insert(Order, { vendor })],
    ['update', (m, id) => m.update(Order, id, { total })],
    ['a save of the inverse side', (m) => m.save(Vendor, { id: vendor.id, orders: [] })],
  ])('is refused where the listeners hear of it: %s', async (_, way) => {
    const { id } = await save({ vendor, total: 1 });
    await expect(way(db.manager, id)).rejects.toThrow('no actor');
  });
});

describe('attach', () => {
  it('names at once what the entity class lacks', () => {
    expect(() => attach({ fields: { note: 'remakr' } })).toThrow(
      'Order has no column or one-to-many relation "remakr"',
    );
    expect(() => attach({ relations: ['seller'] })).toThrow('Order has no relation "seller"');
  });

  it('may be called again for other entities', async () => {
    const client = new BylawClient({ url: bylaw.url, token: bylaw.token() });
    await BylawSubscriber.attach(db, client, { entities: [{ target: Vendor, entity: 'vendor' }] }).ready;
    expect(await rulesOf(save({ vendor, total: 2000 }))).toEqual(['cap']);
    await expect(db.manager.save(Vendor, { name: 'Zenith' })).rejects.toThrow('no actor');
  });
});
