import { execFile } from 'node:child_process';
import { lchown, readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { EmbeddedPostgresError, unlessMissing } from './errors.js';

const UNPRIVILEGED_USERS = ['postgres', 'nobody', 'daemon'];

export interface Account {
  readonly uid: number;
  readonly gid: number;
}

/** PostgreSQL refuses to run as root. Root runs it as the cluster's owner, or else as an unprivileged user. */
export async function accountFor(cluster: string, users = UNPRIVILEGED_USERS): Promise<Account | undefined> {
  if (process.getuid?.() !== 0) return undefined;
  const owner = await stat(cluster).catch(unlessMissing);
  if (owner && owner.uid !== 0) return { uid: owner.uid, gid: owner.gid };
  for (const user of users) {
    const account = await lookUp(user);
    if (account) return account;
  }
  throw new EmbeddedPostgresError(
    `PostgreSQL does not run as root, and there is no user ${users.join(' or ')} to run it as. ` +
      'Start Bylaw as an ordinary user, or set DATABASE_URL.',
  );
}

async function lookUp(user: string): Promise<Account | undefined> {
  try {
    const { stdout } = await promisify(execFile)('id', [user], { env: { PATH: '/usr/bin:/bin', LC_ALL: 'C' } });
    const [, uid, gid] = /^uid=(\d+).*? gid=(\d+)/.exec(stdout) ?? [];
    return uid && gid ? { uid: Number(uid), gid: Number(gid) } : undefined;
  } catch {
    return undefined;
  }
}

/** Gives a folder to the account. The folder itself goes last, so that an interrupted hand-over is done again. */
export async function changeOwner(folder: string, account: Account | undefined): Promise<void> {
  if (!account || (await stat(folder)).uid === account.uid) return;
  const entries = await readdir(folder, { recursive: true });
  await Promise.all(entries.map((entry) => lchown(join(folder, entry), account.uid, account.gid)));
  await lchown(folder, account.uid, account.gid);
}
