import type { Connection } from '#skeleton/database';
import { DECISION_COLUMNS, type DecisionRow } from '../../log/adapters/decision-row.js';
import type { Assignment } from '../application/ports.js';
import type { LogPosition, Span } from '../domain/job.js';
import { OPEN, openValues } from './scope.js';

/** More would still be waiting at the next garbage collection, and be copied by it. */
const MOST_ROWS = 500;
const MOST_BYTES = 4 * 1024 * 1024;

const SIZE = 'octet_length(decision::text) + coalesce(octet_length(input::text), 0)';

// The running sum keeps a step small in bytes, however large its decisions are.
const STEP = `
  SELECT ${DECISION_COLUMNS}, decision::text, input::text FROM (
    SELECT *, sum(size) OVER (ORDER BY created_at, id ROWS UNBOUNDED PRECEDING) AS bytes FROM (
      SELECT *, ${SIZE} AS size FROM evaluator.decisions
      WHERE ${OPEN} AND (created_at, id) > ($8, $9)
      ORDER BY created_at, id LIMIT $10) AS next
  ) AS sized WHERE bytes - size < ${MOST_BYTES}`;

const STEP_SETTINGS = {
  // A replay of a rare entity may pass over much of the log in one step.
  statementTimeoutMs: 600_000,
  // Each step must walk the index. With stale statistics, the planner would sort the whole log for every one.
  local: { transaction_read_only: 'on', enable_sort: 'off', jit: 'off' },
};

const START: LogPosition = { createdAt: '-infinity', id: '00000000-0000-0000-0000-000000000000' };

/** The rows of a span. PostgreSQL reads a step while the last one is judged. */
export async function* streamLog(
  connection: Connection,
  { job, draft }: Assignment,
  span: Span,
): AsyncIterable<readonly DecisionRow[]> {
  const fixed = openValues({ ...job, horizon: span.through }, draft);
  const read = async ({ createdAt, id }: LogPosition, limit: number): Promise<DecisionRow[]> =>
    (await connection.queryAlone<DecisionRow>({ text: STEP, values: [...fixed, createdAt, id, limit] }, STEP_SETTINGS))
      .rows;

  let rows = await read(span.after ?? START, MOST_ROWS);
  for (let last = rows.at(-1); last; last = rows.at(-1)) {
    const next = read(last, Math.min(2 * rows.length, MOST_ROWS));
    yield rows;
    rows = await next;
  }
}
