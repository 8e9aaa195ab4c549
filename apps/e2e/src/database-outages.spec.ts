import { join } from 'node:path';
import pg from 'pg';
import { createDatabase, describeWith, query, runCli, scratchFolder, startBylaw, until } from '#testing';
import { Link } from '../../../tools/cluster/link.js';
import { startPgBouncer } from './test/pgbouncer.js';
import { replayOf } from './test/replays.js';

const noteWith = (when: string) => ({
  entity: 'note',
  fields: { size: 'integer' },
  governance: { rules: [{ id: 'big', scope: 'form', trigger: 'validate', outcome: 'block', when, message: 'No' }] },
});
const question = (recordId: string) => ({ entity: 'note', action: 'create', recordId, record: { size: 5 } });
const ask = (api, recordId: string) => api.call('POST', '/api/v1/decisions', question(recordId), { key: recordId });
const statusesOf = async (calls) => [...new Set((await Promise.all(calls)).map(({ status }) => status))];
const upTo = (count: number) => Array.from({ length: count }, (_, n) => n);

describe('on a database that defaults to repeatable read, behind a bad network', () => {
  let api, link, url;
  const writer = async () => (await api.call('GET', '/health/ready')).json.checks['evaluator.writer'];

  beforeAll(async () => {
    ({ url } = await createDatabase());
    const { pathname, port } = new URL(url);
    await query(url, `ALTER DATABASE ${pathname.slice(1)} SET default_transaction_isolation = 'repeatable read'`);
    link = await Link.to(Number(port));
    api = await startBylaw({ DATABASE_URL: link.route(url), BYLAW_ENGINE: 'builtin' });
    await api.publish(noteWith('size > 9'));
  });
  afterAll(async () => {
    await api.stop('SIGKILL');
    link.close();
  });

  test('simultaneous publishes all succeed', async () => {
    const publish = (n) => api.call('POST', '/api/v1/changes', { entity: `e${n}`, fields: {} });
    expect(await statusesOf(upTo(5).map(publish))).toEqual([201]);
  });

  test('a connection that goes silent costs one 503, and the repeat is logged once', async () => {
    link.silenceAt = (bytes) => (bytes.includes('GOES-SILENT') ? 0 : undefined);
    const { status, json } = await ask(api, 'GOES-SILENT');
    expect([status, json.error.message]).toEqual([503, expect.stringContaining('database is not available')]);
    link.silenceAt = undefined;
    expect((await ask(api, 'GOES-SILENT')).status).toBe(200);
    expect(await api.resource('GET', '/decisions?filter[recordId]=GOES-SILENT')).toHaveLength(1);
  });

  test('a writer that is stuck behind a lock answers 503, is not ready, and recovers with no request', async () => {
    const holder = new pg.Client(url);
    await holder.connect();
    await holder.query('BEGIN; LOCK evaluator.decisions IN SHARE MODE');
    try {
      const refused = ask(api, 'stuck');
      await until('readiness to notice', async () => (await writer()).status === 'down');
      expect((await refused).json.error).toMatchObject({ code: 'UNAVAILABLE', retryAfter: 1 });
    } finally {
      await holder.end();
    }
    await until('readiness to return', async () => (await writer()).status === 'up');
    expect((await ask(api, 'stuck')).status).toBe(200);
  });
});

describeWith('pgbouncer', 'through PgBouncer in transaction mode', () => {
  let api, pooler;

  beforeAll(async () => {
    pooler = await startPgBouncer((await createDatabase()).url, 3);
    api = await startBylaw({ DATABASE_URL: pooler.url, BYLAW_ENGINE: 'builtin' });
    await api.publish(noteWith('size > 9'));
  });

  test('decisions work before and after a replay, and no backend keeps a setting or a statement', async () => {
    expect(await statusesOf(upTo(30).map((n) => ask(api, `before-${n}`)))).toEqual([200]);
    const files = [{ path: 'note.json', content: JSON.stringify(noteWith('size > 1')) }];
    expect(await replayOf(api, { files })).toMatchObject({ status: 'completed', newlyBlocked: 30 });
    for (const n of upTo(10)) expect((await ask(api, `after-${n}`)).status).toBe(200);

    const leftovers = `SELECT name FROM pg_settings WHERE source = 'session' AND setting <> reset_val
      AND name <> 'application_name' UNION ALL SELECT statement FROM pg_prepared_statements`;
    for (const backend of upTo(6)) expect([backend, await query(pooler.url, leftovers)]).toEqual([backend, []]);
  });

  test('a backup is made over a Unix socket, and restored through another pooler', async () => {
    const file = join(scratchFolder(), 'backup.tar.gz');
    const target = await startPgBouncer((await createDatabase()).url, 1);
    for (const [action, DATABASE_URL] of [
      ['create', pooler.socketUrl],
      ['restore', target.url],
    ]) {
      expect(await runCli(['backup', action, file], { env: { DATABASE_URL } })).toMatchObject({ code: 0 });
    }
    expect(await query(target.url, 'SELECT max(semantic_version) AS v FROM evaluator.decisions')).toEqual([{ v: 2 }]);
  });
});
