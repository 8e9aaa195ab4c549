import pg from 'pg';
import type { QueryRunner } from 'typeorm';
import { Connector, dataSourceOver, describeServers, MAINTENANCE_MS } from '#skeleton/database';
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
  SET LOCAL extra_float_digits = 3; SET LOCAL row_security = off; SET LOCAL statement_timeout = ${MAINTENANCE_MS};
  SET LOCAL idle_in_transaction_session_timeout = ${MAINTENANCE_MS}`;

/** Runs `work` in one transaction, on a connection of its own. */
export async function inSession<Result>(
  url: string,
  isolation: 'REPEATABLE READ' | 'READ COMMITTED',
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const connector = new Connector(url, 'bylaw-backup');
  const { client } = await connector.connect().catch((cause: unknown) => {
    const where = describeServers(connector.url.servers);
    throw new BackupError(`The database at ${where} cannot be used: ${messageOf(cause)}`, { cause });
  });
  try {
    try {
      const runner = (await dataSourceOver(client)).createQueryRunner();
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
  }
}

export function quoted(...names: readonly string[]): string {
  return names.map((name) => pg.escapeIdentifier(name)).join('.');
}

export function columnList(columns: readonly string[]): string {
  return columns.map((column) => quoted(column)).join(', ');
}
