import { createLogger } from '#skeleton/runtime';
import { createDatabase } from '#testing';
import { Database, isOutage, sqlMigration } from './index.js';

const migrations = [
  sqlMigration('CreateNotes1700000000000', {
    up: 'CREATE TABLE demo.notes (n int UNIQUE)',
    down: 'DROP TABLE demo.notes',
  }),
];
let server, replicas, database;
const add = (n) => database.rows('INSERT INTO demo.notes VALUES ($1)', [n]);
const notes = async () => (await database.rows('SELECT n FROM demo.notes ORDER BY n')).map(({ n }) => n);

beforeAll(async () => {
  server = await createDatabase();
  const options = { url: server.url, schema: 'demo', migrations, poolSize: 4, logger: createLogger('test', 'silent') };
  replicas = await Promise.all([1, 2, 3, 4].map(() => Database.connect(options)));
  [database] = replicas;
});
beforeEach(() => database.rows('TRUNCATE demo.notes'));
afterAll(async () => {
  await Promise.all(replicas.map((replica) => replica.close()));
  await server.drop();
});

test('replicas that start together migrate once', async () => {
  expect(await database.rows('SELECT name FROM demo.migrations')).toEqual([{ name: 'CreateNotes1700000000000' }]);
});

test('a failure undoes nested work and its follow-ups, but not a neighbour', async () => {
  const followUps = [];
  const failing = database.transaction(async () => {
    await database.transaction(() => add(1));
    database.afterCommit(() => followUps.push('failing'));
    throw new Error('stop');
  });
  const passing = database.transaction(async () => {
    await add(3);
    database.afterCommit(() => followUps.push('passing'));
  });
  await expect(failing).rejects.toThrow('stop');
  await passing;
  expect([await notes(), followUps]).toEqual([[3], ['passing']]);
});

test('a swallowed SQL error cannot pass for a commit', async () => {
  const work = database.transaction(async () => {
    await add(1);
    await add(1).catch(() => undefined);
  });
  await expect(work).rejects.toThrow(/aborted/);
  expect(await notes()).toEqual([]);
});

test('a lock makes replicas take turns', async () => {
  const next = (replica) =>
    replica.transaction(async () => {
      await replica.lock('notes');
      await replica.rows('INSERT INTO demo.notes SELECT coalesce(max(n), 0) + 1 FROM demo.notes, pg_sleep(0.01)');
    });
  await Promise.all(replicas.map(next));
  expect(await notes()).toEqual([1, 2, 3, 4]);
});

test('a lost connection is an outage, a bad statement is not, and the next query works', async () => {
  const lost = await database
    .transaction(() => database.rows('SELECT pg_terminate_backend(pg_backend_pid())'))
    .catch((error) => error);
  const bad = await database.rows('SELECT nonsense').catch((error) => error);
  expect([isOutage(lost), isOutage(bad), await notes()]).toEqual([true, false, []]);
});
