import { deepStrictEqual } from 'node:assert';
import pg from 'pg';
import { jsonUpload, routes } from '#client';
import { events } from '#contracts';
import { clientOf } from './client.js';
import { Load } from './load.js';
import { withServer } from './server.js';

export const BATCH_SIZE = 100;

/** Runs `work` against `bylaw serve` on OPA WASM, with these model files published. */
export function withModel(files, work, settings) {
  return withServer({ BYLAW_ENGINE: 'opa-wasm', BYLAW_LOG_LEVEL: 'warn', ...settings }, async (server) => {
    const client = clientOf(server);
    const started = performance.now();
    await client.call(routes.publishChange, { body: jsonUpload({ files }) });
    return work({ ...server, client, publishSeconds: (performance.now() - started) / 1000 });
  });
}

export const decisionLoad = (server, requests) => new Load(server, routes.decide.path, requests);

export function batchLoad(server, requests) {
  const batches = Array.from({ length: requests.length / BATCH_SIZE }, (_, index) => ({
    decisions: requests.slice(index * BATCH_SIZE, (index + 1) * BATCH_SIZE),
  }));
  return new Load(server, routes.decideBatch.path, batches);
}

export async function withDatabase({ databaseUrl }, work) {
  const database = new pg.Client(databaseUrl);
  await database.connect();
  try {
    return await work(database);
  } finally {
    await database.end();
  }
}

/** Throws unless the log holds exactly so many decisions, each with its event, on a database that flushes. */
export async function requireLogged(server, answered) {
  const { rows } = await withDatabase(server, (database) =>
    database.query(`SELECT current_setting('fsync') AS fsync, current_setting('synchronous_commit') AS flush,
      (SELECT count(*)::int FROM evaluator.decisions WHERE logged) AS decisions`),
  );
  const query = { 'filter[type]': events.decisionRecorded.type, limit: 1 };
  const { total: announced } = await clientOf(server).call(routes.listEvents, { query });
  deepStrictEqual({ ...rows[0], announced }, { fsync: 'on', flush: 'on', decisions: answered, announced: answered });
}

/** Waits until analytics has read the whole log, by asking for a report. The default one costs next to nothing. */
export async function catchUp({ client }, report = 'drift') {
  for (;;) {
    try {
      return await client.call(routes.getReport, { params: { report } });
    } catch (error) {
      if (!/reading the log/.test(error.cause?.message)) throw error;
    }
  }
}

/**
 * Requests a second at the peak. The clock runs until analytics has read them too, so its work is charged to Bylaw
 * and cannot fall into another's round.
 */
export async function sustained(server, load, options) {
  const [before, started] = [load.statuses[200] ?? 0, performance.now()];
  await load.peak({ seconds: 2, ...options });
  await catchUp(server);
  return (load.statuses[200] - before) / ((performance.now() - started) / 1000);
}
