import { Injectable } from '@nestjs/common';
import { validate as isUuid } from 'uuid';
import type { DecisionAnswer, Page } from '#contracts';
import { Database, searchPage } from '#skeleton/database';
import { Outbox } from '#skeleton/events';
import { PostgresSealQueue } from '../../audit/adapters/postgres-seal-queue.js';
import type { Decision } from '../../decisions/domain/decision.js';
import {
  DecisionLog,
  type FirstAnswer,
  type LogQuery,
  type NewDecision,
  type RequestKey,
} from '../application/ports.js';
import { decisionEventsIn } from './decision-events.js';
import {
  DECISION_COLUMNS,
  decisionOf,
  LOGGED,
  readDecisionRows,
  sizeOf,
  TABLE,
  type DecisionRow,
} from './decision-row.js';
import { matching } from './log-filter.js';
import { halfOf, insertOf, keyDigestOf } from './log-insert.js';
import { fillPage } from './sized-rows.js';

const SCAN_SIZE = 500;
const SCAN_CHARACTERS = 4 * 1024 * 1024;
const WHOLE_ROW = `${DECISION_COLUMNS}, decision::text, input::text`;

@Injectable()
export class PostgresDecisionLog extends DecisionLog {
  constructor(
    private readonly database: Database,
    private readonly outbox: Outbox,
    private readonly seals: PostgresSealQueue,
  ) {
    super();
    outbox.derive(decisionEventsIn(database));
  }

  async append(decisions: readonly NewDecision[]): Promise<Set<string>> {
    if (decisions.length === 0) return new Set();
    const { sql, values, leaves } = insertOf(decisions);
    const [added] = await this.database.preparedRows<{ ids: string | null }>(sql, [
      ...values,
      ...this.seals.valuesOf(leaves),
    ]);
    if (leaves.length > 0) this.outbox.announced();
    return new Set(added?.ids?.split(','));
  }

  async firstAnswer(key: RequestKey): Promise<FirstAnswer | undefined> {
    const [row] = await this.database.rows<DecisionRow & { fingerprint: string; answer: DecisionAnswer | null }>(
      `SELECT ${WHOLE_ROW}, replace(fingerprint::text, '-', '') AS fingerprint, answer FROM ${TABLE} WHERE key = $1`,
      [keyDigestOf(key)],
    );
    if (!row) return undefined;
    const { id, answer } = row;
    const hasFingerprint = (fingerprint: string): boolean => halfOf(fingerprint) === row.fingerprint;
    return answer
      ? { id, hasFingerprint, decision: null, answer }
      : { id, hasFingerprint, decision: decisionOf(row), answer };
  }

  async find(id: string): Promise<Decision | undefined> {
    if (!isUuid(id)) return undefined;
    const [row] = await this.database.rows<DecisionRow>(`SELECT ${WHOLE_ROW} FROM ${LOGGED} AND id = $1`, [id]);
    return row && decisionOf(row);
  }

  async list(query: LogQuery): Promise<Page<Decision>> {
    const ids: Page<string> = await searchPage(this.database, {
      table: TABLE,
      document: 'id',
      where: matching(query.filter),
      paging: query,
      sortColumns: { createdAt: 'created_at', entity: 'entity', outcome: 'outcome', actor: 'actor' },
    });
    const read = (some: readonly string[]) => readDecisionRows(this.database, some);
    return fillPage(ids, query.skip ?? 0, read, (row) => ({ item: decisionOf(row), characters: sizeOf(row) }));
  }

  /** Each step is a query of its own, so a slow reader holds no connection. */
  async *scan(filter: LogQuery['filter']): AsyncIterable<readonly Decision[]> {
    const [newest] = await this.database.rows<{ at: Date | null }>(`SELECT max(created_at) AS at FROM ${LOGGED}`);
    if (!newest?.at) return;
    let last: { id: string; at: string } | undefined;
    do {
      const where = matching(filter).given(newest.at, 'created_at <= ?');
      if (last) where.and(`(created_at, id) > (${where.bind(last.at)}, ${where.bind(last.id)})`);
      const step = await this.database.rows<{ id: string; at: string }>(
        `SELECT id, to_json(created_at) AS at FROM ${TABLE} WHERE ${where.toString()} ORDER BY created_at, id LIMIT ${SCAN_SIZE}`,
        where.values,
      );
      yield* this.inParts(step.map(({ id }) => id));
      last = step[SCAN_SIZE - 1];
    } while (last);
  }

  private async *inParts(ids: readonly string[]): AsyncIterable<readonly Decision[]> {
    let [part, size]: [Decision[], number] = [[], 0];
    for await (const row of readDecisionRows(this.database, ids)) {
      if (!row) continue;
      part.push(decisionOf(row));
      size += sizeOf(row);
      if (size < SCAN_CHARACTERS) continue;
      yield part;
      [part, size] = [[], 0];
    }
    if (part.length > 0) yield part;
  }
}
