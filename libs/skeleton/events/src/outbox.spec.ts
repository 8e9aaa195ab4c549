import { z } from 'zod';
import { Database } from '#skeleton/database';
import { createLogger, systemClock, timeOrderedIds } from '#skeleton/runtime';
import { createDatabase } from '#testing';
import { Outbox, outboxMigration } from './index.js';

const EVENTS = 20_000;
const kindOf = (type) => ({ type, source: '//test', service: 'registry', summary: '', data: z.number() });
let server, database, outbox;

beforeAll(async () => {
  server = await createDatabase();
  const [migrations, logger] = [[outboxMigration('registry')], createLogger('test', 'silent')];
  database = await Database.connect({ url: server.url, schema: 'registry', migrations, poolSize: 1, logger });
  outbox = new Outbox(database, systemClock, timeOrderedIds);
  await outbox.publish(kindOf('common'), ...Array.from({ length: EVENTS }, (_, data) => ({ data })));
  await outbox.publish(kindOf('rare'), { data: 1 });
  await database.rows(`INSERT INTO registry.outbox_cursors (reader, type) VALUES ('a', 'absent'), ('r', 'rare')`);
  await database.rows('ANALYZE');
});
afterAll(async () => {
  await database.close();
  await server.drop();
});

/** What `read` answers, and how many of the outbox's rows PostgreSQL touched for it. */
function counting(read) {
  const touched = async () => {
    const [{ rows }] = await database.rows(
      `SELECT (seq_tup_read + idx_tup_fetch)::int AS rows FROM pg_stat_xact_user_tables WHERE relname = 'outbox'`,
    );
    return rows;
  };
  return database.transaction(async () => {
    const before = await touched();
    return { answer: await read(), rows: (await touched()) - before };
  });
}

test.each([
  [
    'the tail',
    () => outbox.tail({ after: 5, limit: 10, types: ['absent', 'rare'] }),
    { start: EVENTS + 1, head: EVENTS + 1, last: { position: 15 } },
  ],
  [
    'the backlogs',
    () => outbox.backlogs(),
    [
      { reader: 'a', events: 0 },
      { reader: 'r', events: 1 },
    ],
  ],
  ['the next events', () => outbox.readAfter(0, 'rare'), { end: EVENTS + 1, events: [{ data: 1 }] }],
])('reading %s does not walk a long log of another type', async (_name, read, expected) => {
  const { answer, rows } = await counting(read);
  expect(answer).toMatchObject(expected);
  expect(rows).toBeLessThan(100);
});
