import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { startEmbeddedPostgres } from '#skeleton/embedded-postgres';
import { issueToken } from '#skeleton/http';
import { bylaw } from '../../workspace/run.js';

/**
 * Runs `work` against a fresh `bylaw serve` on loopback, with the embedded database's ordinary settings.
 * The rate limit is on, with a bucket that no benchmark can empty.
 */
export async function withServer(settings, work, prepareDatabase, command = bylaw('serve')) {
  const folder = mkdtempSync(join(tmpdir(), 'bylaw-bench-'));
  const database = await startEmbeddedPostgres({ dataDir: join(folder, 'database') });
  const databasePid = parseInt(readFileSync(join(folder, 'database/postgres/data/postmaster.pid'), 'utf8'));
  const secret = randomBytes(32).toString('hex');
  const env = {
    ...process.env,
    HOST: '127.0.0.1',
    PORT: '0',
    DATABASE_URL: database.url,
    KAFKA_BROKERS: '',
    BYLAW_DATA_DIR: join(folder, 'data'),
    BYLAW_JWT_SECRET: secret,
    BYLAW_RATE_LIMIT: '1000000',
    BYLAW_RATE_REFILL: '1000000',
    ...settings,
  };
  try {
    await prepareDatabase?.(database.url);
    return await withProcess(command, { env, ready: /ready at (\S+)/ }, async (server) => {
      const token = await issueToken(secret, { id: 'bench', roles: ['bylaw:admin'] }, 86_400);
      return work({ ...server, token, secret, databaseUrl: database.url, databasePid, env });
    });
  } finally {
    await database.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Runs `work` against one more server on the database of `server`. */
export function withReplica(server, work) {
  return withProcess(bylaw('serve'), { env: server.env, ready: /ready at (\S+)/ }, (replica) =>
    work({ ...server, ...replica }),
  );
}

/** Runs `work` once a program has printed a line that matches `ready`, whose first group is its URL. */
export async function withProcess([command, ...args], { env, ready }, work) {
  const child = spawn(command, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(child, 'exit');
  try {
    const url = await new Promise((resolve, reject) => {
      createInterface(child.stdout).on('line', (line) => ready.test(line) && resolve(ready.exec(line)[1]));
      ended.then(() => reject(new Error(`${command} ended before it was ready.`)), reject);
    });
    return await work({ url, pid: child.pid, residentMegabytes: () => residentMegabytes(child.pid) });
  } finally {
    child.kill();
    await ended;
  }
}

export function residentMegabytes(pid) {
  return Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)], { encoding: 'utf8' })) / 1024;
}

/** The processor time of a process and of its children, those that have ended included. It needs Linux. */
export function processorSeconds(pid) {
  const TICKS_A_SECOND = 100;
  const read = (path) => (existsSync(path) ? readFileSync(path, 'utf8') : '');
  const ticks = read(`/proc/${pid}/stat`).split(') ').at(-1).split(' ').slice(11, 15);
  const children = read(`/proc/${pid}/task/${pid}/children`).split(' ').filter(Boolean);
  return [...ticks.map((count) => count / TICKS_A_SECOND), ...children.map(processorSeconds)].reduce(
    (a, b) => a + b,
    0,
  );
}
