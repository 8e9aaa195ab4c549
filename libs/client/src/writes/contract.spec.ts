import { jest } from '@jest/globals';
import pg from 'pg';
import { createDatabase, person, startBylaw, until } from '#testing';
import { BylawClient, BylawDeniedError, BylawError, BylawUnreachableError } from '../index.js';
import { bylawExtension, withBylaw } from '../prisma/index.js';
import { plainPrisma, prismaShop } from './test/prisma-shop.js';
import { GOVERNED, MODEL, TABLES } from './test/shop.js';
import { typeormShop } from './test/typeorm-shop.js';
import { BylawUnjudgedError } from './unjudged.js';

const [clerk, manager] = [person('ana'), person('max', 'manager')];
const [ACME, ON_HOLD] = [1, 2];
const ignore = () => undefined;
let bylaw, url, pool, client, asked, onRequest;
let minutes = 0;

const as = (actor, work, terms = {}) => withBylaw({ actor, ...terms }, work);
const sql = async (text) => (await pool.query(text)).rows;
const orders = () => sql('SELECT * FROM orders ORDER BY id');
const everything = () => Promise.all(['vendors', 'orders', 'lines'].map((name) => sql(`TABLE ${name} ORDER BY id`)));
const askedAt = (checkpoint) => asked.filter((question) => question.checkpoint === checkpoint);
const judged = () => askedAt('before_commit').map(({ action, record }) => `${action} ${record.number}`);
const errorOf = (writing) => writing.then(ignore, (error) => error);

async function rulesOf(writing) {
  const error = await errorOf(writing);
  if (error && !(error instanceof BylawDeniedError)) throw error;
  return error?.reasons.map(({ rule }) => rule) ?? [];
}

/** Holds a transaction open until a write waits for it, and then commits. */
async function racing(statements, write) {
  const other = await pool.connect();
  await other.query(`BEGIN; ${statements}`);
  const outcome = rulesOf(as(clerk, write));
  const waiting = `SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND datname = current_database()`;
  await until('the write to wait', async () => (await sql(waiting)).length > 0);
  await other.query('COMMIT');
  other.release();
  return outcome;
}

beforeAll(async () => {
  [bylaw, { url }] = await Promise.all([startBylaw(), createDatabase()]);
  await bylaw.publish(MODEL);
  pool = new pg.Pool({ connectionString: url });
  await sql(TABLES);
  const spy = async (target, init) => {
    const question = JSON.parse(init.body ?? '{}');
    if (init.body) asked.push(question);
    await onRequest?.(question);
    return fetch(target, init);
  };
  const token = bylaw.token(person('shop', 'bylaw:service'));
  client = new BylawClient({ url: bylaw.url, token, fetch: spy, retries: 0 });
});
afterAll(() => pool.end());
beforeEach(async () => {
  [asked, onRequest] = [[], undefined];
  await sql(`
    DELETE FROM lines; DELETE FROM orders; DELETE FROM vendors;
    SELECT setval(name || '_id_seq', 10) FROM unnest('{vendors, orders, lines}'::text[]) name;
    INSERT INTO vendors (id, name, credit_status) VALUES (1, 'Acme', 'good'), (2, 'Zenith', 'hold');
    INSERT INTO orders (id, number, total, status, vendor_id, vendor_name)
      VALUES (1, 'draft', 5, 'draft', 1, 'Acme'), (2, 'sent', 5, 'sent', 1, 'Acme');
    INSERT INTO lines (id, order_id, unit_price) VALUES (1, 1, 5), (2, 2, 5)`);
});

describe.each([
  ['TypeORM 1', typeormShop('typeorm')],
  ['TypeORM 0.3', typeormShop('typeorm-0.3')],
  ['Prisma 7', prismaShop],
])('%s', (_name, open) => {
  let shop;
  const opened = [];
  async function openWith(options) {
    opened.push(await open(url, client, options));
    return opened.at(-1);
  }
  beforeAll(async () => {
    shop = await open(url, client, {});
    await shop.ready;
  });
  afterEach(() => Promise.all(opened.splice(0).map((each) => each.close())));
  afterAll(() => shop.close());

  /** Each write with an amount: the rule that refuses 1000, and what is judged for 7. */
  const WRITES = {
    'a create': ['cap', ['create new'], (w, total) => w.create({ number: 'new', total })],
    'a create of many': [
      'cap',
      ['create a', 'create b'],
      (w, total) => w.createMany([{ number: 'a' }, { number: 'b', total }]),
    ],
    'a nested create': ['cap', ['create new'], (w, total) => w.createWithVendor({ number: 'new', total }, 'Nova')],
    'a create with its lines': [
      'lines-add-up',
      ['create new'],
      (w, price) => w.createWithLines({ number: 'new', note: 'itemised', total: 10 }, [3, price]),
    ],
    'an update': ['cap', ['update draft'], (w, total) => w.update('draft', { total })],
    'an update by criteria': ['cap', ['update draft'], (w, total) => w.updateWhere({ status: 'draft' }, { total })],
    'an increment': ['cap', ['update draft'], (w, by) => w.increment('draft', by)],
    'an upsert that inserts': ['cap', ['create new'], (w, total) => w.upsert({ number: 'new', total })],
    'an upsert that updates': ['cap', ['update draft'], (w, total) => w.upsert({ number: 'draft', total })],
    'an update of the key': ['cap', ['update draft'], (w, total) => w.update('draft', { id: 9, total })],
    'raw SQL': [
      'cap',
      ['update draft'],
      (w, total) => w.raw(`/* ; */ update PUBLIC."orders" o set total = $2 where o.number = $1;`, 'draft', total),
    ],
    'raw SQL with a join': [
      'cap',
      ['update draft'],
      (w, total) =>
        w.raw(
          `WITH wanted AS (SELECT $1::text AS status)
           UPDATE orders SET note = CASE WHEN note IS DISTINCT FROM 'x' THEN 'where; returning' END, total = $2
           FROM wanted, vendors v WHERE v.id = vendor_id AND orders.status = wanted.status OR false`,
          'draft',
          total,
        ),
    ],
    'an update inside WITH': [
      'cap',
      ['update draft'],
      (w, total) => w.raw(`WITH u AS (UPDATE orders SET total = $1 WHERE id = 1 RETURNING id) SELECT * FROM u`, total),
    ],
    'an upsert of old and new rows': [
      'cap',
      ['update draft', 'create new'],
      (w, total) =>
        w.raw(
          `INSERT INTO orders AS o (number, total) VALUES ('new', 1), ('draft', $1), ('sent', 9)
           ON CONFLICT (number) DO UPDATE SET total = excluded.total WHERE o.status = 'draft'`,
          total,
        ),
    ],
    'a script': [
      'cap',
      ['update sent', 'update draft'],
      (w, total) =>
        w.raw(`UPDATE orders SET note = $$a;b$$ WHERE id = 2; UPDATE orders SET total = ${total} WHERE id = 1`),
    ],
  };

  describe.each(Object.entries(WRITES))('%s', (_write, [rule, expected, write]) => {
    it('is judged, and saved only if it is allowed', async () => {
      const before = await everything();
      expect(await rulesOf(as(clerk, () => write(shop, 1000)))).toEqual([rule]);
      const caught = shop.transaction((inner) => as(clerk, () => write(inner, 1000)).catch(ignore));
      expect(await rulesOf(caught)).toEqual([rule]);
      expect([await everything(), askedAt('after_commit')]).toEqual([before, []]);

      asked = [];
      await as(clerk, () => write(shop, 7));
      expect(judged()).toEqual(expected);
      expect(askedAt('after_commit')).toHaveLength(expected.length);
      expect(await everything()).not.toEqual(before);
    });
  });

  it.each([
    ['a delete', ['delete draft'], () => shop.delete('draft')],
    ['a soft delete', ['delete draft'], () => shop.update('draft', { deletedAt: new Date() })],
    ['ON DELETE CASCADE', ['delete draft', 'delete sent'], () => shop.deleteVendor(ACME)],
    ['TRUNCATE', ['delete draft', 'delete sent'], () => shop.raw('TRUNCATE vendors CASCADE')],
    ['a delete inside WITH', ['delete sent'], () => shop.raw('WITH d AS (DELETE FROM orders WHERE id = 2) SELECT 1')],
  ])('judges %s, with the lines and the related row', async (_way, expected, write) => {
    const before = await everything();
    expect(await rulesOf(as(clerk, write))).toEqual(['order.access']);
    expect(await everything()).toEqual(before);
    asked = [];
    await as(manager, write);
    expect(judged().sort()).toEqual(expected);
    expect(asked[0]).toMatchObject({ previous: { lines: [{ unit_price: 5 }] }, context: { vendor: { name: 'Acme' } } });
  });

  it("judges a row that is moved from its parent's side, or by a cascaded key", async () => {
    expect(await rulesOf(as(clerk, () => shop.addToVendor(ON_HOLD, 'draft')))).toEqual(['held']);
    asked = [];
    await as(clerk, () => shop.raw('UPDATE vendors SET id = 7 WHERE id = 1'));
    expect(askedAt('before_commit').map(({ previous, record }) => [previous.vendor_id, record.vendor_id])).toEqual([
      [1, 7],
      [1, 7],
    ]);
  });

  it('judges a change to lines as one to their order', async () => {
    await as(clerk, () => shop.addLine('draft', 2));
    expect(askedAt('before_commit')).toMatchObject([
      { previous: { lines: [{ unit_price: 5 }] }, record: { lines: [{ unit_price: 5 }, { unit_price: 2 }] } },
    ]);
    for (const write of [
      () => shop.addLine('sent', 2),
      () => shop.updateLines({ unitPrice: 6 }),
      () => shop.raw('UPDATE lines SET order_id = 2 WHERE id = 1'),
      () => shop.raw('DELETE FROM lines WHERE id = 2'),
      () => shop.raw('TRUNCATE lines'),
    ]) {
      expect(await rulesOf(as(clerk, write))).toEqual(['order.lines.editable_in']);
    }
  });

  it('sends what the model declares or reads, as the database holds it, and nothing else', async () => {
    const values = {
      total: '1.005',
      units: 2n ** 53n + 1n,
      details: { a: [1] },
      placedAt: new Date(0),
      vendorId: ACME,
    };
    await as(clerk, () =>
      shop.createWithLines({ number: "o'\\", dueOn: new Date('2026-03-01T12:00Z'), ...values, units: 3 }, [4]),
    );
    const [{ record, context }] = asked;
    expect({ ...record, placed_at: Date.parse(record.placed_at) }).toEqual({
      ...{ number: "o'\\", vendor_id: ACME, total: '1.01', status: 'draft', note: null, vendor_name: null },
      ...{ due_on: '2026-03-01', placed_at: 0, units: 3, details: { a: [1] }, lines: [{ unit_price: 4 }] },
    });
    expect(context).toEqual({ vendor: { id: ACME, name: 'Acme', credit_status: 'good' } });
    await errorOf(as(clerk, () => shop.update('draft', { units: values.units })));
    expect(asked.at(-1).record.units).toBe('9007199254740993');
  });

  it('saves patches after the commit', async () => {
    await as(clerk, () => shop.transaction((inner) => inner.create({ number: 'new', vendorId: ACME })));
    expect((await orders()).at(-1)).toMatchObject({ number: 'new', vendor_name: 'Acme' });
    expect(asked).toHaveLength(2);
  });

  describe('beside other transactions', () => {
    it('takes `previous` from an update that commits first', async () => {
      const send = `UPDATE orders SET status = 'sent' WHERE id = 1`;
      expect(await racing(send, () => shop.update('draft', { total: 6 }))).toEqual(['order.total.editable_in']);
    });

    it('judges an upsert as an update of a row that is inserted first', async () => {
      const insert = `INSERT INTO orders (number, status) VALUES ('new', 'sent')`;
      expect(await racing(insert, () => shop.upsert({ number: 'new', total: 6 }))).toEqual(['order.total.editable_in']);
    });

    it('changes no row that came to match after the rows were read', async () => {
      const statements = `UPDATE orders SET note = 'x' WHERE id = 1; INSERT INTO orders (number, total) VALUES ('late', 999)`;
      await racing(statements, () => shop.raw(`UPDATE orders SET total = total + 1 WHERE status = 'draft'`));
      expect((await orders()).map(({ total }) => total)).toEqual(['6.00', '5.00', '999.00']);
      expect(judged()).toEqual(['update draft']);
    });

    it("keeps each write to its own caller's terms", async () => {
      let arrived = 0;
      let release;
      const together = new Promise((resolve) => (release = resolve));
      const write = (actor, terms?) =>
        shop.transaction(async (inner) => {
          if (++arrived === 3) release();
          await together;
          return as(actor, () => inner.create({ number: actor.id, total: 2000 }), terms);
        });
      const override = { rules: ['cap'], reason: 'Agreed' };
      const outcomes = await Promise.all(
        [write(person('job'), { ungoverned: true }), write(manager, { override }), write(clerk)].map(rulesOf),
      );
      expect(outcomes).toEqual([[], [], ['cap']]);
      expect(asked.filter(({ actor, record }) => actor.id !== record.number)).toEqual([]);
    });
  });

  describe('in a transaction', () => {
    it('judges each step of a row', async () => {
      await as(clerk, () =>
        shop.transaction(async (inner) => {
          await inner.update('draft', { status: 'sent' });
          await inner.update('draft', { status: 'paid' });
        }),
      );
      expect(askedAt('before_commit').map(({ previous }) => previous.status)).toEqual(['draft', 'sent']);
    });

    it('goes on after a refusal in a savepoint, and announces only what is kept', async () => {
      await as(clerk, () =>
        shop.transaction(async (outer) => {
          await outer.transaction((inner) => inner.create({ number: 'a' }));
          await outer
            .transaction((inner) => inner.createMany([{ number: 'b' }, { number: 'c', total: 1000 }]))
            .catch(ignore);
          await outer.create({ number: 'd' });
          expect(askedAt('after_commit')).toEqual([]);
        }),
      );
      expect(askedAt('after_commit').map(({ record }) => record.number)).toEqual(['a', 'd']);
      expect((await orders()).map(({ number }) => number)).toEqual(['draft', 'sent', 'a', 'd']);
    });

    it.each([
      ['by an error', () => Promise.reject(new Error('undo'))],
      ['by PostgreSQL, in answer to COMMIT', (inner) => inner.raw('SELECT 1/0').catch(ignore)],
    ])('announces nothing that is rolled back %s', async (_how, spoil) => {
      await errorOf(
        as(clerk, () => shop.transaction((inner) => inner.create({ number: 'a' }).then(() => spoil(inner)))),
      );
      expect([judged(), askedAt('after_commit'), (await orders()).length]).toEqual([['create a'], [], 2]);
    });
  });

  it("passes on the database's errors and Bylaw's as they are", async () => {
    const duplicate = await errorOf(as(clerk, () => shop.create({ number: 'draft' })));
    expect(['23505', 'P2002']).toContain(duplicate.code);
    const override = { rules: ['cap'], reason: 'Please' };
    const forbidden = await errorOf(as(clerk, () => shop.update('draft', { total: 1000 }), { override }));
    expect([forbidden instanceof BylawError, forbidden.status]).toEqual([true, 403]);
    onRequest = () => Promise.reject(new Error('down'));
    expect(await errorOf(as(clerk, () => shop.delete('draft')))).toBeInstanceOf(BylawUnreachableError);
    expect((await orders()).map(({ total }) => total)).toEqual(['5.00', '5.00']);
  });

  it.each([
    ['the function raise_totals()', 'SELECT 1 FROM raise_totals()'],
    ['DO', 'DO $$ BEGIN UPDATE orders SET total = 5000; END $$'],
    ['DO', 'DO $$ BEGIN TRUNCATE orders CASCADE; END $$'],
    ['MERGE', 'MERGE INTO orders USING vendors v ON v.id = vendor_id WHEN MATCHED THEN UPDATE SET total = 5000'],
    ['EXPLAIN', 'EXPLAIN ANALYZE UPDATE orders SET total = 5000'],
    ['the view, partition or rule of "open_orders"', 'UPDATE open_orders SET total = 5000'],
    ['the view, partition or rule of "orders"', 'UPDATE api.orders SET total = 5000'],
    ['the view, partition or rule of "late"', 'CREATE TEMP VIEW late AS TABLE orders; UPDATE late SET total = 5000'],
    ['CREATE TABLE AS', 'CREATE TEMP TABLE raised ON COMMIT DROP AS SELECT 1 FROM raise_totals()'],
    ['a key inside WITH', 'WITH u AS (UPDATE lines SET id = 50, order_id = 2 WHERE id = 1) SELECT 1'],
    ['an INSERT inside WITH', `WITH i AS (INSERT INTO orders (number) VALUES ('new')) SELECT 1`],
    [
      'another write',
      'WITH d AS (DELETE FROM visits RETURNING id) UPDATE orders SET total = 5000 WHERE id NOT IN (TABLE d)',
    ],
    ['the keys of several rows', 'UPDATE orders SET id = id + 100'],
  ])('refuses rows that cannot be known, and names the cause: %s', async (cause, statement) => {
    const before = await everything();
    const error = await errorOf(as(manager, () => shop.raw(statement)));
    expect([error instanceof BylawUnjudgedError, error.message]).toEqual([true, expect.stringContaining(cause)]);
    expect(await everything()).toEqual(before);
  });

  it.each([
    [
      'a rule on a governed table',
      'CREATE RULE also AS ON UPDATE TO lines DO ALSO UPDATE orders SET total = 5000 WHERE id = 2',
      `UPDATE lines SET remark = 'x' WHERE id = 1`,
      'DROP RULE also ON lines',
    ],
    [
      'TRUNCATE of a part of one',
      `CREATE TABLE old_orders () INHERITS (orders); INSERT INTO old_orders (number) VALUES ('old')`,
      'TRUNCATE old_orders',
      'DROP TABLE old_orders',
    ],
  ])('refuses the rows that are changed by %s', async (_way, setUp, statement, cleanUp) => {
    await withBylaw({ ungoverned: true }, () => shop.raw(setUp));
    try {
      const before = await everything();
      await expect(as(manager, () => shop.raw(statement))).rejects.toThrow('the view, partition or rule of');
      expect(await everything()).toEqual(before);
      await as(clerk, () => shop.update('draft', { note: 'still judged' }));
    } finally {
      await shop.raw(cleanUp);
    }
  });

  it('leaves alone what changes no governed row', async () => {
    await as(clerk, async () => {
      await shop.raw('CREATE TEMP TABLE copied AS TABLE orders; TRUNCATE copied, visits; DROP TABLE copied');
      await shop.raw(`DO $$ BEGIN INSERT INTO visits (page) VALUES ('orders'); END $$`);
      await shop.raw(`UPDATE vendors SET name = 'UPDATE orders' WHERE id = 2`);
      await shop.deleteVendor(ON_HOLD);
      expect(await shop.updateWhere({ status: 'paid' }, { total: 5000 })).toBe(0);
    });
    await withBylaw({ ungoverned: true }, () => shop.update('sent', { total: 5000 }));
    expect([asked, (await orders())[1].total]).toEqual([[], '5000.00']);
  });

  it('bounds the rows that a statement finds by criteria', async () => {
    const bounded = await openWith({ maxRows: 12 });
    const drafts = (count) => Array.from({ length: count }, (_, index) => ({ number: `${count}-${index}`, note: 'x' }));
    await as(clerk, () => bounded.createMany(drafts(11)));
    expect(await as(clerk, () => bounded.updateWhere({ status: 'draft' }, { total: 1 }))).toBe(12);
    await as(clerk, () => bounded.createMany(drafts(13)));
    expect(judged()).toHaveLength(11 + 12 + 13);
    await expect(as(clerk, () => bounded.updateWhere({ status: 'draft' }, { total: 2 }))).rejects.toThrow(
      'more than 12 rows of "orders"',
    );
    expect(await sql('SELECT FROM orders WHERE total = 2')).toEqual([]);

    await sql('UPDATE orders SET vendor_id = 1');
    await as(clerk, () => bounded.raw('UPDATE vendors SET id = 1 WHERE id = 1'));
    await expect(as(clerk, () => bounded.raw('UPDATE vendors SET id = 7 WHERE id = 1'))).rejects.toThrow('maxRows');
    await expect(as(manager, () => bounded.deleteVendor(ACME))).rejects.toThrow('more than 12 rows');
  });

  describe('what is not judged', () => {
    let warning;
    beforeEach(() => {
      warning = jest.spyOn(process, 'emitWarning').mockImplementation(ignore);
      // Each warning is given once a minute.
      const later = performance.now() + 60_000 * ++minutes;
      jest.spyOn(performance, 'now').mockReturnValue(later);
    });
    afterEach(() => jest.restoreAllMocks());

    it('is raw SQL without an actor, with a warning, unless that is refused', async () => {
      await expect(shop.update('draft', { total: 6 })).rejects.toThrow('no actor');
      const strict = await openWith({ unjudgedWrites: 'refuse' });
      await expect(strict.raw('UPDATE orders SET total = 7')).rejects.toThrow('no actor');
      await shop.raw('UPDATE orders SET total = total + 1000');
      expect((await orders())[0].total).toBe('1005.00');
      expect(warning).toHaveBeenCalledWith(expect.stringContaining('raw SQL without an actor'), 'BylawWarning');
    });

    it('is what a trigger writes, with a warning, unless that is refused', async () => {
      await shop.raw(`
        CREATE FUNCTION on_visit() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM raise_totals(); RETURN NULL; END';
        CREATE TRIGGER on_visit AFTER INSERT ON visits EXECUTE FUNCTION on_visit()`);
      const visit = (to) => as(clerk, () => to.raw('INSERT INTO visits DEFAULT VALUES'));
      try {
        await expect(visit(await openWith({ unjudgedWrites: 'refuse' }))).rejects.toThrow('a database trigger made it');
        expect((await orders())[0].total).toBe('5.00');
        await visit(shop);
        expect(warning).toHaveBeenCalledWith(expect.stringContaining('a database trigger made it'), 'BylawWarning');
      } finally {
        await shop.raw('DROP FUNCTION on_visit CASCADE');
      }
    });
  });

  describe('in shadow', () => {
    let reported;
    const onWouldRefuse = (error) => reported.push(error.reasons?.[0].rule ?? error.message);
    beforeEach(() => void (reported = []));

    async function writeBadly(to) {
      await as(clerk, () => to.update('draft', { total: 1000 }));
      await to.create({ number: 'nobody' });
      await as(clerk, () =>
        to.updateWhere({ status: 'draft' }, { note: 'many' }).then(() => to.raw('UPDATE orders SET units = 1')),
      );
      await as(clerk, () => to.transaction((inner) => inner.raw('SELECT 1 FROM raise_totals()')));
      onRequest = () => Promise.reject(new Error('down'));
      await as(clerk, () => to.delete('sent'));
      onRequest = undefined;
      expect(await orders()).toMatchObject([
        { number: 'draft', total: '5000.00', note: 'many', units: '1' },
        { number: 'nobody', total: '5000.00', note: 'many', units: '1' },
      ]);
      const causes = ['cap', 'no actor', 'cap', 'more than 2 rows', 'raise_totals()', 'cannot be reached'];
      expect(reported).toEqual(causes.map((cause) => expect.stringContaining(cause)));
    }

    it('by its own option refuses nothing, and reports what it would have', async () => {
      await writeBadly(await openWith({ mode: 'shadow', maxRows: 2, onWouldRefuse }));
      expect(askedAt('after_commit')).toEqual([]);
    });

    it("by the model's word does the same, until the model says otherwise", async () => {
      await bylaw.publish(MODEL.replace('governance:', 'governance:\n  mode: shadow'));
      const watched = await openWith({ maxRows: 2, onWouldRefuse });
      try {
        await writeBadly(watched);
      } finally {
        await bylaw.publish(MODEL);
      }
      await expect(watched.create({ number: 'late' })).rejects.toThrow('no actor');
    });
  });

  it('checks the entities and their columns at once', async () => {
    jest.spyOn(process, 'emitWarning').mockImplementation(ignore);
    await expect((await openWith({ governed: { entity: 'ordre' } })).ready).rejects.toThrow('no such entity');
    await expect((await openWith({ governed: { fields: {} } })).ready).rejects.toThrow(
      /no column for the field "lines".*\{ lines: 'lines' \}/,
    );
    jest.restoreAllMocks();
  });
});

describe('Prisma alone', () => {
  let shop, prisma;
  beforeAll(async () => ({ prisma } = shop = await prismaShop(url, client, { governed: {} })));
  afterAll(() => shop.close());
  const setStatus = (status) => prisma.order.update({ where: { id: 1 }, data: { status } });

  it('judges each call of a list, and saves all or none', async () => {
    const tooMuch = prisma.order.create({ data: { number: 'new', total: 1000 } });
    expect(await rulesOf(as(clerk, () => prisma.$transaction([setStatus('sent'), tooMuch])))).toEqual(['cap']);
    await prisma.$transaction([as(clerk, () => setStatus('sent')), as(clerk, () => setStatus('paid'))]);
    expect((await orders()).map(({ status }) => status)).toEqual(['paid', 'sent']);
  });

  it('refuses a list whose calls have different terms', async () => {
    const calls = [withBylaw({ ungoverned: true }, () => setStatus('sent')), as(clerk, () => setStatus('draft'))];
    await expect(prisma.$transaction(calls)).rejects.toThrow('share one withBylaw()');
    expect((await orders())[0].status).toBe('draft');
  });

  it('judges the calls that return rows, and those nested in an update', async () => {
    const data = { total: 1000 };
    const nested = (orders) => () => prisma.vendor.update({ where: { id: ACME }, data: { orders } });
    for (const write of [
      () => prisma.order.createManyAndReturn({ data: [{ number: 'new', ...data }], skipDuplicates: true }),
      () => prisma.order.updateManyAndReturn({ where: { vendor: { name: 'Acme' }, id: 1 }, data, limit: 1 }),
      () => prisma.$queryRaw`UPDATE orders SET total = ${1000} WHERE id = 1 RETURNING id`,
      nested({ updateMany: { where: { status: 'draft' }, data } }),
      nested({ upsert: { where: { id: 1 }, create: { number: 'new' }, update: data } }),
      nested({ connectOrCreate: { where: { number: 'new' }, create: { number: 'new', ...data } } }),
    ]) {
      expect(await rulesOf(as(clerk, write))).toEqual(['cap']);
    }
    const returning = () => prisma.order.updateManyAndReturn({ data: { note: 'x' }, select: { id: true } });
    expect(await as(clerk, returning)).toEqual([{ id: 1 }, { id: 2 }]);
  });

  it('governs a client that has connected already, and reads facts in its transaction', async () => {
    const connected = await plainPrisma(url);
    await connected.order.count();
    const context = async ({ row, query }) =>
      (await query('SELECT total::text AS seen FROM orders WHERE id = $1', row.id))[0];
    const extended = connected.$extends(
      bylawExtension(client, { entities: [{ model: 'Order', ...GOVERNED, context }] }),
    );
    expect(await rulesOf(as(clerk, () => extended.order.update({ where: { id: 1 }, data: { total: 1000 } })))).toEqual([
      'cap',
    ]);
    expect(asked[0].context.seen).toBe('1000.00');
    expect(() => connected.$extends(bylawExtension(client, { entities: [] }))).toThrow('Extend it once');
    await connected.$disconnect();
  });

  it('names a model that the schema lacks', () =>
    expect(prismaShop(url, client, { governed: { model: 'Ghost' } })).rejects.toThrow('It has: Vendor, Order, Line.'));
});
