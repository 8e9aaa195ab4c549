import type { ResultOf, routes } from '#contracts';
import type { Database } from '#skeleton/database';
import type { OutboxRow, OutboxRows } from './outbox-rows.js';
import { ofTypeAfter } from './outbox-scan.js';

export type Tail = ResultOf<typeof routes.eventTail>;

export interface TailQuery {
  readonly after: number;
  readonly limit: number;
  /** `start` is that of these types alone, since others may be pruned later. */
  readonly types: readonly string[];
}

/** Events pass through this process unparsed. The events of a run share its position. */
export async function readTail(database: Database, rows: OutboxRows, query: TailQuery): Promise<Tail> {
  const { after, limit, types } = query;
  const outbox = `${database.schema}.outbox`;
  const next = await database.rows<OutboxRow>(
    rows.firstOf(`FROM ${outbox} WHERE position > $1 ORDER BY position`, limit),
    [after],
  );
  const texts = await rows.textsOf(next);
  const lines = next.flatMap(
    ({ position }, row) => texts[row]?.map((text) => `{"position":${position},"event":${text}}`) ?? [],
  );
  const [bounds] = await database.rows<Pick<Tail, 'anchor' | 'start' | 'head'>>(
    `SELECT head::float8, coalesce(start, head + 1)::float8 AS start,
       (SELECT id FROM ${outbox} WHERE position = $1) AS anchor
     FROM (
       SELECT coalesce((SELECT max(position) FROM ${outbox}), 0) AS head, min(position) AS start
       FROM unnest($2::text[]) AS wanted,
         LATERAL (SELECT position FROM ${outbox} ${ofTypeAfter('wanted', '0')} LIMIT 1) AS first
     ) AS bounds`,
    [after, types],
  );
  if (!bounds) throw new Error('An aggregate gave no row.');
  const last = next.at(-1);
  return { ...bounds, events: lines.join('\n'), last: last ? { position: Number(last.position), id: last.id } : null };
}
