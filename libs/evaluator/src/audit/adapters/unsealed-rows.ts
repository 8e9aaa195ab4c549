import { v7 } from 'uuid';
import type { Database } from '#skeleton/database';

export const MOST_UNSEALED = 100;
const ROWS_A_STEP = 20_000;
/** A row in the queue is about to be sealed only if it is this new. Anyone could have put an older one there. */
const QUEUE_GRACE_MS = 60_000;

/** The first few ids of `rows`, a table with a condition, that no checkpoint lists. */
export async function findUnsealed(database: Database, rows: string, now: Date): Promise<string[]> {
  const recent = [-QUEUE_GRACE_MS, QUEUE_GRACE_MS].map((offset) => v7({ msecs: now.getTime() + offset }));
  const found: string[] = [];
  let after: string | null = null;
  do {
    const [step]: { highest: string | null; unsealed: string[]; hasMore: boolean }[] = await database.rows(
      `WITH step AS MATERIALIZED (SELECT id FROM ${rows} AND ($1::uuid IS NULL OR id > $1) ORDER BY id LIMIT ${ROWS_A_STEP}),
       bounds AS MATERIALIZED (
         SELECT (SELECT id FROM step ORDER BY id LIMIT 1) AS lowest, (SELECT id FROM step ORDER BY id DESC LIMIT 1) AS highest)
       SELECT highest, ARRAY(
         TABLE step
         EXCEPT SELECT unnest(ids) FROM evaluator.audit_checkpoints WHERE lowest_id <= highest AND highest_id >= lowest
         EXCEPT SELECT id FROM evaluator.audit_queue, unnest(ids) AS id WHERE id BETWEEN $2 AND $3
         ORDER BY 1 LIMIT ${MOST_UNSEALED}) AS unsealed, (SELECT count(*) FROM step) = ${ROWS_A_STEP} AS "hasMore"
       FROM bounds`,
      [after, ...recent],
    );
    found.push(...(step?.unsealed ?? []));
    after = step?.hasMore ? step.highest : null;
  } while (after !== null && found.length < MOST_UNSEALED);
  return found;
}
