import type { ClientBase } from 'pg';
import type { SchemaContents } from './manifest.js';
import { quoted } from './session.js';

/** Bylaw's schemas are known by the tables that every context has, so none is missed and no neighbour's is taken. */
export async function bylawSchemas(client: ClientBase): Promise<string[]> {
  const { rows } = await client.query<{ name: string }>(
    `SELECT schemaname AS name FROM pg_tables WHERE tablename IN ('migrations', 'outbox_cursors', 'idempotency_keys')
     GROUP BY 1 HAVING count(*) = 3 ORDER BY 1`,
  );
  return rows.map(({ name }) => name);
}

/** A partitioned table stands for its partitions. Generated columns are left out, since they cannot be written. */
export async function tablesIn(client: ClientBase, schema: string): Promise<SchemaContents['tables']> {
  const { rows } = await client.query<SchemaContents['tables'][number]>(
    `SELECT relname AS name, array_agg(attname::text ORDER BY attnum) AS columns
     FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid
     WHERE relnamespace = $1::regnamespace AND relkind IN ('r', 'p') AND NOT relispartition AND relname <> 'migrations'
       AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
     GROUP BY 1 ORDER BY 1`,
    [quoted(schema)],
  );
  return rows;
}

export async function contentsOf(client: ClientBase, name: string): Promise<SchemaContents> {
  const migrations = await client.query<{ name: string }>(`SELECT name FROM ${quoted(name, 'migrations')} ORDER BY id`);
  // Sequences stand outside the snapshot. They are read after it is taken, so none is behind its rows.
  // The view pg_sequences would show one that this role may not read as never used; the function refuses.
  const sequences = await client.query<{ name: string; last: string | null }>(
    `SELECT relname AS name, pg_sequence_last_value(oid)::text AS last FROM pg_class
     WHERE relnamespace = $1::regnamespace AND relkind = 'S' AND relname <> 'migrations_id_seq' ORDER BY 1`,
    [quoted(name)],
  );
  return {
    name,
    migrations: migrations.rows.map((row) => row.name),
    tables: await tablesIn(client, name),
    sequences: sequences.rows.flatMap((row) => (row.last === null ? [] : { name: row.name, last: row.last })),
  };
}

/** Statements that lift the foreign keys and triggers of some schemas, so that rows load in any order and as they are. */
export async function checksIn(client: ClientBase, schemas: string[]): Promise<{ lift: string; restore: string }[]> {
  const { rows } = await client.query<{ lift: string; restore: string }>(
    `WITH ours AS (
       SELECT pg_class.oid FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace WHERE nspname = ANY($1))
     SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname) AS lift,
       format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid)) AS restore
     FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 AND conrelid IN (TABLE ours)
     UNION ALL
     SELECT format('ALTER TABLE %s DISABLE TRIGGER %I', tgrelid::regclass, tgname),
       format('ALTER TABLE %s ENABLE TRIGGER %I', tgrelid::regclass, tgname)
     FROM pg_trigger WHERE NOT tgisinternal AND tgenabled = 'O' AND tgrelid IN (TABLE ours)`,
    [schemas],
  );
  return rows;
}
