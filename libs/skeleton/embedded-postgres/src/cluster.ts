import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { chmod, mkdtemp, open, readdir, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { changeOwner } from './account.js';
import { launch, type Installation } from './launch.js';

export const SUPERUSER = 'bylaw';

/** A cluster's folder holds PostgreSQL's data directory and the password to it. */
export const dataDirectoryOf = (cluster: string): string => join(cluster, 'data');
const passwordFileOf = (cluster: string): string => join(cluster, 'password');

/** Creates the cluster if there is none, and gives its password. */
export async function prepareCluster(cluster: string, installation: Installation): Promise<string> {
  await discardDrafts(cluster);
  if (!existsSync(cluster)) await create(cluster, installation);
  // A copy or a restored backup may have come with another owner and a wider mode, and PostgreSQL refuses both.
  await changeOwner(cluster, installation.account);
  await chmod(dataDirectoryOf(cluster), 0o700);
  await chmod(passwordFileOf(cluster), 0o600);
  return readPassword(cluster);
}

export async function readPassword(cluster: string): Promise<string> {
  return (await readFile(passwordFileOf(cluster), 'utf8')).trim();
}

/** It is made under another name and then renamed, so a cluster that exists is a whole one. */
async function create(cluster: string, installation: Installation): Promise<void> {
  const draft = await mkdtemp(draftPrefixOf(cluster));
  await writeFile(passwordFileOf(draft), `${randomBytes(24).toString('hex')}\n`, { mode: 0o600, flush: true });
  await changeOwner(draft, installation.account);
  const initdb = await launch(installation, 'initdb', draft, (folder) => [
    `--pgdata=${dataDirectoryOf(folder)}`,
    `--pwfile=${passwordFileOf(folder)}`,
    `--username=${SUPERUSER}`,
    '--auth=scram-sha-256',
    '--encoding=UTF8',
    // The one locale that sorts alike on every machine that the folder may be moved to.
    '--locale=C',
    '--data-checksums',
    // Commits wait while a new segment is filled with zeros and flushed. The default of 16 MB can take 50 ms.
    '--wal-segsize=1',
    '--no-instructions',
  ]);
  await initdb.ended;
  if (initdb.child.exitCode !== 0) throw initdb.failure();
  await rename(draft, cluster);
  await flushFolder(cluster);
  await flushFolder(dirname(cluster));
}

const draftPrefixOf = (cluster: string): string => `${cluster}.draft-`;

async function discardDrafts(cluster: string): Promise<void> {
  const parent = dirname(cluster);
  const drafts = (await readdir(parent)).filter((name) => name.startsWith(basename(draftPrefixOf(cluster))));
  // An orphaned initdb may still be writing in one. It is in nobody's way, and goes at the next start.
  await Promise.allSettled(drafts.map((name) => rm(join(parent, name), { recursive: true, maxRetries: 3 })));
}

/** Makes a rename in the folder durable. */
export async function flushFolder(folder: string): Promise<void> {
  const handle = await open(folder);
  await handle.sync().finally(() => handle.close());
}
