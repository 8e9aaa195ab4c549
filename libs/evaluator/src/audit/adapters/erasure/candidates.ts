import { validate as isUuid } from 'uuid';
import type { Database } from '#skeleton/database';
import type { Erasure } from '../../domain/erasure.js';

const ROWS_A_STEP = 5000;
const KEYS_A_PART = 200;

export interface Haystack {
  readonly table: string;
  /** A unique column with an index. */
  readonly key: string;
  /** The columns that may hold the id. */
  readonly columns: string;
  /** The SQL for rows that are wanted whatever they hold. */
  readonly or?: string;
}

/** The keys of the rows that may hold the id, a few at a time. It reads the whole table, in steps that lock nothing. */
export async function* candidatesIn(
  database: Database,
  haystack: Haystack,
  { needle }: Erasure,
): AsyncIterable<string[]> {
  const { table, key, columns, or = 'false' } = haystack;
  let after: string | undefined;
  do {
    const step = await database.rows<{ key: string; isWanted: boolean }>(
      `SELECT ${key}::text AS key, strpos(lower(concat_ws(' ', ${columns}) COLLATE "C"), $1) > 0 OR ${or} AS "isWanted"
       FROM ${table} ${after === undefined ? '' : `WHERE ${key} > $2`} ORDER BY ${table}.${key} LIMIT ${ROWS_A_STEP}`,
      after === undefined ? [needle] : [needle, after],
    );
    const keys = step.flatMap((row) => (row.isWanted ? row.key : []));
    for (let from = 0; from < keys.length; from += KEYS_A_PART) yield keys.slice(from, from + KEYS_A_PART);
    after = step[ROWS_A_STEP - 1]?.key;
  } while (after !== undefined);
}

/** Those of the decisions that any erasure has changed. */
export const erasedAmong = (database: Database, ids: readonly unknown[]): Promise<Set<unknown>> =>
  loggedAmong(database, ids, 'replaces IS NOT NULL');

/** Those of them that are in the log, and that none has. */
export const untouchedAmong = (database: Database, ids: readonly unknown[]): Promise<Set<unknown>> =>
  loggedAmong(database, ids, 'replaces IS NULL');

async function loggedAmong(database: Database, ids: readonly unknown[], condition: string): Promise<Set<unknown>> {
  const rows = await database.rows<{ id: string }>(
    `SELECT id FROM evaluator.decisions WHERE id = ANY($1) AND logged AND ${condition}`,
    [ids.filter(isUuid)],
  );
  return new Set(rows.map(({ id }) => id));
}
