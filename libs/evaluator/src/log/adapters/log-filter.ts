import { DATA_CHECKS } from '#contracts';
import { Conditions } from '#skeleton/database';
import type { LogQuery } from '../application/ports.js';

const FINDINGS = {
  blocked: `hit->>'outcome' = 'block' AND hit->>'overridden' = 'false' AND hit->>'shadow' = 'false'`,
  overridden: `hit->>'overridden' = 'true'`,
  shadow: `hit->>'shadow' = 'true'`,
  faulty: `hit->>'shadow' = 'false'
    AND (hit->>'indeterminate' = 'true' OR hit->>'origin' = ANY('{${DATA_CHECKS.join()}}'))`,
};

/** A search by a restricted state would give it away. */
const FROM_STATE = `decision->'transition'->>'from' = ? AND NOT coalesce(decision->'restrictions', '[]')::jsonb @>
  jsonb_build_array(jsonb_build_object('path', jsonb_build_array('record', decision->>'stateField')))`;

export function matching(filter: LogQuery['filter']): Conditions {
  const where = new Conditions();
  if (filter.finding) {
    const ofRule = filter.rule === undefined ? 'true' : `hit->>'rule' = ${where.bind(filter.rule)}`;
    where.and(`rules IS NOT NULL AND EXISTS (
      SELECT FROM json_array_elements(decision->'hits') AS hit WHERE ${ofRule} AND ${FINDINGS[filter.finding]})`);
  }
  return where
    .and('logged')
    .given(filter.entity, 'entity = ?')
    .given(filter.outcome, 'outcome = ?')
    .given(filter.checkpoint, 'checkpoint = ?')
    .given(filter.action, 'action = ?')
    .given(filter.form, 'form = ?')
    .given(filter.actor, 'actor = ?')
    .given(filter.recordId, 'record_id = ?')
    .given(filter.version, 'semantic_version = ?')
    .given(filter.sinceVersion, 'semantic_version >= ?')
    .given(filter.fromState, FROM_STATE)
    .given(filter.overridden, 'overridden = ?')
    .given(filter.refused, 'refused = ?')
    .given(filter.rule, 'rules @> ARRAY[?::text]')
    .given(filter.since && new Date(filter.since), 'created_at >= ?')
    .given(filter.until && new Date(filter.until), 'created_at < ?');
}
