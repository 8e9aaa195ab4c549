import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { routes } from '#contracts';
import { bylaw } from '../../workspace/run.js';
import { clientOf } from './client.js';
import { withDatabase } from './decisions.js';
import { percentile } from './statistics.js';

/** BENCH_DECISIONS makes a quicker run. The targets are for the default. */
const DECISIONS = Number(process.env.BENCH_DECISIONS ?? 1_000_000);
const REAL_DECISIONS = 10_000;
const LIVE_PAUSE_MS = 5;

const copiedId = (id) => `lpad(to_hex(copy), 8, '0') || substr(${id}, 9)`;
const iso = (time) => `to_char((${time}) AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
const recordsOfCopy = (text) => `replace(${text}, 'DEMO-', 'DEMO' || copy || '-')`;
const earlier = (time) => `${time} - copy * interval '1 day'`;

const COPY_DECISIONS = `
  INSERT INTO evaluator.decisions
  SELECT made.* FROM generate_series($1, 1, -1) AS copy,
    LATERAL (SELECT original FROM evaluator.decisions AS original WHERE logged ORDER BY created_at, id, copy) AS real,
    LATERAL (SELECT (original).id::text AS id, (original).created_at AS at) AS was,
    json_populate_record(original, json_build_object(
      'id', ${copiedId('was.id')}, 'created_at', ${earlier('at')}, 'record_id', ${recordsOfCopy('(original).record_id')},
      'key', NULL, 'input', ${recordsOfCopy('(original).input::text')}::json)) AS made`;

const COPY_RUNS = `
  INSERT INTO evaluator.outbox (id, type, time, subjects)
  SELECT gen_random_uuid(), type, ${earlier('time')}, ARRAY(SELECT (${copiedId('id::text')})::uuid FROM unnest(subjects) AS run (id))
  FROM generate_series($1, 1, -1) AS copy, evaluator.outbox WHERE subjects IS NOT NULL ORDER BY copy DESC, position`;

const COPY_EVENTS = `
  WITH real AS MATERIALIZED (
    SELECT type, time, event::text AS text, event->>'subject' AS subject, event->'data'->>'createdAt' AS at,
      coalesce(event->'data'->>'resolvedAt', '') AS resolved
    FROM evaluator.outbox WHERE event->>'subject' IS NOT NULL ORDER BY position)
  INSERT INTO evaluator.outbox (id, type, time, event)
  SELECT gen_random_uuid(), type, time,
    replace(replace(replace(${recordsOfCopy('text')}, subject, ${copiedId('subject')}),
      at, ${iso(earlier('at::timestamptz'))}), resolved, coalesce(${iso(earlier(`nullif(resolved, '')::timestamptz`))}, ''))::json
  FROM generate_series($1, 1, -1) AS copy, real`;

/**
 * Fills a server's log: `bylaw demo` makes real decisions, and SQL repeats them on earlier days under new ids.
 * With `part` 'events', their events are repeated too. Answers how many decisions there then are.
 */
export async function fillLog(server, part) {
  const { url, secret, databaseUrl } = server;
  const [command, ...args] = bylaw('demo', '--url', url, '--seconds', '0', '--count', String(REAL_DECISIONS), '--json');
  const { stdout } = await promisify(execFile)(command, args, { env: { ...process.env, BYLAW_JWT_SECRET: secret } });
  const { decisions } = JSON.parse(stdout);
  // Reading the event log gives the last of the real events their positions.
  await clientOf(server).call(routes.listEvents, { query: { limit: 1 } });
  const copies = Math.ceil(DECISIONS / decisions) - 1;
  console.error(`Repeating ${decisions} decisions ${copies} times...`);
  await withDatabase({ databaseUrl }, async (database) => {
    for (const sql of [COPY_DECISIONS, ...(part === 'events' ? [COPY_RUNS, COPY_EVENTS] : [])]) {
      await database.query(sql, [copies]);
    }
    await database.query('VACUUM ANALYZE');
    await database.query('CHECKPOINT');
  });
  return decisions * (copies + 1);
}

/** Asks for one decision after another while `work` runs. Answers their p99, in milliseconds. */
export async function whileDeciding(server, work) {
  const client = clientOf(server);
  const body = { entity: 'demo_expense', action: 'create', record: { amount: 20, category: 'meals' } };
  const [taken, done] = [[], new AbortController()];
  const deciding = (async () => {
    while (!done.signal.aborted) {
      const started = performance.now();
      await client.call(routes.decide, { body });
      taken.push(performance.now() - started);
      await sleep(LIVE_PAUSE_MS);
    }
  })();
  await Promise.all([work().finally(() => done.abort()), deciding]);
  return percentile(taken, 0.99);
}
