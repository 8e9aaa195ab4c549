import { existsSync, rmSync } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { createBackup, restoreBackup, verifyBackup, type Summary } from '#skeleton/backup';
import { flushFolder, hasEmbeddedPostgres, reachEmbeddedPostgres } from '#skeleton/embedded-postgres';
import { STOP_SIGNALS, type Settings } from '#skeleton/runtime';
import { CommandError, usageError } from '../failure.js';

const STANDARD_STREAM = '-';

export type Restored = Summary & { readonly auditKeys: readonly string[] };

export async function backUpTo(file: string, settings: Settings, release: string): Promise<Summary> {
  if (settings.DATABASE_URL === undefined && !hasEmbeddedPostgres(settings.BYLAW_DATA_DIR)) {
    throw usageError(`There is no database in ${settings.BYLAW_DATA_DIR}. Give --data-dir, or set DATABASE_URL.`);
  }
  if (file === STANDARD_STREAM) {
    if (process.stdout.isTTY) throw usageError('A backup is not for a terminal. Name a file, or redirect the output.');
    return withDatabase(settings, (url) => createBackup(url, release, process.stdout));
  }
  requireAbsent(file);
  // It takes its name only when it is whole and on the disk.
  return withTemporaryFile(`${file}.${process.pid}.partial`, async (draft) => {
    const handle = await open(draft, 'wx', 0o600);
    const summary = await withDatabase(settings, (url) =>
      createBackup(url, release, handle.createWriteStream({ flush: true })),
    ).finally(() => handle.close());
    // Another backup may have taken the name meanwhile.
    requireAbsent(file);
    await rename(draft, file);
    await flushFolder(dirname(file));
    return summary;
  });
}

function requireAbsent(file: string): void {
  if (existsSync(file)) throw new CommandError(`${file} exists already. A backup never replaces a file.`);
}

/** Removes the draft however the work ends. A signal still ends the process at once, even one that waits for a lock. */
async function withTemporaryFile(draft: string, work: (draft: string) => Promise<Summary>): Promise<Summary> {
  const discard = (): void => {
    rmSync(draft, { force: true });
    for (const signal of STOP_SIGNALS) process.off(signal, interrupt);
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    discard();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, interrupt);
  return work(draft).finally(discard);
}

export function verify(file: string): Promise<Summary> {
  return reading(file, verifyBackup);
}

/** A new data folder gets a new audit key, so it is told to trust those that signed the restored log. */
export async function restoreFrom(file: string, settings: Settings): Promise<Restored> {
  // Restoring checks the file too, but only after a data folder has been made for it.
  if (file !== STANDARD_STREAM && settings.DATABASE_URL === undefined) await verify(file);
  const { schemas } = await import('../serve/contexts.js');
  const [{ signingKeysIn }, { trust }] = await Promise.all([import('#evaluator'), import('../audit/local-keys.js')]);
  return reading(file, (bytes) =>
    withDatabase(settings, async (url) => {
      const summary = await restoreBackup(url, schemas, bytes);
      const auditKeys = await signingKeysIn(url);
      if (settings.DATABASE_URL === undefined) await trust(settings, auditKeys);
      return { ...summary, auditKeys };
    }),
  );
}

async function reading<Result>(file: string, read: (bytes: AsyncIterable<Buffer>) => Promise<Result>): Promise<Result> {
  const stream = file === STANDARD_STREAM ? process.stdin : (await open(file)).createReadStream();
  return read(stream).finally(() => stream.destroy());
}

async function withDatabase<Result>(settings: Settings, work: (url: string) => Promise<Result>): Promise<Result> {
  if (settings.DATABASE_URL !== undefined) return work(settings.DATABASE_URL);
  const database = await reachEmbeddedPostgres(settings.BYLAW_DATA_DIR);
  return work(database.url).finally(() => database.stop());
}
