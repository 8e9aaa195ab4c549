import { Injectable } from '@nestjs/common';
import { offsetOf, type FoundRecord, type Page, type Paging } from '#contracts';
import { Database } from '#skeleton/database';
import { ApprovalStore } from '../../approvals/application/ports.js';
import { decisionOf, readDecisionRows, sizeOf } from '../../log/adapters/decision-row.js';
import { fillPage } from '../../log/adapters/sized-rows.js';
import { HistoryStore, type RecordKey } from '../application/ports.js';
import type { ApprovalTrail, Occurrence } from '../domain/history-entry.js';

const MOST_IDS_FOUND = 100;

/** `rank` and `number` order what happened in one instant. */
const OCCURRENCES = `
  WITH decisions AS (SELECT id, created_at, overridden, refused FROM evaluator.decisions WHERE logged AND entity = $1 AND record_id = $2),
  approvals AS (SELECT id, status, approval FROM evaluator.approvals WHERE entity = $1 AND record_id = $2),
  occurrences (kind, id, at, rank, number) AS (
    SELECT 'decision', id, created_at, 0, 0 FROM decisions
    UNION ALL SELECT 'override', id, created_at, 0, 1 FROM decisions WHERE overridden OR refused
    UNION ALL SELECT 'vote', id, (vote ->> 'at')::timestamptz, 1, number::int
      FROM approvals, json_array_elements(approval -> 'votes') WITH ORDINALITY AS votes (vote, number)
    UNION ALL SELECT 'closure', id, (approval ->> 'resolvedAt')::timestamptz, 2, 0 FROM approvals WHERE status = 'expired'
  )`;

/** It hops through the index from one id to the next, so the work does not grow with the log. */
const RECORDS = `
  WITH RECURSIVE ids (beginning, record_id, hops) AS (
    SELECT beginning, beginning COLLATE "C", 0 FROM unnest($1::text[]) AS beginning
    UNION ALL SELECT beginning, next.record_id, hops + 1 FROM ids, LATERAL (
      SELECT record_id FROM evaluator.decisions WHERE record_id > ids.record_id ORDER BY record_id LIMIT 1
    ) AS next WHERE hops < ${MOST_IDS_FOUND} AND starts_with(next.record_id, beginning)
  )
  SELECT entity, record_id AS "recordId", count(*)::int AS decisions, evaluator.iso(max(created_at)) AS "lastDecidedAt"
  FROM evaluator.decisions WHERE logged AND record_id = ANY(ARRAY(SELECT record_id FROM ids)) AND entity = coalesce($2, entity)
  GROUP BY record_id, entity ORDER BY record_id, entity`;

interface Pointer {
  readonly kind: Occurrence['kind'];
  readonly id: string;
  readonly number: number;
}

interface Sized {
  readonly item: Occurrence;
  readonly characters: number;
}

@Injectable()
export class PostgresHistoryStore extends HistoryStore {
  constructor(
    private readonly database: Database,
    private readonly approvals: ApprovalStore,
  ) {
    super();
  }

  async page({ entity, recordId }: RecordKey, paging: Paging<'createdAt'>): Promise<Page<Occurrence>> {
    const direction = paging.sort[0]?.descending ? 'DESC' : 'ASC';
    const order = ['at', 'rank', 'id', 'number'].map((column) => `${column} ${direction}`).join();
    const [{ total, pointers } = { total: 0, pointers: [] }] = await this.database.rows<{
      total: number;
      pointers: Pointer[];
    }>(
      `${OCCURRENCES} SELECT (SELECT count(*)::int FROM occurrences) AS total, coalesce(json_agg(page ORDER BY ${order}), '[]') AS pointers
       FROM (SELECT * FROM occurrences ORDER BY ${order} OFFSET $3 LIMIT $4) AS page`,
      [entity, recordId, offsetOf(paging), paging.limit],
    );
    const skip = paging.skip ?? 0;
    const ids = { items: pointers.map(({ id }) => id), total };
    return fillPage(
      ids,
      skip,
      () => this.read(pointers.slice(skip)),
      (sized) => sized,
    );
  }

  findRecords(beginnings: readonly string[], entity: string | undefined): Promise<FoundRecord[]> {
    return this.database.rows<FoundRecord>(RECORDS, [beginnings, entity ?? null]);
  }

  /** One result for each pointer: nothing, where retention has removed the row meanwhile. */
  private async *read(pointers: readonly Pointer[]): AsyncIterable<Sized | undefined> {
    const decisionIds = pointers.flatMap(({ kind, id }) => (kind === 'decision' || kind === 'override' ? id : []));
    const rows = readDecisionRows(this.database, decisionIds)[Symbol.asyncIterator]();
    const trails = new Map<string, ApprovalTrail | undefined>();
    for (const { kind, id, number } of pointers) {
      if (kind === 'decision' || kind === 'override') {
        const next = await rows.next();
        const row = next.done ? undefined : next.value;
        yield row && { item: { kind, decision: decisionOf(row) }, characters: sizeOf(row) };
        continue;
      }
      if (!trails.has(id)) trails.set(id, await this.trailOf(id));
      const approval = trails.get(id);
      yield approval && { item: { kind, approval, number }, characters: 0 };
    }
  }

  private async trailOf(id: string): Promise<ApprovalTrail | undefined> {
    const approval = await this.approvals.find(id);
    if (!approval) return undefined;
    const { decision, ...trail } = approval;
    return { ...trail, decisionId: decision.id };
  }
}
