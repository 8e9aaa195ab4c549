// What other layouts of the decision log would cost PostgreSQL. Real decisions of purchasing are copied into each, a
// group to a transaction, so the figures hold the rows and their indexes, and neither parsing nor sealing.
import { decisionLoad, withDatabase, withModel } from './support/decisions.js';
import { processorSeconds } from './support/server.js';
import { interleaved, median } from './support/statistics.js';
import { WORKLOADS } from './workloads/index.js';

const DECISIONS = 20_000;
const GROUP = 40;
/** How many rows a follower would index at a time. */
const RUN = 2000;

const [, purchasing] = WORKLOADS;

const SEARCHED = `id, created_at, logged, entity, outcome, checkpoint, action, semantic_version, form, overridden, refused,
  actor, record_id, rules`;
const TABLE = 'CREATE TABLE trial.log (LIKE evaluator.decisions INCLUDING STORAGE)';
const BY_ID = 'ALTER TABLE trial.log ADD PRIMARY KEY (id)';
const BY_KEY = 'CREATE UNIQUE INDEX ON trial.log (key) WHERE key IS NOT NULL';
const UNLESS_TAKEN = 'ON CONFLICT (key) WHERE key IS NOT NULL DO NOTHING';

const rowsOf = (table) => `SELECT * FROM ${table} WHERE id >= $1 AND id <= $2`;

/** `search` gives the statements that put today's search indexes on a table. */
const layoutsWith = (search) => ({
  "today's": {
    setUp: [TABLE, BY_ID, BY_KEY, ...search('trial.log')],
    commit: `INSERT INTO trial.log ${rowsOf('whole')} ${UNLESS_TAKEN}`,
  },
  'search indexes behind the answer': {
    setUp: [
      TABLE,
      BY_ID,
      BY_KEY,
      `CREATE TABLE trial.search AS SELECT ${SEARCHED} FROM trial.log`,
      ...search('trial.search'),
    ],
    commit: `INSERT INTO trial.log ${rowsOf('whole')} ${UNLESS_TAKEN}`,
    behind: `INSERT INTO trial.search SELECT ${SEARCHED} FROM (${rowsOf('whole')}) AS run`,
  },
  'previous as a difference': {
    setUp: [TABLE, BY_ID, BY_KEY, ...search('trial.log')],
    commit: `INSERT INTO trial.log ${rowsOf('slim')} ${UNLESS_TAKEN}`,
  },
  // A unique index cannot span partitions, so the idempotency keys need a table of their own.
  'partitions by time': {
    setUp: [
      `${TABLE} PARTITION BY RANGE (created_at)`,
      'CREATE TABLE trial.today PARTITION OF trial.log DEFAULT',
      'ALTER TABLE trial.log ADD PRIMARY KEY (id, created_at)',
      ...search('trial.log'),
      'CREATE TABLE trial.keys (key uuid PRIMARY KEY, id uuid NOT NULL)',
    ],
    commit: `
      WITH new AS (${rowsOf('whole')}),
      kept AS (INSERT INTO trial.keys SELECT key, id FROM new ON CONFLICT DO NOTHING RETURNING id)
      INSERT INTO trial.log SELECT new.* FROM new JOIN kept USING (id)`,
    remove: 'DROP TABLE trial.today; DELETE FROM trial.keys',
  },
});

/** Each decision as it is stored, and with only those members of `previous` that differ from the record's. */
const SAMPLES = `
  CREATE TABLE whole AS SELECT * FROM evaluator.decisions ORDER BY id;
  CREATE TABLE slim AS SELECT made.* FROM whole, json_populate_record(whole, json_build_object('input',
    replace(input::text, (input->'previous')::text, coalesce((
      SELECT jsonb_object_agg(name, value) FROM jsonb_each((input->'previous')::jsonb) AS each (name, value)
      WHERE value IS DISTINCT FROM (input->'record'->name)::jsonb), '{}')::text)::json)) AS made;
  ALTER TABLE whole ADD PRIMARY KEY (id);
  ALTER TABLE slim ADD PRIMARY KEY (id);
  ANALYZE whole, slim`;

const SEARCH_INDEXES = `
  SELECT substring(indexdef FROM ' USING .*') AS definition FROM pg_indexes
  WHERE schemaname = 'evaluator' AND tablename = 'decisions' AND indexdef NOT LIKE 'CREATE UNIQUE%'`;

const BYTES = `SELECT sum(pg_total_relation_size(oid))::float8 AS bytes FROM pg_class
  WHERE relnamespace = 'trial'::regnamespace AND relkind = 'r'`;

async function costOf(database, { pid, ids }, { setUp, commit, behind, remove = 'DELETE FROM trial.log' }) {
  const microseconds = async (work) => {
    const before = processorSeconds(pid);
    await work();
    return ((processorSeconds(pid) - before) * 1e6) / DECISIONS;
  };
  const inSteps = async (text, size) => {
    const name = `${size} ${crypto.randomUUID()}`;
    for (let from = 0; from < DECISIONS; from += size)
      await database.query({ name, text, values: [ids[from], ids[from + size - 1]] });
  };
  await database.query(['DROP SCHEMA IF EXISTS trial CASCADE', 'CREATE SCHEMA trial', ...setUp].join(';'));
  const committing = await microseconds(() => inSteps(commit, GROUP));
  const storing = committing + (behind ? await microseconds(() => inSteps(behind, RUN)) : 0);
  const [{ bytes }] = (await database.query(BYTES)).rows;
  const removing = await microseconds(async () => {
    await database.query(behind ? `${remove}; DELETE FROM trial.search` : remove);
    await database.query('VACUUM trial.log');
  });
  return { committing, storing, removing, bytes: bytes / DECISIONS };
}

export function measure() {
  return withModel([purchasing.file], async (server) => {
    await decisionLoad(server, purchasing.requests).peak({ requests: DECISIONS });
    return withDatabase(server, async (database) => {
      await database.query(SAMPLES);
      const ids = (await database.query('SELECT id FROM whole ORDER BY id')).rows.map(({ id }) => id);
      const [{ pid }] = (await database.query('SELECT pg_backend_pid() AS pid')).rows;
      const { rows: indexes } = await database.query(SEARCH_INDEXES);
      const layouts = layoutsWith((table) => indexes.map(({ definition }) => `CREATE INDEX ON ${table}${definition}`));
      const costs = await interleaved(
        Object.fromEntries(
          Object.entries(layouts).map(([name, layout]) => [name, () => costOf(database, { pid, ids }, layout)]),
        ),
      );
      return Object.entries(costs).flatMap(([name, rounds]) => {
        const figure = (what, key, unit) => ({
          name: `${name}: ${what}`,
          value: median(rounds.map((one) => one[key])),
          unit,
        });
        return [
          figure('before the answer', 'committing', 'µs'),
          ...(layouts[name].behind ? [figure('in all', 'storing', 'µs')] : []),
          figure('retention', 'removing', 'µs'),
          figure('disk', 'bytes', 'bytes'),
        ];
      });
    });
  });
}
