import type { BylawEvent, Page } from '#contracts';
import type { Database } from '#skeleton/database';
import type { OutboxRow, OutboxRows } from './outbox-rows.js';

export interface EventSearch {
  readonly type?: string | undefined;
  readonly id?: string | undefined;
  readonly newestFirst: boolean;
  readonly offset: number;
  readonly limit: number;
}

export async function searchOutbox(
  database: Database,
  rows: OutboxRows,
  search: EventSearch,
): Promise<Page<BylawEvent>> {
  const { type, id, newestFirst, offset, limit } = search;
  const outbox = `${database.schema}.outbox`;
  const matching = `FROM ${outbox} WHERE ($1::text IS NULL OR type = $1)`;
  if (id !== undefined) {
    const stored = await database.rows<OutboxRow>(
      `SELECT ${rows.columns} ${matching} AND id = $2 AND event IS NOT NULL`,
      [type, id],
    );
    const events = await rows.eventsOf(stored.length > 0 ? stored : [{ event: null, subjects: [id.toLowerCase()] }]);
    const found = events.filter((event) => (type ?? event.type) === event.type);
    return { items: found.slice(offset, offset + limit), total: found.length };
  }

  const order = `ORDER BY position ${newestFirst ? 'DESC' : 'ASC'}`;
  const [page, [count]] = await Promise.all([
    database.rows<OutboxRow & { before: string }>(
      `SELECT ${rows.columns}, through - size AS before FROM (
         SELECT position, ${rows.size} AS size, sum(${rows.size}) OVER (${order} ROWS UNBOUNDED PRECEDING) AS through
         ${matching} ${order} LIMIT $2::bigint + $3
       ) AS counted JOIN ${outbox} USING (position) WHERE through > $2 AND through - size < $2::bigint + $3 ${order}`,
      [type, offset, limit],
    ),
    database.rows<{ total: string }>(
      `SELECT (SELECT count(*) ${matching}) +
         (SELECT coalesce(sum(${rows.size} - 1), 0) ${matching} AND ${rows.subjects} IS NOT NULL) AS total`,
      [type],
    ),
  ]);
  const wanted = page.map(({ before, ...row }): OutboxRow => {
    if (!row.subjects) return row;
    const [from, to] = [offset - Number(before), offset + limit - Number(before)];
    return { ...row, subjects: (newestFirst ? row.subjects.toReversed() : row.subjects).slice(Math.max(from, 0), to) };
  });
  return { items: await rows.eventsOf(wanted), total: Number(count?.total) };
}
