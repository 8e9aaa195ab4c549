import type { Scope } from '../../domain/scope.js';
import type { Bindings } from './database-file.js';

export const OF_ENTITY = '($entity::VARCHAR IS NULL OR entity = $entity)';

export const IN_PERIOD = `($since::BIGINT IS NULL OR time >= epoch_ms($since::BIGINT))
  AND ($until::BIGINT IS NULL OR time < epoch_ms($until::BIGINT))`;

/** Fits any of the fact tables. */
export const IN_SCOPE = `${OF_ENTITY} AND ${IN_PERIOD} AND ($version::INTEGER IS NULL OR version = $version)`;

export function parametersOf({ since, until, entity, version }: Scope): Bindings {
  return {
    since: since === undefined ? null : BigInt(Date.parse(since)),
    until: until === undefined ? null : BigInt(Date.parse(until)),
    entity: entity ?? null,
    version: version === undefined ? null : BigInt(version),
  };
}

/** `count_if` gives null for no rows, and a 128-bit number otherwise. */
export const countOf = (condition: string): string => `count(*) FILTER (${condition})`;

export const ENTITY_TOTALS = `(SELECT entity, count(*) AS total FROM decisions WHERE ${IN_SCOPE} GROUP BY entity)`;

/**
 * The blocks and warnings that people faced. A host is usually refused once before it sends the override, and shows a
 * warning at validation before it commits. Such a hit is the same case as the next one, and is left out.
 */
export const CASES = `(
  SELECT entity, rule, version, overridden, ignored FROM (
    SELECT entity, rule, version, overridden, subject, time, id,
      warned AND allowed AND checkpoint_name IN ('before_commit', 'before_transition') AS ignored
    FROM findings
    WHERE ${IN_SCOPE} AND (blocked OR overridden OR warned) AND checkpoint_name NOT IN ('before_render', 'after_commit'))
  QUALIFY overridden OR ignored
    OR NOT lead(overridden OR ignored, 1, false) OVER (PARTITION BY subject, rule ORDER BY time, id))`;
