// A log in the layout of the first release is migrated, sealed and verified.
import { deepStrictEqual } from 'node:assert';
import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import '#evaluator';
import { Database, MAINTENANCE_MS } from '#skeleton/database';
import { createLogger } from '#skeleton/runtime';
import { StorageModule } from '#skeleton/service';
import { bylaw } from '../workspace/run.js';
import { withDatabase } from './support/decisions.js';
import { withServer } from './support/server.js';
import { WORKLOADS } from './workloads/index.js';

/** BENCH_DECISIONS makes a quicker run. */
const DECISIONS = Number(process.env.BENCH_DECISIONS ?? 1_000_000);
/** The timestamp of the first release's last migration. */
const RELEASED = 1797550008001;

/** Allowed decisions of the 50 rules, ten to a second, each with its key. */
const FILL = `
  INSERT INTO evaluator.decisions
  SELECT id, at, true, 'bench', gen_random_uuid(), encode(sha256(id::text::bytea), 'hex'), 1, false, false,
    'item', 'allow', 'before_commit', 'create', NULL, actor, record_id, NULL,
    jsonb_build_object('id', id, 'requestId', gen_random_uuid(), 'client', 'bench', 'clientIsService', true,
      'semanticVersion', 1, 'engine', 'opa-wasm', 'now', evaluator.iso(at),
      'request', ($2::jsonb -> (n % jsonb_array_length($2))) || jsonb_build_object('checkpoint', 'before_commit', 'recordId', record_id),
      'actor', jsonb_build_object('id', actor, 'roles', '[]'::jsonb), 'transition', NULL,
      'hits', '[]'::jsonb, 'patches', '[]'::jsonb, 'restrictions', '[]'::jsonb, 'hiddenFromActor', '[]'::jsonb)::json
  FROM generate_series(1, $1) AS n, LATERAL (
    SELECT date_trunc('second', now()) - ($1 - n) * interval '100 ms' AS at, 'clerk-' || n % 200 AS actor, 'R-' || n AS record_id
  ) AS made, LATERAL (
    SELECT (lpad(to_hex((extract(epoch FROM at) * 1000)::bigint), 12, '0') || '7000' || '8' || left(md5(n::text), 15))::uuid AS id
  ) AS named`;

async function fillReleasedLog(url) {
  const isReleased = (migration) => Number(new migration().name.slice(-13)) <= RELEASED;
  const migrations = StorageModule.schemas.get('evaluator').filter(isReleased);
  const logger = createLogger('bench', 'warn');
  const options = { url, schema: 'evaluator', migrations, poolSize: 1, statementTimeoutMs: MAINTENANCE_MS, logger };
  const database = await Database.connect(options);
  console.error(`Writing ${DECISIONS} decisions...`);
  await database.rows(FILL, [DECISIONS, JSON.stringify(WORKLOADS[0].requests)]).finally(() => database.close());
  await withDatabase({ databaseUrl: url }, async (client) => {
    for (const sql of ['VACUUM ANALYZE', 'CHECKPOINT']) await client.query(sql);
  });
}

export function measure() {
  let since;
  const lap = () => {
    const began = since;
    since = performance.now();
    return (since - began) / 1000;
  };
  const prepare = (url) => fillReleasedLog(url).then(lap);
  const work = async (server) => {
    const migrating = lap();
    await withDatabase(server, async (database) => {
      const sealed = `SELECT FROM evaluator.audit_checkpoints WHERE checkpoint -> 'backlog' IS NULL`;
      while ((await database.query(sealed)).rowCount === 0) await sleep(200);
    });
    const sealing = lap();
    const [command, ...args] = bylaw('audit', 'verify', '--json', '--url', server.url, '--token', server.token);
    const { verified, entries } = JSON.parse((await promisify(execFile)(command, args)).stdout);
    // The one more is the empty model.
    deepStrictEqual({ verified, entries }, { verified: true, entries: DECISIONS + 1 });
    return [
      { name: 'decisions of the first release', value: DECISIONS, unit: 'decisions' },
      { name: 'from the start until the server is ready', value: migrating, unit: 's' },
      { name: 'from then until all are sealed', value: sealing, unit: 's' },
      { name: 'bylaw audit verify', value: lap(), unit: 's' },
    ];
  };
  return withServer({ BYLAW_LOG_LEVEL: 'warn' }, work, prepare);
}
