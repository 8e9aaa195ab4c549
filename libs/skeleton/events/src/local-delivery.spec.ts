import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { Database } from '#skeleton/database';
import { createLogger, systemClock, timeOrderedIds } from '#skeleton/runtime';
import { createDatabase, until } from '#testing';
import { LocalDelivery, Outbox, outboxMigration } from './index.js';

const logger = createLogger('test', 'silent');
const kindOf = (type) => ({ type, source: '//test', service: 'registry', summary: '', data: z.number() });
let server, database;
const running = [];

async function replica(kind, delivery, handle) {
  const outbox = new Outbox(database, systemClock, timeOrderedIds);
  const local = new LocalDelivery(new Map([['registry', outbox]]), logger);
  local.subscribe({
    name: kind.type,
    kind,
    delivery,
    handle: async (events) => handle(events.map(({ data }) => data)),
  });
  running.push(local);
  await local.start();
  return { publish: (data) => outbox.publish(kind, { data }), stop: () => local.stop() };
}

beforeAll(async () => {
  server = await createDatabase();
  const migrations = [outboxMigration('registry')];
  database = await Database.connect({ url: server.url, schema: 'registry', migrations, poolSize: 10, logger });
});
afterAll(async () => {
  await Promise.all(running.map((local) => local.stop()));
  await database.close();
  await server.drop();
});

test('a publisher has heard its own event by the time it commits, and other replicas soon after', async () => {
  const kind = kindOf('broadcast');
  const [own, other] = [[], []];
  const first = await replica(kind, 'every-replica', (data) => own.push(...data));
  await replica(kind, 'every-replica', (data) => other.push(...data));
  await first.publish(1);
  expect(own).toEqual([1]);
  await until('the other replica to hear', () => other.length > 0);
  expect(other).toEqual([1]);
});

test('an event of a transaction that fails is never delivered, and one that commits late is not skipped', async () => {
  const heard = [];
  const { publish } = await replica(kindOf('late'), 'shared', (data) => heard.push(...data));
  const failing = database.transaction(() => publish(0).then(() => Promise.reject(new Error('stop'))));
  await expect(failing).rejects.toThrow('stop');
  const late = database.transaction(() => publish(2).then(() => until('the early event', () => heard.length > 0)));
  await publish(1);
  await late;
  await until('the late event', () => heard.length === 2);
  expect(heard).toEqual([1, 2]);
});

test('shared replicas handle each event once and in order, through a failure and a restart', async () => {
  const kind = kindOf('shared');
  const heard = [];
  let failures = 1;
  const handle = async (data) => {
    if (failures-- > 0) throw new Error('not yet');
    await sleep(5);
    heard.push(...data);
  };
  const replicas = [await replica(kind, 'shared', handle), await replica(kind, 'shared', handle)];
  for (let n = 0; n < 10; n++) await replicas[n % 2].publish(n);
  await until('ten events', () => heard.length >= 10);
  await Promise.all(replicas.map(({ stop }) => stop()));
  await replicas[0].publish(10);
  await replica(kind, 'shared', handle);
  await until('the event published while none ran', () => heard.includes(10));
  expect(heard).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
});
