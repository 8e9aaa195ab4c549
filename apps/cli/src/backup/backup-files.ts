import { existsSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { dirname } from 'node:path';
import { createBackup, restoreBackup, verifyBackup, type Summary } from '#skeleton/backup';
import { hasEmbeddedPostgres, reachEmbeddedPostgres } from '#skeleton/embedded-postgres';
import type { Settings } from '#skeleton/runtime';
import { CommandError, usageError } from '../failure.js';

const STANDARD_STREAM = '-';

export async function backUpTo(file: string, settings: Settings, release: string): Promise<Summary> {
  if (settings.DATABASE_URL === undefined && !hasEmbeddedPostgres(settings.BYLAW_DATA_DIR)) {
    throw usageError(`There is no database in ${settings.BYLAW_DATA_DIR}. Give --data-dir, or set DATABASE_URL.`);
  }
  if (file === STANDARD_STREAM) {
    if (process.stdout.isTTY) throw usageError('A backup is not for a terminal. Name a file, or redirect the output.');
    return withDatabase(settings, (url) => createBackup(url, release, process.stdout));
  }
  if (existsSync(file)) throw new CommandError(`${file} exists already. A backup never replaces a file.`);
  // It takes its name only when it is whole and on the disk.
  const draft = `${file}.${process.pid}.partial`;
  const handle = await open(draft, 'wx', 0o600);
  try {
    const summary = await withDatabase(settings, (url) =>
      createBackup(url, release, handle.createWriteStream({ flush: true })),
    );
    await rename(draft, file);
    const folder = await open(dirname(file));
    await folder.sync().finally(() => folder.close());
    return summary;
  } finally {
    await handle.close();
    await rm(draft, { force: true });
  }
}

export function verify(file: string): Promise<Summary> {
  return reading(file, verifyBackup);
}

export async function restoreFrom(file: string, settings: Settings): Promise<Summary> {
  // Restoring checks the file too, but only after a data folder has been made for it.
  if (file !== STANDARD_STREAM && settings.DATABASE_URL === undefined) await verify(file);
  const { schemas } = await import('../serve/contexts.js');
  return reading(file, (bytes) => withDatabase(settings, (url) => restoreBackup(url, schemas, bytes)));
}

async function reading(file: string, read: (bytes: AsyncIterable<Buffer>) => Promise<Summary>): Promise<Summary> {
  const stream = file === STANDARD_STREAM ? process.stdin : (await open(file)).createReadStream();
  return read(stream).finally(() => stream.destroy());
}

async function withDatabase(settings: Settings, work: (url: string) => Promise<Summary>): Promise<Summary> {
  if (settings.DATABASE_URL !== undefined) return work(settings.DATABASE_URL);
  const database = await reachEmbeddedPostgres(settings.BYLAW_DATA_DIR);
  return work(database.url).finally(() => database.stop());
}
