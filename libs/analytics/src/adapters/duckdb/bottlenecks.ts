import { countOf, IN_SCOPE, OF_ENTITY } from './fragments.js';

/**
 * Each record's allowed steps, beside the step that follows. A host may ask about one step at several checkpoints; the
 * first counts. The whole history is read, since a stay that ends within the scope may have begun before it.
 */
const STEPS = `
  SELECT entity, state, time, is_in_scope,
    lead(time) OVER by_record AS left_at,
    lead(is_in_scope AND from_state IS NOT DISTINCT FROM before) OVER by_record AS was_left
  FROM (
    SELECT entity, subject, time, id, from_state, ${IN_SCOPE} AS is_in_scope,
      CASE WHEN action <> 'delete' THEN to_state END AS state,
      lag(CASE WHEN action <> 'delete' THEN to_state END) OVER (PARTITION BY subject ORDER BY time, id) AS before
    FROM decisions
    WHERE ${OF_ENTITY} AND allowed AND record_id IS NOT NULL AND (to_state IS NOT NULL OR action = 'delete')
      AND checkpoint_name IN ('before_transition', 'before_commit', 'after_commit'))
  WHERE state IS DISTINCT FROM before
  WINDOW by_record AS (PARTITION BY subject ORDER BY time, id)`;

/** A stay whose end the log does not show, because a step was skipped or the record deleted, is left out. */
const STAYS = `
  SELECT entity, 'state' AS kind, state AS name, (epoch_ms(left_at) - epoch_ms(time)) / 1000 AS seconds
  FROM (${STEPS}) WHERE state IS NOT NULL AND (was_left OR (left_at IS NULL AND is_in_scope))`;

/** An approval that is granted and then expires is resolved twice. The wait ended with the first. */
const WAITS = `
  SELECT entity, 'approval' AS kind, unnest(any_value(rules)) AS name,
    (epoch_ms(min(resolved_at)) - epoch_ms(min(time))) / 1000 AS seconds
  FROM approvals WHERE ${IN_SCOPE} GROUP BY id, entity`;

export const BOTTLENECKS = `
  SELECT entity, kind, name, count(seconds) AS completed, ${countOf('seconds IS NULL')} AS waiting,
    round(avg(seconds), 3) AS averageSeconds, round(median(seconds), 3) AS medianSeconds,
    round(quantile_cont(seconds, 0.9), 3) AS p90Seconds, max(seconds) AS maxSeconds
  FROM (${STAYS} UNION ALL ${WAITS}) GROUP BY ALL`;
