import type { ResultOf, routes } from '#contracts';
import type { Database } from '#skeleton/database';
import { ofTypeAfter } from './outbox-scan.js';

type Tail = ResultOf<typeof routes.eventTail>;

const MOST_BYTES = 4 * 1024 * 1024;

/**
 * The events after a position, for a reader that keeps its own cursor. PostgreSQL joins them into one text, so they
 * pass through this process unparsed. `start` is that of the given types alone, since others may be pruned later.
 */
export async function readOutboxTail(
  database: Database,
  { after, limit, types }: { after: number; limit: number; types: readonly string[] },
): Promise<Tail> {
  const outbox = `${database.schema}.outbox`;
  const [tail] = await database.rows<Tail>(
    `WITH next AS (
       SELECT position, id, '{"position":' || position || ',"event":' || event::text || '}' AS item
       FROM ${outbox} WHERE position > $1 ORDER BY position LIMIT $2
     ), taken AS (
       SELECT max(position) AS last, string_agg(item, chr(10)) AS items
       FROM (SELECT *, sum(octet_length(item)) OVER (ORDER BY position ROWS UNBOUNDED PRECEDING) AS bytes FROM next) AS sized
       WHERE bytes - octet_length(item) < ${MOST_BYTES}
     ), bounds AS (
       SELECT coalesce((SELECT max(position) FROM ${outbox}), 0) AS head, min(position) AS start
       FROM unnest($3::text[]) AS wanted,
         LATERAL (SELECT position FROM ${outbox} ${ofTypeAfter('wanted', '0')} LIMIT 1) AS first
     )
     SELECT head::float8, coalesce(start, head + 1)::float8 AS start, coalesce(items, '') AS events,
       (SELECT id FROM ${outbox} WHERE position = $1) AS anchor,
       (SELECT json_build_object('position', position, 'id', id) FROM ${outbox} WHERE position = last) AS last
     FROM taken, bounds`,
    [after, limit, types],
  );
  if (!tail) throw new Error('An aggregate gave no row.');
  return tail;
}
