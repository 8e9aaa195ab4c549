import type { ReportName } from '#contracts';
import { BOTTLENECKS } from './bottlenecks.js';
import { CASES, countOf, ENTITY_TOTALS, IN_PERIOD, IN_SCOPE, OF_ENTITY } from './fragments.js';

interface ReportQuery {
  readonly select: string;
  /** It names every key of a row, so that the same facts always give the same list. */
  readonly order: string;
}

const OUTCOMES = `${countOf(`outcome = 'warn'`)} AS warned, ${countOf(`outcome = 'block'`)} AS blocked,
  ${countOf(`outcome = 'require_approval'`)} AS approvalsRequired, ${countOf('overridden')} AS overridden`;
const EXCEPTIONS = countOf(`outcome <> 'allow' OR overridden`);

/** The most frequent `value` for each `key`; among equals, the first by name. */
const commonest = (key: string, value: string, from: string): string => `(
  SELECT ${key}, first(${value} ORDER BY times DESC, ${value}) AS top
  FROM (SELECT ${key}, ${value}, count(*) AS times FROM ${from} GROUP BY ALL) GROUP BY ALL)`;

const VERSION_COMPARISON = `
  WITH turn AS (
    SELECT coalesce($version::INTEGER, max(version)) AS turning FROM decisions WHERE ${OF_ENTITY} AND ${IN_PERIOD}
  ), totals AS (
    SELECT entity, turning,
      ${countOf('version < turning')} AS decisionsBefore, ${countOf('version < turning AND NOT allowed')} AS hitsBefore,
      ${countOf('version >= turning')} AS decisionsAfter, ${countOf('version >= turning AND NOT allowed')} AS hitsAfter
    FROM decisions, turn WHERE ${OF_ENTITY} AND ${IN_PERIOD} GROUP BY ALL
  ), hits AS (
    SELECT entity, NULL AS rule, hitsBefore, hitsAfter FROM totals
    UNION ALL
    SELECT entity, rule, ${countOf('version < turning')}, ${countOf('version >= turning')}
    FROM findings, turn WHERE ${OF_ENTITY} AND ${IN_PERIOD} GROUP BY ALL
  )
  SELECT hits.*, turning AS version, decisionsBefore, decisionsAfter,
    hits.hitsBefore / nullif(decisionsBefore, 0) AS rateBefore, hits.hitsAfter / nullif(decisionsAfter, 0) AS rateAfter,
    rateAfter - rateBefore AS change
  FROM hits JOIN totals USING (entity)`;

export const REPORT_QUERIES: Readonly<Record<ReportName, ReportQuery>> = {
  'rule-hits': {
    select: `
      SELECT *, hits / total AS rate FROM (
        SELECT entity, rule, count(*) AS hits, ${countOf('blocked')} AS blocked, ${countOf('held')} AS approvalsRequired,
          ${countOf('warned')} AS warned, ${countOf('overridden')} AS overridden, ${countOf('shadow')} AS shadow,
          ${countOf('indeterminate')} AS indeterminate, max(time) AS lastHitAt
        FROM findings WHERE ${IN_SCOPE} GROUP BY entity, rule
      ) JOIN ${ENTITY_TOTALS} USING (entity)`,
    order: 'hits DESC, entity, rule',
  },
  'blocked-operations': {
    select: `
      SELECT entity, action, rule, count(*) AS blocked, count(DISTINCT actor) AS people,
        count(DISTINCT record_id) AS records, max(time) AS lastBlockedAt
      FROM findings WHERE ${IN_SCOPE} AND findings.blocked GROUP BY entity, action, rule`,
    order: 'blocked DESC, entity, action, rule',
  },
  'exception-frequency': {
    select: `
      SELECT entity, date_trunc($interval::VARCHAR, time)::TIMESTAMP AS period, count(*) AS decisions, ${OUTCOMES},
        ${countOf(`outcome = 'allow'`)} AS allowed, ${countOf('override_refused')} AS refusedOverrides,
        ${EXCEPTIONS} AS exceptions, ${EXCEPTIONS} / count(*) AS rate
      FROM decisions WHERE ${IN_SCOPE} GROUP BY entity, period`,
    order: 'period, entity',
  },
  'override-hotspots': {
    select: `
      SELECT entity, rule, actor, count(*) AS overrides, max(time) AS lastOverrideAt,
        count(*) / sum(count(*)) OVER (PARTITION BY entity, rule) AS share
      FROM findings WHERE ${IN_SCOPE} AND overridden GROUP BY entity, rule, actor`,
    order: 'overrides DESC, entity, rule, actor',
  },
  'process-bottlenecks': { select: BOTTLENECKS, order: 'medianSeconds DESC NULLS LAST, entity, kind, name' },
  'version-comparison': {
    select: VERSION_COMPARISON,
    order: 'entity, rule IS NOT NULL, abs(change) DESC NULLS LAST, rule',
  },
  'form-friction': {
    select: `
      SELECT *, top AS topRule FROM (
        SELECT entity, form, count(*) AS decisions, ${OUTCOMES}, ${EXCEPTIONS} / count(*) AS rate
        FROM decisions WHERE ${IN_SCOPE} AND form IS NOT NULL GROUP BY entity, form
      ) LEFT JOIN ${commonest('entity, form', 'rule', `findings WHERE ${IN_SCOPE} AND (blocked OR held OR warned OR overridden)`)}
        USING (entity, form)`,
    order: 'rate DESC, entity, form',
  },
  'noisy-rules': {
    select: `
      SELECT entity, rule, count(*) AS cases, ${countOf('overridden')} AS overridden, ${countOf('ignored')} AS ignored,
        ${countOf('overridden OR ignored')} / count(*) AS noise, noise > 0.5 AS mostlyNoise
      FROM ${CASES} GROUP BY entity, rule HAVING noise > 0`,
    order: 'mostlyNoise DESC, overridden + ignored DESC, entity, rule',
  },
  'data-quality': {
    select: `
      SELECT *, faulty / decisions AS rate, top AS topField FROM (
        SELECT entity, count(*) AS decisions, ${countOf('invalid OR indeterminate')} AS faulty,
          ${countOf('invalid')} AS invalid, ${countOf('indeterminate')} AS indeterminate
        FROM decisions WHERE ${IN_SCOPE} GROUP BY entity
      ) LEFT JOIN ${commonest('entity', 'field', `(SELECT entity, unnest(faults) AS field FROM findings WHERE ${IN_SCOPE})`)}
        USING (entity)`,
    order: 'rate DESC, entity',
  },
  drift: {
    select: `
      SELECT entity, field, sum(checked) AS checked, sum(refreshed + flagged) AS drifted, sum(refreshed) AS refreshed,
        sum(flagged) AS flagged, sum(tolerated) AS tolerated, sum(unknown) AS unknown,
        sum(refreshed + flagged) / sum(checked) AS rate, max(time) AS lastCheckedAt
      FROM drift WHERE ${IN_SCOPE} GROUP BY entity, field`,
    order: 'rate DESC, entity, field',
  },
  'shadow-rules': {
    select: `
      SELECT *, hits / total AS rate FROM (
        SELECT entity, rule, count(*) AS hits, ${countOf(`outcome = 'block' AND allowed`)} AS wouldBlock,
          ${countOf(`outcome = 'require_approval' AND allowed`)} AS wouldRequireApproval,
          ${countOf(`outcome = 'warn' AND allowed`)} AS wouldWarn,
          ${countOf('indeterminate')} AS indeterminate, max(time) AS lastHitAt
        FROM findings WHERE ${IN_SCOPE} AND shadow GROUP BY entity, rule
      ) JOIN ${ENTITY_TOTALS} USING (entity)`,
    order: 'hits DESC, entity, rule',
  },
};
