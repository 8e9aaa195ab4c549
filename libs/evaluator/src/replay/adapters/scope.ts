import type { Draft, ReplayJob } from '../domain/job.js';

/** The decisions that a job is about: none that was erased from. It takes `scopeValues` as $1 to $5. */
export const IN_SCOPE = `logged AND replaces IS NULL AND created_at <= $1
  AND ($2::timestamptz IS NULL OR created_at >= $2) AND ($3::timestamptz IS NULL OR created_at < $3)
  AND ($4::text[] IS NULL OR entity = ANY($4)) AND ($5::integer IS NULL OR semantic_version = $5)`;

export function scopeValues({ horizon, entities, scope: { since, until, entity, version } }: ReplayJob): unknown[] {
  return [horizon, since && new Date(since), until && new Date(until), entity ? [entity] : entities, version];
}

/** Those of them that the draft might decide otherwise. It takes `openValues` as $1 to $7. */
export const OPEN = `${IN_SCOPE} AND NOT (semantic_version = $6 AND entity = ANY($7))`;

export function openValues(job: ReplayJob, { untouched }: Draft): unknown[] {
  return [...scopeValues(job), job.semanticVersion, untouched];
}
