import { z } from 'zod';
import type { Evidence } from '../../domain/evidence.js';
import type { DatabaseFile, Bindings } from './database-file.js';
import { CASES, countOf, IN_SCOPE } from './fragments.js';

const TRAFFIC = `
  SELECT entity, version, checkpoint_name AS "checkpoint", action, form, from_state AS "from", to_state AS "to",
    count(*) AS decisions
  FROM decisions WHERE ${IN_SCOPE} GROUP BY ALL`;

const RECORDS = `
  SELECT entity, rule, version, hits, indeterminate, coalesce(cases, 0) AS cases, coalesce(overridden, 0) AS overridden
  FROM (
    SELECT entity, rule, version, count(*) AS hits, ${countOf('indeterminate')} AS indeterminate
    FROM findings WHERE ${IN_SCOPE} GROUP BY entity, rule, version
  ) LEFT JOIN (
    SELECT entity, rule, version, count(*) AS cases, ${countOf('overridden')} AS overridden
    FROM ${CASES} GROUP BY entity, rule, version
  ) USING (entity, rule, version)`;

const [name, count] = [z.string(), z.int()];
const evidenceSchema = z.object({
  traffic: z.array(
    z.object({
      ...{ entity: name, version: count, checkpoint: name, action: name, decisions: count },
      ...{ form: name.nullable(), from: name.nullable(), to: name.nullable() },
    }),
  ),
  records: z.array(
    z.object({
      entity: name,
      rule: name,
      version: count,
      hits: count,
      indeterminate: count,
      cases: count,
      overridden: count,
    }),
  ),
});

export async function readEvidence(file: DatabaseFile, scope: Bindings): Promise<Evidence> {
  return evidenceSchema.parse({ traffic: await file.rows(TRAFFIC, scope), records: await file.rows(RECORDS, scope) });
}
