import { randomBytes, randomInt } from 'node:crypto';
import { once } from 'node:events';
import { open, readdir, rename, rm, symlink } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { EmbeddedPostgresError, hasCode } from './errors.js';
import { descriptorPath } from './launch.js';

const CLAIM = /^lock-\w+\.sock$/;
const UNDECIDED = 'undecided';
const ANSWER_TIMEOUT_MS = 10_000;

export interface FolderLock {
  release(): Promise<void>;
}

/**
 * Keeps a folder to one process. A claim is a listening socket in the folder, so the kernel ends it with its process,
 * and no pid has to be trusted. Each contender shows its claim before it looks for others: two can never both win.
 */
export async function lockFolder(folder: string): Promise<FolderLock> {
  const alias = await shortAlias(folder);
  try {
    for (;;) {
      const lock = await tryToLock(folder, alias.path);
      if (lock) return lock;
      await sleep(randomInt(10, 150));
    }
  } finally {
    await alias.drop();
  }
}

/** Gives nothing if it met only contenders that are as undecided as itself. */
async function tryToLock(folder: string, alias: string): Promise<FolderLock | undefined> {
  const name = `lock-${randomBytes(8).toString('hex')}.sock`;
  let answer = UNDECIDED;
  const server = createServer((socket) => socket.on('error', () => socket.destroy()).end(answer)).unref();
  const release = async (): Promise<void> => {
    await rm(join(folder, name), { force: true });
    server.close();
  };

  let rivals: string[];
  try {
    // It takes its name only once it listens, lest a rival mistake it for a dead claim.
    await once(server.listen(join(alias, `${name}.new`)), 'listening');
    await rename(join(folder, `${name}.new`), join(folder, name));
    const others = (await readdir(folder)).filter((entry) => CLAIM.test(entry) && entry !== name);
    rivals = (await Promise.all(others.map((other) => ask(join(alias, other))))).filter((said) => said !== undefined);
  } catch (error) {
    await release();
    throw error;
  }
  if (rivals.length === 0) {
    answer = `process ${process.pid}`;
    return { release };
  }

  await release();
  const holder = rivals.find((said) => said !== UNDECIDED);
  if (holder === undefined) return undefined;
  throw new EmbeddedPostgresError(
    `The data folder ${folder} is already in use by another Bylaw server (${holder}). ` +
      'Stop that one, or choose another folder with --data-dir.',
  );
}

/** What a claim says of itself. A dead one says nothing, and is cleared away. */
async function ask(claim: string): Promise<string | undefined> {
  try {
    return (await text(connect({ path: claim, signal: AbortSignal.timeout(ANSWER_TIMEOUT_MS) }))) || UNDECIDED;
  } catch (error) {
    if (hasCode(error, 'ABORT_ERR', 'EAGAIN')) return 'it is busy or suspended';
    if (hasCode(error, 'ECONNRESET')) return UNDECIDED;
    if (!hasCode(error, 'ECONNREFUSED', 'ENOENT', 'ENOTSOCK')) throw error;
    await rm(claim, { force: true });
    return undefined;
  }
}

/** Another name for a folder, since the path of a socket may be only about a hundred bytes long. */
async function shortAlias(folder: string): Promise<{ path: string; drop(): Promise<void> }> {
  const handle = await open(folder);
  const path = descriptorPath(handle.fd);
  if (path !== undefined) return { path, drop: () => handle.close() };
  await handle.close();
  const link = `/tmp/bylaw-${randomBytes(8).toString('hex')}`;
  await symlink(folder, link);
  return { path: link, drop: () => rm(link) };
}
