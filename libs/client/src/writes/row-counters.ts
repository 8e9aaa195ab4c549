import type { Connection } from './ports.js';
import { literal } from './sql/text.js';

/** For each table: how many rows this transaction has written, and its files, which a TRUNCATE replaces. */
export type RowCounters = ReadonlyMap<string, { readonly written: number; readonly files: unknown }>;

/**
 * PostgreSQL counts every row that is written, by whatever means. So rows that no statement named can be noticed,
 * though not identified. Undefined where `track_counts` is off.
 */
export async function readCounters(connection: Connection, oids: readonly string[]): Promise<RowCounters | undefined> {
  const selected = await connection.query(
    `SELECT root::text, current_setting('track_counts') AS tracking,
       sum(pg_stat_get_xact_tuples_inserted(part) + pg_stat_get_xact_tuples_updated(part)
         + pg_stat_get_xact_tuples_deleted(part))::text AS written,
       string_agg(pg_relation_filenode(part)::text, ',' ORDER BY part) AS files
     FROM unnest(${literal(`{${oids.join()}}`)}::oid[]) AS root,
       LATERAL (
         WITH RECURSIVE tree (part) AS (SELECT root UNION SELECT inhrelid FROM pg_inherits JOIN tree ON inhparent = part)
         SELECT part FROM tree) AS parts
     GROUP BY root`,
  );
  if (selected.some(({ tracking }) => tracking !== 'on')) return undefined;
  return new Map(selected.map(({ root, written, files }) => [String(root), { written: Number(written), files }]));
}

export function writtenBetween(before: RowCounters, after: RowCounters, oid: string): number {
  const [earlier, later] = [before.get(oid), after.get(oid)];
  return earlier && later && earlier.files === later.files ? later.written - earlier.written : Infinity;
}
