import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { query, scratchFolder, startProcess, until } from '#testing';
import { startEmbeddedPostgres } from './embedded-postgres.js';

const running = new Set();
async function start(dataDir, onTrouble?) {
  const postgres = await startEmbeddedPostgres({ dataDir, onTrouble });
  running.add(postgres);
  return postgres;
}
afterEach(async () => {
  await Promise.all([...running].map((postgres) => postgres.stop()));
  running.clear();
});

const pidFileOf = (dataDir) => join(dataDir, 'postgres/data/postmaster.pid');
const pidOf = (dataDir) => parseInt(readFileSync(pidFileOf(dataDir), 'utf8'));
const notesIn = async ({ url }) => (await query(url, 'SELECT note FROM notes')).map(({ note }) => note);

describe('embedded PostgreSQL', () => {
  const parent = scratchFolder();
  const dataDir = join(parent, `it's a "folder" $HOME`, 'ü'.repeat(100), 'data');

  beforeAll(async () => {
    mkdirSync(join(dataDir, 'postgres.draft-killed/data/base'), { recursive: true });
    const { url } = await start(dataDir);
    await query(url, `CREATE TABLE notes AS SELECT 'Grüße 日本' AS note`);
  });

  it('starts in a long, odd path under a private folder, after an initdb that was cut short', () => {
    expect(statSync(parent).mode & 0o777).toBe(0o700);
    expect(existsSync(join(dataDir, 'postgres/data/PG_VERSION'))).toBe(true);
    expect(existsSync(join(dataDir, 'postgres.draft-killed'))).toBe(false);
  });

  it('is durable, UTF-8, on loopback alone, and behind a private password', async () => {
    const { url } = await start(dataDir);
    const expected = {
      fsync: 'on',
      server_encoding: 'UTF8',
      listen_addresses: '127.0.0.1',
      unix_socket_directories: '',
    };
    const rows = await query(url, 'SELECT name, setting FROM pg_settings WHERE name = ANY($1)', [
      Object.keys(expected),
    ]);
    expect(Object.fromEntries(rows.map(({ name, setting }) => [name, setting]))).toEqual(expected);
    await expect(query(url.replace(/:\w+@/, ':wrong@'), 'SELECT')).rejects.toThrow(/password authentication failed/);
    expect(statSync(join(dataDir, 'postgres/password')).mode & 0o777).toBe(0o600);
  });

  it('leaves nothing running and no lock when stopped', async () => {
    const postgres = await start(dataDir);
    await postgres.stop();
    await expect(notesIn(postgres)).rejects.toThrow(/ECONNREFUSED/);
    expect(readdirSync(dataDir).sort()).toEqual(['postgres', 'postgres.log']);
  });

  it('lets exactly one of several starts at once have the folder', async () => {
    const starts = await Promise.allSettled(Array.from({ length: 5 }, () => start(dataDir)));
    const refusals = starts.filter(({ status }) => status === 'rejected').map(({ reason }) => reason.message);
    expect(refusals).toEqual(Array(4).fill(expect.stringContaining(`another Bylaw server (process ${process.pid})`)));
    expect(await notesIn(starts.find(({ status }) => status === 'fulfilled').value)).toEqual(['Grüße 日本']);
  });

  it('comes back at the same address when it is killed', async () => {
    const troubles = [];
    const postgres = await start(dataDir, (error) => troubles.push(error.message));
    process.kill(pidOf(dataDir), 'SIGKILL');
    await until('the death to be noticed', () => troubles.length > 0);
    expect(await until('the restart', () => notesIn(postgres).catch(() => undefined))).toEqual(['Grüße 日本']);
    expect(troubles[0]).toContain('SIGKILL');
  });

  it('leaves alone a process that has got the pid in a stale file', async () => {
    const stranger = startProcess('sleep', ['600']);
    writeFileSync(pidFileOf(dataDir), `${stranger.pid}\n${dataDir}\n1\n5432\n\n127.0.0.1\n0 0\nready   \n`);
    expect(await notesIn(await start(dataDir))).toEqual(['Grüße 日本']);
    expect((await stranger.stop('SIGUSR2')).signal).toBe('SIGUSR2');
  });

  it('keeps its data when the folder is copied and moved, and leaves the original running', async () => {
    const [copy, moved] = [join(parent, 'copy'), join(scratchFolder(), 'moved')];
    cpSync(dataDir, copy, { recursive: true });
    renameSync(copy, moved);
    await start(dataDir);
    const original = pidOf(dataDir);
    cpSync(pidFileOf(dataDir), pidFileOf(moved));
    expect(await notesIn(await start(moved))).toEqual(['Grüße 日本']);
    expect(pidOf(dataDir)).toBe(original);
  });

  it('says why a cluster cannot start, and frees the folder', async () => {
    const versionFile = join(dataDir, 'postgres/data/PG_VERSION');
    const version = readFileSync(versionFile);
    writeFileSync(versionFile, '12\n');
    await expect(start(dataDir)).rejects.toThrow(/database files are incompatible with server/);
    writeFileSync(versionFile, version);
    expect(await notesIn(await start(dataDir))).toEqual(['Grüße 日本']);
  });
});
