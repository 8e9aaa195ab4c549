import { pipeline } from 'node:stream/promises';
import type { ClientBase } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { dataSourceOver, lockMigrations, migrateWithin, type Migration } from '#skeleton/database';
import { openArchive, type Summary } from './archive.js';
import { bylawSchemas, checksIn } from './catalog.js';
import { BackupError, tablesOf, type Manifest, type SchemaContents } from './manifest.js';
import { columnList, inSession, quoted, type Session } from './session.js';

/** This release's migrations, by schema. */
export type KnownSchemas = ReadonlyMap<string, readonly Migration[]>;

/**
 * Fills an empty database from a backup, in one transaction. The tables are made by the migrations that the backup
 * names, so no SQL comes from the file, and the next start upgrades them as it would those of any earlier release.
 */
export async function restoreBackup(url: string, known: KnownSchemas, from: AsyncIterable<Buffer>): Promise<Summary> {
  const archive = await openArchive(from);
  const { manifest } = archive;
  const plans = manifest.schemas.map((schema) => [schema.name, migrationsOf(schema, known, manifest)] as const);
  const names = plans.map(([name]) => name);
  return inSession(url, 'READ COMMITTED', async (session) => {
    const { runner, client } = session;
    // A service that starts meanwhile waits, and then finds the data.
    for (const name of [...known.keys()].sort()) await lockMigrations(runner, name);
    await requireEmpty(client, names);
    for (const [name, migrations] of plans) await createTables(name, migrations, session);

    const checks = await checksIn(client, names);
    const tables = tablesOf(manifest).map(({ schema, name }) => quoted(schema, name));
    for (const { lift } of checks) await client.query(lift);
    // Migrations may seed rows, which the backup holds too.
    await client.query(`TRUNCATE ${tables.join(', ')}`);
    const summary = await archive.load(({ schema, name, columns }, rows) =>
      pipeline(rows, client.query(copyFrom(`COPY ${quoted(schema, name)} (${columnList(columns)}) FROM STDIN`))),
    );
    for (const { restore } of checks) await client.query(restore);
    for (const schema of manifest.schemas) await setSequences(client, schema);
    await client.query(`ANALYZE ${tables.join(', ')}`);
    return summary;
  });
}

function migrationsOf({ name, migrations }: SchemaContents, known: KnownSchemas, { release }: Manifest): Migration[] {
  const byName = new Map(known.get(name)?.map((migration) => [new migration().name, migration]));
  const lacking = (what: string): never => {
    throw new BackupError(
      `The backup needs ${what}, which this release lacks. Restore it with Bylaw ${release} or later.`,
    );
  };
  if (!known.has(name)) lacking(`the schema ${name}`);
  return migrations.map((migration) => byName.get(migration) ?? lacking(`the migration ${migration} of ${name}`));
}

async function requireEmpty(client: ClientBase, schemas: readonly string[]): Promise<void> {
  const { rows } = await client.query<{ name: string }>(
    'SELECT DISTINCT schemaname AS name FROM pg_tables WHERE schemaname = ANY($1) ORDER BY 1',
    [[...schemas, ...(await bylawSchemas(client))]],
  );
  if (rows.length === 0) return;
  throw new BackupError(
    `The database is not empty: it has tables in ${rows.map(({ name }) => name).join(', ')}. Nothing was changed. ` +
      'Restore into a new database or data folder, before any service has started on it.',
  );
}

async function createTables(schema: string, migrations: Migration[], { runner, client }: Session): Promise<void> {
  await migrateWithin(runner, await dataSourceOver(client, { schema, migrations }), schema);
}

async function setSequences(client: ClientBase, { name: schema, sequences }: SchemaContents): Promise<void> {
  for (const { name, last } of sequences) await client.query('SELECT setval($1, $2)', [quoted(schema, name), last]);
}
