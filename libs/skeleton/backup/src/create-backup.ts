import type { Writable } from 'node:stream';
import { to as copyTo } from 'pg-copy-streams';
import { writeArchive, type Summary } from './archive.js';
import { bylawSchemas, contentsOf } from './catalog.js';
import { BackupError, FORMAT, tablesOf, type Manifest, type SchemaContents, type Table } from './manifest.js';
import { columnList, inSession, quoted } from './session.js';

/** Writes one snapshot of all of Bylaw's schemas. Services read and write meanwhile; only a migration has to wait. */
export function createBackup(url: string, release: string, to: Writable): Promise<Summary> {
  return inSession(url, 'REPEATABLE READ', async ({ client }) => {
    await client.query('SET TRANSACTION READ ONLY');
    const createdAt = new Date().toISOString();
    const schemas: SchemaContents[] = [];
    for (const name of await bylawSchemas(client)) schemas.push(await contentsOf(client, name));
    if (schemas.length === 0) throw new BackupError(`The database at ${new URL(url).host} holds no data of Bylaw.`);

    const manifest: Manifest = { bylawBackup: FORMAT, release, createdAt, schemas };
    const tables = tablesOf(manifest).map(({ schema, name }) => quoted(schema, name));
    // A table that is rewritten or truncated looks empty to an older snapshot.
    await client.query(`LOCK TABLE ${tables.join(', ')} IN ACCESS SHARE MODE`);
    const rowsOf = ({ schema, name, columns }: Table): AsyncIterable<Buffer> =>
      client.query(copyTo(`COPY (SELECT ${columnList(columns)} FROM ${quoted(schema, name)}) TO STDOUT`));
    return writeArchive(manifest, rowsOf, to);
  });
}
