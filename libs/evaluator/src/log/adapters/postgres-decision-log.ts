import { Injectable } from '@nestjs/common';
import { validate as isUuid } from 'uuid';
import { DATA_CHECKS, events, type Page } from '#contracts';
import { Conditions, Database, fromJsonLines, jsonLines, searchPage } from '#skeleton/database';
import { Outbox } from '#skeleton/events';
import { recordedEventOf } from '../../decisions/domain/announcements.js';
import { answerOf, isOverridden, verdictOn, type Decision } from '../../decisions/domain/decision.js';
import {
  DecisionLog,
  type DecisionRow,
  type FirstAnswer,
  type LogQuery,
  type RequestKey,
} from '../application/ports.js';

const TABLE = 'evaluator.decisions';
const SCAN_SIZE = 500;

const COLUMNS = `id, created_at, logged, client, key, fingerprint, semantic_version, overridden, refused,
  entity, outcome, checkpoint, action, form, actor, record_id, rules`;

const INSERT = `
  INSERT INTO ${TABLE} (${COLUMNS}, decision, answer)
  SELECT ${COLUMNS}, CASE WHEN logged THEN document::json END, CASE WHEN NOT logged THEN document::json END
  FROM ROWS FROM (json_populate_recordset(NULL::${TABLE}, $1), ${fromJsonLines('$2')})
    AS new (${COLUMNS}, no_decision, no_answer, document)`;

const APPEND = `${INSERT} RETURNING id`;
// Rows go in by key, so that two replicas that hold the same keys wait for each other in one order.
const APPEND_UNLESS_TAKEN = `${INSERT} ORDER BY key, client
  ON CONFLICT (key, client) WHERE key IS NOT NULL DO NOTHING RETURNING id`;

@Injectable()
export class PostgresDecisionLog extends DecisionLog {
  constructor(
    private readonly database: Database,
    private readonly outbox: Outbox,
  ) {
    super();
  }

  async append(rows: readonly DecisionRow[]): Promise<Set<string>> {
    if (rows.length === 0) return new Set();
    const documents = rows.map(({ decision, logged }) => (logged ? decision : answerOf(decision)));
    const sql = rows.some(({ key }) => key) ? APPEND_UNLESS_TAKEN : APPEND;
    const insert = { sql, values: [JSON.stringify(rows.map(columnsOf)), jsonLines(documents)] };
    const recorded = rows
      .filter(({ logged }) => logged)
      .map(({ decision, trace }) => ({ subject: decision.id, trace, data: recordedEventOf(decision) }));
    return this.outbox.publishWith(insert, events.decisionRecorded, recorded);
  }

  async firstAnswer({ client, key }: RequestKey): Promise<FirstAnswer | undefined> {
    const [first] = await this.database.rows<FirstAnswer>(
      `SELECT id, fingerprint, decision, answer FROM ${TABLE} WHERE key = $1 AND client = $2`,
      [key, client],
    );
    return first;
  }

  async find(id: string): Promise<Decision | undefined> {
    if (!isUuid(id)) return undefined;
    const [row] = await this.database.rows<{ decision: Decision }>(
      `SELECT decision FROM ${TABLE} WHERE logged AND id = $1`,
      [id],
    );
    return row?.decision;
  }

  list(query: LogQuery): Promise<Page<Decision>> {
    return searchPage(this.database, {
      table: TABLE,
      document: 'decision',
      where: matching(query.filter),
      paging: query,
      sortColumns: { createdAt: 'created_at', entity: 'entity', outcome: 'outcome', actor: 'actor' },
    });
  }

  /** Each step is a query of its own, so a slow reader holds no connection. */
  async *scan(filter: LogQuery['filter']): AsyncIterable<readonly Decision[]> {
    const [newest] = await this.database.rows<{ at: Date | null }>(
      `SELECT max(created_at) AS at FROM ${TABLE} WHERE logged`,
    );
    if (!newest?.at) return;
    let last: Decision | undefined;
    do {
      const where = matching(filter).given(newest.at, 'created_at <= ?');
      if (last) where.and(`(created_at, id) > (${where.bind(last.now)}, ${where.bind(last.id)})`);
      const rows = await this.database.rows<{ decision: Decision }>(
        `SELECT decision FROM ${TABLE} WHERE ${where.toString()} ORDER BY created_at, id LIMIT ${SCAN_SIZE}`,
        where.values,
      );
      if (rows.length > 0) yield rows.map(({ decision }) => decision);
      last = rows[SCAN_SIZE - 1]?.decision;
    } while (last);
  }
}

function columnsOf({ decision, key, logged }: DecisionRow): object {
  const { id, now, client, request, hits } = decision;
  if (!logged) return { id, created_at: now, logged, ...key };
  return {
    id,
    created_at: now,
    logged,
    client,
    key: key?.key,
    fingerprint: key?.fingerprint,
    semantic_version: decision.semanticVersion,
    overridden: isOverridden(decision),
    refused: decision.refusal !== undefined,
    entity: request.entity,
    outcome: verdictOn(decision).outcome,
    checkpoint: request.checkpoint,
    action: request.action,
    form: request.form,
    actor: decision.actor.id,
    record_id: request.recordId,
    rules: hits.length > 0 ? hits.map(({ rule }) => rule) : undefined,
  };
}

const FINDINGS = {
  blocked: `hit->>'outcome' = 'block' AND hit->>'overridden' = 'false' AND hit->>'shadow' = 'false'`,
  overridden: `hit->>'overridden' = 'true'`,
  shadow: `hit->>'shadow' = 'true'`,
  faulty: `hit->>'shadow' = 'false'
    AND (hit->>'indeterminate' = 'true' OR hit->>'origin' = ANY('{${DATA_CHECKS.join()}}'))`,
};

/** A search by a restricted state would give it away. */
const FROM_STATE = `decision->'transition'->>'from' = ? AND NOT (decision->'restrictions')::jsonb @>
  jsonb_build_array(jsonb_build_object('path', jsonb_build_array('record', decision->>'stateField')))`;

function matching(filter: LogQuery['filter']): Conditions {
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
