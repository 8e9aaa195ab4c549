import type { Connection } from '#skeleton/database';
import type { Assignment } from '../application/ports.js';
import type { LogPosition, Span } from '../domain/job.js';
import { OPEN, openValues } from './scope.js';

/** More would still be waiting at the next garbage collection, and be copied by it. */
const MOST_ROWS = 500;
const MOST_BYTES = 4 * 1024 * 1024;

export interface LogRow {
  readonly text: string;
}

// The running sum keeps a step small in bytes, however large its decisions are.
const STEP = `
  SELECT text FROM (
    SELECT text, sum(octet_length(text)) OVER (ORDER BY created_at, id ROWS UNBOUNDED PRECEDING) AS bytes FROM (
      SELECT created_at, id, decision::text AS text FROM evaluator.decisions
      WHERE ${OPEN} AND (created_at, id) > ($8, $9)
      ORDER BY created_at, id LIMIT $10) AS next
  ) AS sized WHERE bytes - octet_length(text) < ${MOST_BYTES}`;

const STEP_SETTINGS = {
  // A replay of a rare entity may pass over much of the log in one step.
  statementTimeoutMs: 600_000,
  // Each step must walk the index. With stale statistics, the planner would sort the whole log for every one.
  local: { transaction_read_only: 'on', enable_sort: 'off', jit: 'off' },
};

const START: LogPosition = { createdAt: '-infinity', id: '00000000-0000-0000-0000-000000000000' };

/** The decisions of a span, as JSON text. PostgreSQL reads a step while the last one is judged. */
export async function* streamLog(
  connection: Connection,
  { job, draft }: Assignment,
  span: Span,
  positionOf: (text: string) => LogPosition,
): AsyncIterable<readonly LogRow[]> {
  const fixed = openValues({ ...job, horizon: span.through }, draft);
  const read = async ({ createdAt, id }: LogPosition, limit: number): Promise<LogRow[]> =>
    (await connection.queryAlone<LogRow>({ text: STEP, values: [...fixed, createdAt, id, limit] }, STEP_SETTINGS)).rows;

  let rows = await read(span.after ?? START, MOST_ROWS);
  for (let last = rows.at(-1); last; last = rows.at(-1)) {
    const next = read(positionOf(last.text), Math.min(2 * rows.length, MOST_ROWS));
    yield rows;
    rows = await next;
  }
}
