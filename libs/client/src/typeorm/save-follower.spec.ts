import { DataSource, EntitySchema } from 'typeorm';
import { describeWith, person, startBylaw } from '#testing';
import { BylawClient } from '../index.js';
import { BylawSubscriber, BylawUnjudgedError, withBylaw } from './index.js';
import { startMariaDb } from './test/mariadb.js';

const MODEL = `
entity: vendor
fields: { name: text }
---
entity: order
fields:
  vendor_id: { type: fk, to: vendor }
  total: decimal
  code: text
  vendor_name: { type: text, denormalised: { source: vendor.name } }
governance:
  access: { delete: [manager] }
  fields: { code: { immutable: true } }
  overrides: { allowed_roles: [manager] }
  rules:
    - { id: cap, scope: action, trigger: before_commit, when: total >= 1000, on_unknown: skip, outcome: block, message: Too much. }
    - { id: banned, scope: action, trigger: before_commit, when: "vendor.name == 'Banned'", outcome: block, message: No. }
`;

const id = { type: 'int', primary: true, generated: true } as const;
const Vendor = new EntitySchema({
  name: 'Vendor',
  columns: { id, name: { type: 'text' } },
  relations: { orders: { type: 'one-to-many', target: 'Order', inverseSide: 'vendor' } },
});
const Order = new EntitySchema({
  name: 'Order',
  tableName: 'orders',
  columns: {
    id,
    total: { type: 'decimal', precision: 12, scale: 2, nullable: true },
    code: { type: 'varchar', length: 10, nullable: true, unique: true },
    vendorName: { type: 'text', nullable: true },
    deletedAt: { type: 'datetime', deleteDate: true, nullable: true },
  },
  relations: { vendor: { type: 'many-to-one', target: 'Vendor', inverseSide: 'orders', cascade: ['insert'] } },
});

describeWith('mariadb', 'on MariaDB', () => {
  const [clerk, manager] = [person('ana'), person('max', 'manager')];
  let db, orders, client;
  const as = (actor, work, terms = {}) => withBylaw({ actor, ...terms }, work);
  const save = (order) => as(clerk, () => orders.save(order));
  const totals = async () => (await db.query('SELECT total FROM orders ORDER BY id')).map(({ total }) => total);
  const rulesOf = (saving) =>
    saving.then(
      () => [],
      (error) => error.decision?.findings.map(({ rule }) => rule) ?? error,
    );
  const ignore = () => undefined;

  beforeAll(async () => {
    const [bylaw, url] = await Promise.all([startBylaw(), startMariaDb()]);
    await bylaw.publish(MODEL);
    db = await new DataSource({ type: 'mariadb', url, entities: [Vendor, Order], synchronize: true }).initialize();
    orders = db.getRepository(Order);
    client = new BylawClient({ url: bylaw.url, token: bylaw.token(person('shop', 'bylaw:service')) });
    BylawSubscriber.attach(db, client, { entities: [{ target: Order, entity: 'order', relations: ['vendor'] }] });
  });
  afterAll(() => db.destroy());
  beforeEach(() => db.query('DELETE FROM orders'));

  it('judges a new row as it is stored, with its related row, and saves its patches', async () => {
    expect(await rulesOf(save({ total: '999.999' }))).toEqual(['cap']);
    expect(await rulesOf(save({ total: 1, vendor: { name: 'Banned' } }))).toEqual(['banned']);
    expect(await save({ total: 5, vendor: { name: 'Acme' } })).toMatchObject({ vendorName: 'Acme' });
    expect(await orders.find()).toMatchObject([{ total: '5.00', vendorName: 'Acme' }]);
    await expect(orders.save({ total: 1 })).rejects.toThrow('no actor');
  });

  it('compares a partial save with the stored row', async () => {
    const { id } = await save({ total: 5, code: 'A' });
    expect(await rulesOf(save({ id, code: 'B' }))).toEqual(['order.code.immutable']);
    await save({ id, total: 6 });
    expect(await orders.find()).toMatchObject([{ total: '6.00', code: 'A' }]);
  });

  it.each(['remove', 'softRemove'])('judges %s() as a delete, which may be tried again', async (method) => {
    const order = await save({ total: 1 });
    expect(await rulesOf(as(clerk, () => orders[method](order)))).toEqual(['order.access']);
    await as(manager, () => orders[method](order));
    expect(await orders.count()).toBe(0);
  });

  it('judges recover() as an update', async () => {
    const order = await save({ total: 1 });
    await as(manager, () => orders.softRemove(order));
    await db.query('UPDATE orders SET total = 2000');
    expect(await rulesOf(as(clerk, () => orders.recover(order)))).toEqual(['cap']);
  });

  it('gives the terms to the one object that they are for', async () => {
    const [first, second, override] = [{ total: 2000 }, { total: 3000 }, { rules: ['cap'], reason: 'Agreed' }];
    expect(await rulesOf(as(manager, () => orders.save([first, second]), { override, only: first }))).toEqual(['cap']);
    const third = { total: 4000 };
    await as(manager, () => orders.save([third, { total: 1 }]), { override, only: third });
    await withBylaw({ ungoverned: true }, () => orders.insert({ total: 5000 }));
    expect(await totals()).toEqual(['4000.00', '1.00', '5000.00']);
  });

  it('commits no refusal that was caught, unless a savepoint undid it', async () => {
    const inTransaction = (work) => as(clerk, () => db.transaction(work));
    expect(await rulesOf(inTransaction((inner) => inner.save(Order, { total: 2000 }).catch(ignore)))).toEqual(['cap']);
    await inTransaction(async (outer) => {
      await outer.transaction((inner) => inner.save(Order, { total: 1 }));
      await outer.transaction((inner) => inner.save(Order, [{ total: 2 }, { total: 2000 }])).catch(ignore);
      await outer.save(Order, { total: 3 });
    });
    expect(await totals()).toEqual(['1.00', '3.00']);
  });

  it('commits no row of a save that broke off', async () => {
    const clashing = [{ total: 2000, code: 'A' }, { code: 'A' }];
    const saving = as(clerk, () => db.transaction((inner) => inner.save(Order, clashing).catch(ignore)));
    await expect(saving).rejects.toBeInstanceOf(BylawUnjudgedError);
    expect(await totals()).toEqual([]);
  });

  it.each([
    ['insert', (m) => m.insert(Order, { total: 2 })],
    ['update', (m, { id }) => m.update(Order, id, { total: 2 })],
    ['delete', (m, { id }) => m.delete(Order, id)],
    ['softDelete', (m, { id }) => m.softDelete(Order, id)],
    ['a save of the inverse side', (m, { vendor }) => m.save(Vendor, { id: vendor.id, orders: [] })],
  ])('refuses what does not name its rows: %s', async (_, way) => {
    const order = await save({ total: 1, vendor: { name: 'Acme' } });
    const write = (m) => as(manager, () => way(m, order));
    await expect(write(db.manager)).rejects.toBeInstanceOf(BylawUnjudgedError);
    await expect(db.transaction((m) => write(m).catch(ignore))).rejects.toBeInstanceOf(BylawUnjudgedError);
    expect(await totals()).toEqual(['1.00']);
  });

  it('refuses to follow lines, whose own writes it would not see', () => {
    const entities = [{ target: Vendor, entity: 'vendor', fields: { orders: 'orders' } }];
    expect(() => BylawSubscriber.attach(db, client, { entities })).toThrow('PostgreSQL only');
  });
});
