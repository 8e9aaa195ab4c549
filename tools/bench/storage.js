// What a stored decision costs in bytes and processor time, and whether two evaluators wait for each other.
import { setTimeout as sleep } from 'node:timers/promises';
import {
  BATCH_SIZE,
  batchLoad,
  catchUp,
  decisionLoad,
  requireLogged,
  withDatabase,
  withModel,
} from './support/decisions.js';
import { processorSeconds, withReplica } from './support/server.js';
import { figureOf, interleaved, ratioOf } from './support/statistics.js';
import { WORKLOADS } from './workloads/index.js';

/** BENCH_DECISIONS makes a quicker run. The targets are for the default. */
const DECISIONS = Number(process.env.BENCH_DECISIONS ?? 100_000);
const WARM_UP = 3000;
/** Long enough for the last of them to be sealed. */
const SETTLE_MS = 1500;

const [fifty, purchasing] = WORKLOADS;

const scalar = (server, sql) =>
  withDatabase(server, async (database) => Object.values((await database.query(sql)).rows[0])[0]);

/** Every table and index of the evaluator. */
const bytesOf = (server) =>
  scalar(
    server,
    `SELECT sum(pg_total_relation_size(oid))::float8 FROM pg_class WHERE relnamespace = 'evaluator'::regnamespace AND relkind = 'r'`,
  );

async function costOf(name, send) {
  return withModel([fifty.file], async (server) => {
    const reading = async () => {
      await sleep(SETTLE_MS);
      await catchUp(server);
      const seconds = { node: processorSeconds(server.pid), postgres: processorSeconds(server.databasePid) };
      const unvacuumed = await bytesOf(server);
      // Autovacuum would do this within a minute.
      await withDatabase(server, (database) => database.query('VACUUM'));
      return { ...seconds, unvacuumed, bytes: await bytesOf(server), vacuumed: processorSeconds(server.databasePid) };
    };
    await send(server, WARM_UP);
    const before = await reading();
    await send(server, DECISIONS);
    const after = await reading();
    await requireLogged(server, WARM_UP + DECISIONS);
    const each = (amount) => amount / DECISIONS;
    return [
      { name: `${name}: disk for a decision`, value: each(after.bytes - before.bytes), unit: 'bytes', atMost: 1000 },
      { name: `${name}: the same before a vacuum`, value: each(after.unvacuumed - before.bytes), unit: 'bytes' },
      { name: `${name}: processor time in Bylaw`, value: each(after.node - before.node) * 1e6, unit: 'µs' },
      {
        name: `${name}: processor time in PostgreSQL`,
        value: each(after.postgres - before.vacuumed) * 1e6,
        unit: 'µs',
      },
    ];
  });
}

/** How often a look at PostgreSQL finds a statement that stores decisions waiting for a lock. */
function lockWaits() {
  const writers = `SELECT count(*)::int AS writing, count(*) FILTER (WHERE wait_event = 'advisory')::int AS waiting
    FROM pg_stat_activity WHERE state = 'active' AND query ~ '^\\s*WITH added AS'`;
  return withModel([fifty.file], (first) =>
    withReplica(first, (second) =>
      withDatabase(first, async (database) => {
        const loads = [first, second].map((server) =>
          decisionLoad(server, fifty.requests).peak({ requests: DECISIONS / 2 }),
        );
        let isLoaded = true;
        const done = Promise.all(loads).finally(() => (isLoaded = false));
        const seen = { writing: 0, waiting: 0 };
        for (; isLoaded; await sleep(2)) {
          const [{ writing, waiting }] = (await database.query(writers)).rows;
          Object.assign(seen, { writing: seen.writing + writing, waiting: seen.waiting + waiting });
        }
        await done;
        return [
          { name: 'two evaluators: commits seen under way', value: seen.writing, unit: 'commits', atLeast: 1 },
          {
            name: "two evaluators: of those, waiting for the outbox's lock",
            value: seen.waiting,
            unit: 'commits',
            atMost: 0,
          },
        ];
      }),
    ),
  );
}

/** A bound on what any second thread could add on this machine. Analytics is off, since each would read the whole log. */
function secondEvaluator(workload) {
  const compare = async (servers) => {
    const loads = servers.map((server) => decisionLoad(server, workload.requests));
    const ask = (some) => Promise.all(some.map((load) => load.peak({ seconds: 2, connections: 64 / some.length })));
    const sum = (rates) => rates.reduce((a, b) => a + b);
    await ask(loads);
    const rates = await interleaved({ one: () => ask(loads.slice(0, 1)).then(sum), two: () => ask(loads).then(sum) });
    return figureOf(workload)('two evaluators: rate against one', ratioOf(rates.two, rates.one), 'times');
  };
  const work = (first) => withReplica(first, (second) => compare([first, second]));
  return withModel([workload.file], work, { BYLAW_ANALYTICS: 'off' });
}

export async function measure() {
  return [
    ...(await costOf('singly', (server, requests) => decisionLoad(server, fifty.requests).peak({ requests }))),
    ...(await costOf('in batches', (server, count) =>
      batchLoad(server, fifty.requests).peak({ requests: count / BATCH_SIZE, connections: 4 }),
    )),
    ...(await lockWaits()),
    await secondEvaluator(fifty),
    await secondEvaluator(purchasing),
  ];
}
