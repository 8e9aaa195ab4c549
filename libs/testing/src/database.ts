import { randomBytes } from 'node:crypto';
import { leftovers } from './leftovers.js';
import { shared } from './shared.js';

export interface TestDatabase {
  readonly url: string;
  drop(): Promise<void>;
}

/** An empty database on the run's PostgreSQL. It is dropped after the test file at the latest. */
export async function createDatabase(): Promise<TestDatabase> {
  const server = await shared('postgres');
  const name = `test_${randomBytes(8).toString('hex')}`;
  await query(server, `CREATE DATABASE ${name}`);
  const drop = async () => {
    if (leftovers.delete(drop)) await query(server, `DROP DATABASE ${name} WITH (FORCE)`);
  };
  leftovers.add(drop);
  return { url: new URL(`/${name}`, server).href, drop };
}

/** The rows of one statement, run on a connection of its own. */
export async function query(url: string, sql: string, parameters: unknown[] = []) {
  const { default: pg } = await import('pg');
  const client = new pg.Client(url);
  // A connection that breaks also rejects the query.
  client.on('error', () => undefined);
  await client.connect();
  try {
    return (await client.query(sql, parameters)).rows;
  } finally {
    await client.end();
  }
}
