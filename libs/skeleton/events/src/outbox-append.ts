import { fromJsonLines } from '#skeleton/database';

/** A statement that returns the `id` of each row that it adds. */
export interface Insert {
  readonly sql: string;
  readonly values: readonly unknown[];
}

/**
 * The lock is held from here to the commit, so positions become visible in order and a cursor can never pass an
 * event that commits late. It is the last lock that a transaction takes, so it is brief and cannot deadlock.
 */
const takeTurn = (table: string): string => `SELECT pg_advisory_xact_lock(hashtextextended('${table}', 0))`;

/** Takes the type, the time, the ids with commas between, and the events as JSON lines. */
export function appending(table: string): string {
  return `
    WITH turn AS MATERIALIZED (${takeTurn(table)})
    INSERT INTO ${table} (id, type, time, event)
    SELECT id::uuid, $1, $2, event::json
    FROM turn, ROWS FROM (string_to_table($3, ','), ${fromJsonLines('$4')}) AS new (id, event)`;
}

/** Takes the values of `insert`, those of `appending`, and the events' subjects as a JSON array. */
export function appendingWith(table: string, { sql, values }: Insert): string {
  const value = (place: number): string => `$${values.length + place}`;
  // Counting the rows makes them all go in before the lock is asked for.
  return `
    WITH added AS (${sql}),
    turn AS MATERIALIZED (${takeTurn(table)} FROM (SELECT count(*) FROM added) AS done),
    published AS (
      INSERT INTO ${table} (id, type, time, event)
      SELECT id::uuid, ${value(1)}, ${value(2)}, event::json
      FROM turn, ROWS FROM (
        string_to_table(${value(3)}, ','), ${fromJsonLines(value(4))}, json_array_elements_text(${value(5)})
      ) WITH ORDINALITY AS new (id, event, subject, place)
      WHERE subject IN (SELECT id::text FROM added) ORDER BY place
    )
    SELECT id FROM added`;
}
