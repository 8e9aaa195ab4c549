import pg from 'pg';
import { DataSource, type QueryRunner } from 'typeorm';
import { messageOf } from '#skeleton/runtime';
import { BackupError } from './manifest.js';

export interface Session {
  readonly runner: QueryRunner;
  /** The same connection, for COPY. */
  readonly client: pg.ClientBase;
}

/** Values must be written and read alike on any server, and no limit meant for requests may cut the work short. */
const SESSION_SETTINGS = `
  SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres; SET LOCAL TimeZone = 'UTC';
  SET LOCAL extra_float_digits = 3; SET LOCAL row_security = off; SET LOCAL statement_timeout = 0;
  SET LOCAL idle_in_transaction_session_timeout = 0`;

/** Runs `work` in one transaction, on a connection of its own. */
export async function inSession<Result>(
  url: string,
  isolation: 'REPEATABLE READ' | 'READ COMMITTED',
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const options = { url, applicationName: 'bylaw-backup', connectTimeoutMS: 10_000, installExtensions: false };
  const source = new DataSource({ type: 'postgres', ...options });
  await source.initialize().catch((cause: unknown) => {
    throw new BackupError(`The database at ${new URL(url).host} cannot be used: ${messageOf(cause)}`, { cause });
  });
  const runner = source.createQueryRunner();
  try {
    const client = (await runner.connect()) as pg.Client;
    try {
      await runner.startTransaction(isolation);
      await runner.query(SESSION_SETTINGS);
      const result = await work({ runner, client });
      await runner.commitTransaction();
      return result;
    } finally {
      // After a failure this is the rollback: in the middle of a COPY, the connection takes no other command.
      await client.end();
    }
  } catch (cause) {
    const isFromServer = cause instanceof Error && 'severity' in cause;
    throw isFromServer ? new BackupError(`The database refused: ${cause.message}`, { cause }) : cause;
  } finally {
    await source.destroy();
  }
}

export function quoted(...names: readonly string[]): string {
  return names.map((name) => pg.escapeIdentifier(name)).join('.');
}

export function columnList(columns: readonly string[]): string {
  return columns.map((column) => quoted(column)).join(', ');
}
