import { fromJsonLines } from '#skeleton/database';

/**
 * The lock is held from here to the commit, so positions become visible in order and a cursor can never pass an
 * event that commits late. It is the last lock that a transaction takes, so it is brief and cannot deadlock.
 */
export const takeTurn = (table: string): string => `SELECT pg_advisory_xact_lock(hashtextextended('${table}', 0))`;

/** Takes the type, the time, the ids with commas between, and the events as JSON lines. */
export function appending(table: string): string {
  return `
    WITH turn AS MATERIALIZED (${takeTurn(table)})
    INSERT INTO ${table} (id, type, time, event)
    SELECT id::uuid, $1, $2, event::json
    FROM turn, ROWS FROM (string_to_table($3, ','), ${fromJsonLines('$4')}) AS new (id, event)`;
}
