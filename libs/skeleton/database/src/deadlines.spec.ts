import { setTimeout as sleep } from 'node:timers/promises';
import { createLogger, URGENT } from '#skeleton/runtime';
import { createDatabase, query, until } from '#testing';
import { Link } from '../../../../tools/cluster/link.js';
import { Database, describeOutage, endStalledSessions } from './index.js';

const opened = [];
let server;

/** A replica that reaches the database through a link of its own. */
async function replica(options = {}) {
  const link = await Link.to(Number(new URL(server.url).port));
  const logger = createLogger('test', 'silent');
  const url = link.route(server.url);
  const database = await Database.connect({ url, schema: 'demo', migrations: [], poolSize: 4, logger, ...options });
  opened.push(database, link);
  return { database, link };
}

const outageOf = (work) => work.then(() => 'none', describeOutage);
const locking = (database, name, options?) => database.transaction(() => database.lock(name), options);
const isLocked = async (name) =>
  !(await query(server.url, 'SELECT pg_try_advisory_xact_lock(hashtextextended($1, 0)) AS got', [`demo.${name}`]))[0]
    .got;

beforeAll(async () => {
  server = await createDatabase();
  const name = new URL(server.url).pathname.slice(1);
  await query(server.url, `ALTER DATABASE ${name} SET default_transaction_isolation = 'serializable'`);
});
afterAll(() => Promise.all(opened.map((one) => one.close())));

// These mostly wait, so they wait together.
describe('a deadline', () => {
  test.concurrent('gives up a silent connection, and the idle ones with it', async () => {
    const { database, link } = await replica();
    await Promise.all([1, 2, 3].map(() => database.rows('SELECT pg_sleep(0.05)')));
    link.silence();
    expect(await outageOf(database.manager.query('SELECT'))).toBe('The database is not available.');
    expect(await database.rows('SELECT 1 AS n')).toEqual([{ n: 1 }]);
  });

  test.concurrent('ends the wait for a server that takes connections and never answers', async () => {
    const { database, link } = await replica();
    link.partition();
    const outages = await Promise.all([1, 2, 3, 4, 5, 6].map(() => outageOf(database.preparedRows('SELECT', []))));
    expect(new Set(outages)).toEqual(new Set(['The database is not available.']));
    link.heal();
    await until('the database', async () => (await outageOf(database.rows('SELECT'))) === 'none');
  });

  test.concurrent('cancels a long statement on the server, unless its transaction allows more', async () => {
    const { database } = await replica();
    const hasty = (work) => database.transaction(work, { statementTimeoutMs: 1000 });
    expect(await outageOf(hasty(() => database.rows('SELECT pg_sleep(60)')))).toBe('The database took too long.');
    const patient = () =>
      database.transaction(() => database.rows('SELECT pg_sleep(2.5)'), { statementTimeoutMs: 60_000 });
    expect(await outageOf(hasty(patient))).toBe('none');
  });

  test.concurrent('frees the last lock of a replica that vanishes before its COMMIT', async () => {
    const [gone, other] = await Promise.all([replica(), replica()]);
    gone.link.silenceAt = (bytes) => (bytes.includes('COMMIT') ? 0 : undefined);
    const lost = outageOf(
      gone.database.transaction(async () => gone.database.beforeCommit(() => gone.database.lock('last')), URGENT),
    );
    await until('the lock to be taken', () => isLocked('last'));
    await locking(other.database, 'last', { statementTimeoutMs: 10_000 });
    expect(await lost).toBe('The database is not available.');
  });

  test.concurrent('frees the lock of a single statement whose COMMIT is lost', async () => {
    const [gone, other] = await Promise.all([replica(), replica()]);
    gone.link.silenceAt = (bytes) => (bytes.includes('demo.single') ? bytes.lastIndexOf('Q\0\0\0') : undefined);
    const lost = outageOf(
      gone.database.preparedRows('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', ['demo.single']),
    );
    await until('the lock to be taken', () => isLocked('single'));
    await locking(other.database, 'single', { statementTimeoutMs: 10_000 });
    expect(await lost).toBe('The database is not available.');
  });

  test.concurrent('spares a transaction that is alive and waits for something else', async () => {
    const { database } = await replica();
    const work = database.transaction(async () => database.beforeCommit(() => sleep(4500)));
    expect(await outageOf(work)).toBe('none');
  });
});

test('a session that stalls in the middle of a statement is ended once another waits for it', async () => {
  const [gone, other] = await Promise.all([replica({ statementTimeoutMs: 1000 }), replica()]);
  gone.link.silenceAt = (bytes) => (bytes.includes('CUT HERE') ? bytes.indexOf('CUT HERE') : undefined);
  const lost = gone.database.transaction(async () => {
    await gone.database.lock('cut');
    await gone.database.rows('SELECT $1::text', ['CUT HERE']);
  });
  expect(await outageOf(lost)).toBe('The database is not available.');
  expect([await endStalledSessions(other.database, 0), await isLocked('cut')]).toEqual([0, true]);

  const waiting = locking(other.database, 'cut');
  await until('the session to be ended', () => endStalledSessions(other.database, 0));
  await waiting;
});

test('a busy event loop is not taken for an outage', async () => {
  const { database } = await replica({ poolSize: 1 });
  const asked = [1, 2].map(() => outageOf(database.preparedRows('SELECT pg_sleep(0.1)', [])));
  await sleep(0);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, URGENT.statementTimeoutMs + 1500);
  expect(await Promise.all(asked)).toEqual(['none', 'none']);
});

test("every statement runs at read committed, whatever the database's default", async () => {
  const { database } = await replica();
  const level = async () => (await database.rows('SHOW transaction_isolation'))[0].transaction_isolation;
  expect([await level(), await database.transaction(level)]).toEqual(['read committed', 'read committed']);
});
