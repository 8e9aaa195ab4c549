import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { exampleFile, query, runCli, scratchFolder, startBylaw, startProcess, until } from '#testing';

const dataDir = join(scratchFolder(), 'my data');
const pidFile = join(dataDir, 'postgres/data/postmaster.pid');
const serve = (args = [], options = {}) =>
  startBylaw({ BYLAW_DATA_DIR: dataDir, BYLAW_JWT_SECRET: undefined }, { embedded: true, args, ...options });

function databaseUrl() {
  const port = readFileSync(pidFile, 'utf8').split('\n')[3];
  return `postgres://bylaw:${readFileSync(join(dataDir, 'postgres/password'), 'utf8').trim()}@127.0.0.1:${port}/postgres`;
}

const printedToken = (api) => /^eyJ\S+$/m.exec(api.output())[0];

async function paste(api) {
  const [command] = /^curl (.*\\\n)*.*$/m.exec(api.output());
  const { stdout, stderr } = await startProcess('sh', ['-c', command], { env: { no_proxy: '127.0.0.1' } }).ended;
  expect(stderr).toBe('');
  expect(stdout.split('\n').length).toBeGreaterThan(10);
  return JSON.parse(stdout).data;
}

// One data folder lives through these tests, in their order.
describe('bylaw serve on its own database, under a private folder', () => {
  let api;
  const conceptNames = async () => (await api.call('GET', '/dsl/concepts')).json.concepts.map(({ name }) => name);

  it('starts empty, and prints a token that works', async () => {
    api = await serve();
    const { json } = await api.call('GET', '/dsl/concepts', undefined, { as: printedToken(api) });
    expect(json).toEqual({ semanticVersion: 1, concepts: [] });
    expect(api.output()).not.toContain('curl');
    expect(statSync(join(dataDir, 'token.key')).mode & 0o777).toBe(0o600);
    expect(statSync(join(dataDir, '..')).mode & 0o777).toBe(0o700);
  });

  it('refuses a second server on the folder, and goes on serving', async () => {
    const { code, stderr } = await runCli(['serve', '--port', '0', '--data-dir', dataDir]);
    expect(code).toBe(1);
    expect(stderr).toMatch(/^bylaw: The data folder .*my data is already in use .*\n$/);
    expect(stderr).toContain(`process ${api.pid}`);
    expect(await api.version()).toBe(1);
  });

  it('accepts what bylaw token makes from the folder, with those roles only', async () => {
    const token = async (...args) => (await runCli(['token', '--data-dir', dataDir, ...args])).stdout.trim();
    const readEvents = async (as) => (await api.call('GET', '/api/v1/events', undefined, { as })).status;
    expect(await readEvents(await token())).toBe(200);
    expect(await readEvents(await token('--subject', 'ana'))).toBe(403);
  });

  it('stops the database on SIGTERM', async () => {
    const url = databaseUrl();
    expect(await api.stop('SIGTERM')).toMatchObject({ code: 0 });
    await expect(query(url, 'SELECT')).rejects.toThrow(/ECONNREFUSED/);
    expect(readdirSync(dataDir).sort()).toEqual([
      'audit-keys.txt',
      'audit.key',
      'postgres',
      'postgres.log',
      'token.key',
    ]);
  });

  it('loads the examples into the empty store, and keeps its key', async () => {
    const earlier = printedToken(api);
    api = await serve(['--examples'], { ownGroup: true });
    const { json } = await api.call('GET', '/dsl/concepts', undefined, { as: earlier });
    expect(json.semanticVersion).toBe(2);
    expect(json.concepts.map(({ name }) => name)).toContain('shipment');
  });

  it('prints a command that gets an explained block, and a new decision each time', async () => {
    const [first, second] = [await paste(api), await paste(api)];
    expect(first.attributes.outcome).toBe('block');
    expect(first.attributes.findings).toMatchObject([
      {
        rule: 'shipment-dg-doc-required',
        because: expect.arrayContaining([expect.objectContaining({ path: 'cargo_type', value: 'DG' })]),
        next: expect.stringMatching(/\w/),
        override: { available: true, roles: ['admin', 'supervisor'] },
      },
    ]);
    expect(second.id).not.toBe(first.id);

    await api.publish(exampleFile('shipment.yaml').replace('DG declaration is required.', 'Attach the declaration.'));
    expect((await paste(api)).attributes.findings[0].message).toBe('Attach the declaration.');
  });

  it('finishes a write that is under way at Ctrl-C, and only then stops the database', async () => {
    const url = databaseUrl();
    const { default: pg } = await import('pg');
    const blocker = new pg.Client(url).on('error', () => undefined);
    await blocker.connect();
    await blocker.query('BEGIN; LOCK registry.idempotency_keys');
    const publishing = api.publish('entity: late\nfields: { note: text }');
    await until('the write to wait', async () => (await query(url, 'SELECT FROM pg_locks WHERE NOT granted')).length);

    process.kill(-api.pid, 'SIGINT');
    const isReady = () => fetch(`${api.url}/health/ready`).then(({ ok }) => ok);
    await until('the stop to begin', async () => !(await isReady().catch(() => false)));
    process.kill(-api.pid, 'SIGINT');
    await blocker.query('COMMIT');
    await blocker.end();

    expect((await publishing).changedConcepts).toEqual(['late']);
    expect(await api.ended).toMatchObject({ code: 0 });
    expect(existsSync(pidFile)).toBe(false);
  });

  it('does not load the examples over a model', async () => {
    api = await serve(['--examples']);
    expect(await conceptNames()).toContain('late');
    expect((await paste(api)).attributes.findings[0].message).toBe('Attach the declaration.');
  });

  it('carries on when the database is killed', async () => {
    process.kill(parseInt(readFileSync(pidFile, 'utf8')), 'SIGKILL');
    await until('the death to be logged', () => api.output().includes('is being started again'));
    await until('a publish to succeed', () => api.publish('entity: after\nfields: { note: text }').catch(() => false));
    expect(await conceptNames()).toContain('after');
  });

  it('takes the database along at kill -9, and loses nothing', async () => {
    await api.stop('SIGKILL');
    await until('the database to stop', () => !existsSync(pidFile));
    api = await serve();
    expect(await conceptNames()).toContain('after');
  });

  it('recovers from kill -9 when the database was left running', async () => {
    const orphan = databaseUrl();
    const { stdout } = await startProcess('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args=']).ended;
    const [, watchdog] = new RegExp(`^ *(\\d+) +${api.pid} .*bylaw-watchdog`, 'm').exec(stdout);
    process.kill(Number(watchdog), 'SIGKILL');
    await api.stop('SIGKILL');
    expect(await query(orphan, 'SELECT 1 AS alive')).toEqual([{ alive: 1 }]);

    api = await serve();
    expect(await conceptNames()).toContain('after');
    await api.stop();
    await expect(query(orphan, 'SELECT')).rejects.toThrow(/ECONNREFUSED/);
  });

  it('names a port that is in use, and leaves no database running', async () => {
    const { port } = new URL((await startBylaw({ BYLAW_ENGINE: 'builtin' })).url);
    const { code, stderr } = await runCli(['serve', '--port', port, '--data-dir', dataDir], {
      env: { BYLAW_LOG_LEVEL: 'warn' },
    });
    expect(stderr).toBe(
      `bylaw: Cannot listen on 127.0.0.1:${port}: the port is already in use. Choose another with --port.\n`,
    );
    expect(code).toBe(1);
    expect(existsSync(pidFile)).toBe(false);
  });
});
