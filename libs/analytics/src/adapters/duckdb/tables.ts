import { DATA_CHECKS, events } from '#contracts';

/** Raise it with any change to this file. A database of another layout is rebuilt, not migrated. */
export const LAYOUT = 1;

export const FACT_TABLES = ['decisions', 'findings', 'approvals', 'drift'] as const;

// Every table starts alike, so that one condition scopes any of them. Times are UTC.
const SCOPE_COLUMNS = 'position BIGINT, id UUID, time TIMESTAMP, entity VARCHAR, version INTEGER';
// `subject` numbers the record, or the actor where there is no record id: windows sort it faster than text.
const REQUEST_COLUMNS = `${SCOPE_COLUMNS}, checkpoint_name VARCHAR, action VARCHAR, form VARCHAR, actor VARCHAR,
  record_id VARCHAR, subject UBIGINT, allowed BOOLEAN`;

export const CREATE_TABLES = `
  CREATE TABLE IF NOT EXISTS cursor AS
    SELECT ${LAYOUT} AS layout, 0::BIGINT AS position, NULL::VARCHAR AS event_id, false AS whole;
  CREATE TABLE IF NOT EXISTS decisions (${REQUEST_COLUMNS}, outcome VARCHAR, overridden BOOLEAN,
    override_refused BOOLEAN, from_state VARCHAR, to_state VARCHAR, invalid BOOLEAN, indeterminate BOOLEAN);
  CREATE TABLE IF NOT EXISTS findings (${REQUEST_COLUMNS}, rule VARCHAR, outcome VARCHAR, shadow BOOLEAN,
    blocked BOOLEAN, held BOOLEAN, warned BOOLEAN, overridden BOOLEAN, indeterminate BOOLEAN, faults VARCHAR[]);
  CREATE TABLE IF NOT EXISTS approvals (${SCOPE_COLUMNS}, status VARCHAR, rules VARCHAR[], resolved_at TIMESTAMP);
  CREATE TABLE IF NOT EXISTS drift (${SCOPE_COLUMNS}, field VARCHAR, checked INTEGER,
    refreshed INTEGER, flagged INTEGER, tolerated INTEGER, unknown INTEGER);`;

/** The members that are read from the data of any event. One that is absent or of another type is null. */
const DATA = `STRUCT(createdAt TIMESTAMP, entity VARCHAR, semanticVersion INTEGER,
  decisionId UUID, "checkpoint" VARCHAR, action VARCHAR, form VARCHAR, actor VARCHAR, recordId VARCHAR, outcome VARCHAR,
  allowed BOOLEAN, overridden BOOLEAN, overrideRefused BOOLEAN, transition STRUCT("from" VARCHAR, "to" VARCHAR),
  findings STRUCT(rule VARCHAR, origin VARCHAR, outcome VARCHAR, fields VARCHAR[], missing VARCHAR[],
    indeterminate BOOLEAN, overridden BOOLEAN, shadow BOOLEAN, approved BOOLEAN)[],
  approvalId UUID, status VARCHAR, requirements STRUCT(rule VARCHAR)[], resolvedAt TIMESTAMP,
  reconciliationId UUID, checked INTEGER, fields VARCHAR[], drift STRUCT(field VARCHAR, resolution VARCHAR)[])`;

const IS_INVALID = `f.origin IN (${DATA_CHECKS.map((check) => `'${check}'`).join()})`;
const SCOPE = 'position, id, createdAt, entity, semanticVersion';
const REQUEST = `${SCOPE}, "checkpoint", action, form, actor, recordId, subject, allowed`;

const resolved = (resolution: string): string =>
  `len(list_filter(drift, lambda d: d.field = field AND d.resolution = '${resolution}'))`;

const FRESH = `(
  SELECT *, decisionId AS id, md5_number_lower(entity || chr(0) || coalesce(recordId, chr(0) || actor)) AS subject
  FROM batch SEMI JOIN fresh ON batch.rowid = number)`;

/**
 * Stores the events in the file `$path`. DuckDB parses it on its own threads, so the thread that decides does not.
 * Facts are known by the ids in their data, so a repeat adds nothing, and no statement depends on their order.
 */
export const APPEND = [
  `CREATE OR REPLACE TEMP TABLE batch AS
   SELECT position, event.type, unnest(event.data)
   FROM read_json($path, format = 'newline_delimited', ignore_errors = true, maximum_object_size = $bytes,
     columns = {position: 'BIGINT', event: 'STRUCT(type VARCHAR, data ${DATA})'})
   WHERE event.data.createdAt IS NOT NULL AND event.data.entity IS NOT NULL`,

  // Only the numbers of the rows: DISTINCT ON would carry every column through its hash table.
  `CREATE OR REPLACE TEMP TABLE fresh AS
   SELECT arg_min(rowid, position) AS number FROM batch
   WHERE type = '${events.decisionRecorded.type}' AND decisionId IS NOT NULL
     AND decisionId NOT IN (SELECT id FROM decisions SEMI JOIN batch ON id = decisionId)
   GROUP BY decisionId`,

  `INSERT INTO decisions
   SELECT ${REQUEST}, outcome, overridden, overrideRefused, transition."from", transition."to",
     len(list_filter(findings, lambda f: NOT f.shadow AND ${IS_INVALID})) > 0,
     len(list_filter(findings, lambda f: NOT f.shadow AND f.indeterminate)) > 0
   FROM ${FRESH}`,

  // Several findings of one decision may bear one name. They count as one.
  `INSERT INTO findings
   SELECT ${REQUEST}, f.rule, min(f.outcome), bool_or(f.shadow),
     bool_or(NOT f.shadow AND f.outcome = 'block' AND NOT f.overridden),
     bool_or(NOT f.shadow AND f.outcome = 'require_approval' AND f.approved IS NOT TRUE),
     bool_or(NOT f.shadow AND f.outcome = 'warn'),
     bool_or(f.overridden), bool_or(f.indeterminate),
     list_distinct(flatten(list(CASE WHEN f.shadow THEN [] WHEN f.indeterminate THEN f.missing
                                     WHEN ${IS_INVALID} THEN f.fields[:1] ELSE [] END)))
   FROM (SELECT ${REQUEST}, unnest(findings) AS f FROM ${FRESH}) GROUP BY ALL`,

  `INSERT INTO approvals
   SELECT DISTINCT ON (id, stage) ${SCOPE}, stage, list_distinct(list_transform(requirements, lambda r: r.rule)), resolvedAt
   FROM (SELECT *, approvalId AS id, coalesce(status, 'pending') AS stage FROM batch) AS new
   WHERE type IN ('${events.approvalRequested.type}', '${events.approvalResolved.type}') AND id IS NOT NULL
     AND NOT EXISTS (SELECT 1 FROM approvals AS old WHERE old.id = new.id AND old.status = new.stage)
   ORDER BY position`,

  `INSERT INTO drift
   SELECT DISTINCT ON (id, field) ${SCOPE}, field, checked, ${['refresh', 'flag', 'tolerated', 'unknown'].map(resolved).join()}
   FROM (SELECT *, reconciliationId AS id, unnest(fields) AS field FROM batch
         WHERE type = '${events.reconciliationRecorded.type}') AS new
   WHERE id IS NOT NULL AND NOT EXISTS (SELECT 1 FROM drift AS old WHERE old.id = new.id)
   ORDER BY position`,

  'UPDATE cursor SET position = $position, event_id = $eventId, whole = $whole',
];
