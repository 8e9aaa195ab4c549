import pg from 'pg';
import { Connector } from '#skeleton/database';
import { messageOf } from '#skeleton/runtime';
import { CommandError, EXIT, usageError } from '../failure.js';

/** Values come as PostgreSQL prints them, in one spelling whatever the server's settings are. */
const SETTINGS = `SET LOCAL DateStyle = ISO; SET LOCAL TimeZone = UTC; SET LOCAL extra_float_digits = 1;
  SET LOCAL standard_conforming_strings = on`;

/** Works on an application's own database, in one snapshot that cannot write. No message shows the URL's password. */
export async function readingDatabase<Result>(
  url: string,
  work: (client: pg.Client) => Promise<Result>,
): Promise<Result> {
  const client = await connect(url);
  try {
    await client.query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${SETTINGS}`);
    return await work(client);
  } catch (cause) {
    if (cause instanceof pg.DatabaseError) {
      const message = ['PostgreSQL says:', `${cause.message}.`, cause.hint].filter(Boolean).join(' ');
      throw new CommandError(message, { cause, code: 'DATABASE_REFUSED', exit: EXIT.usage });
    }
    throw cause instanceof Error && /^Connection terminated|connection error/.test(cause.message)
      ? unreachable(cause)
      : cause;
  } finally {
    await client.end();
  }
}

/** The schema that Prisma's URLs name. PostgreSQL itself knows no such parameter. */
export function schemaOfUrl(url: string): string | undefined {
  return new URLSearchParams(url.split('?')[1]).get('schema') ?? undefined;
}

async function connect(url: string): Promise<pg.Client> {
  let connector: Connector;
  try {
    connector = new Connector(url, 'bylaw');
  } catch (error) {
    throw usageError(messageOf(error).replace(/^.*DATABASE_URL:/, 'The URL cannot be used:'));
  }
  try {
    return (await connector.connect()).client;
  } catch (cause) {
    throw unreachable(cause);
  }
}

function unreachable(cause: unknown): CommandError {
  const message = `The database cannot be reached: ${messageOf(cause)}.`;
  return new CommandError(message, { code: 'DATABASE_UNREACHABLE', exit: EXIT.server });
}
