import { Injectable } from '@nestjs/common';
import { validate as isUuid } from 'uuid';
import type { Page } from '#contracts';
import { canonicalId } from '#language';
import { Conditions, Database, searchPage } from '#skeleton/database';
import { fillPage, readInOrder, type RowShape } from '../../log/adapters/sized-rows.js';
import { keyOfGrant, type ResolvedGrant } from '../../relationships/domain/asked.js';
import {
  ApprovalStore,
  lockNameOf,
  type ApprovalScope,
  type ApprovalSearch,
  type ChangeKey,
} from '../application/ports.js';
import type { Rejection } from '../domain/approval-view.js';
import { grantsOf, rolesOf, rulesOf, type Approval } from '../domain/approval.js';
import { turnsOf } from '../domain/voting.js';

const TABLE = 'evaluator.approvals';
const IS_OPEN = `status IN ('pending', 'approved')`;
const WHOLE_ROW: RowShape = { table: TABLE, columns: 'id', documents: ['approval'] };
const ROWS_A_STEP = 100;
const MOST_REJECTIONS = 20;

const SAVES = 'evaluator.decisions AS save';
const IS_LATER_SAVE = `asked.status = 'pending' AND save.record_id = asked.record_id AND save.entity = asked.entity
  AND save.logged AND save.checkpoint = 'before_commit' AND save.outcome IN ('allow', 'warn')
  AND (save.created_at, save.id) > (asked.created_at, asked.id)`;

const REJECTIONS = `
  SELECT later.id, json_agg(rejection ORDER BY rejection.created_at, rejection.id) AS rejections
  FROM ${TABLE} AS later, LATERAL (
    SELECT id, created_at, rules, askers, approval -> 'votes' -> -1 AS vote FROM ${TABLE}
    WHERE status = 'rejected' AND (entity = later.entity AND record_id = later.record_id OR change = later.change)
      AND rules && later.rules AND (created_at, id) < (later.created_at, later.id)
    ORDER BY created_at DESC, id DESC LIMIT ${MOST_REJECTIONS}
  ) AS rejection
  WHERE later.id = ANY($1) GROUP BY later.id`;

interface WholeRow {
  readonly id: string;
  readonly approval: string;
}

@Injectable()
export class PostgresApprovalStore extends ApprovalStore {
  constructor(private readonly database: Database) {
    super();
  }

  async find(id: string): Promise<Approval | undefined> {
    return isUuid(id) ? (await this.select('id = $1', id))[0] : undefined;
  }

  async lock(id: string): Promise<Approval | undefined> {
    return isUuid(id) ? (await this.select('id = $1 FOR UPDATE', id))[0] : undefined;
  }

  async lockOpen(key: ChangeKey): Promise<Approval[]> {
    await this.database.lock(lockNameOf(key));
    const related = `change = $1 AND ${IS_OPEN} OR entity = $2 AND record_id = $3 AND status = 'pending'`;
    return this.select(`${related} ORDER BY id FOR UPDATE`, key.change, key.entity, key.recordId);
  }

  async lockIfFree(id: string): Promise<Approval | undefined> {
    return (await this.select(`id = $1 AND ${IS_OPEN} FOR UPDATE SKIP LOCKED`, id))[0];
  }

  async *scanOpen(entities: readonly string[], now: Date): AsyncIterable<Approval> {
    const open = `SELECT id FROM ${TABLE} WHERE ${IS_OPEN} AND entity = ANY($1) AND expires_at > $2`;
    const ids = await this.ids(open, [entities, now]);
    for await (const row of readInOrder<WholeRow>(this.database, WHOLE_ROW, ids)) {
      if (row) yield JSON.parse(row.approval) as Approval;
    }
  }

  async rejectionsBefore(ids: readonly string[]): Promise<Map<string, Rejection[]>> {
    const rows = await this.database.rows<{ id: string; rejections: Rejection[] }>(REJECTIONS, [ids]);
    return new Map(rows.map(({ id, rejections }) => [id, rejections]));
  }

  uncheckedSaves(id: string): Promise<string[]> {
    const saves = `SELECT save.id FROM ${TABLE} AS asked JOIN ${SAVES} ON ${IS_LATER_SAVE} WHERE asked.id = $1`;
    const checked = `SELECT checked_saves FROM ${TABLE} WHERE id = $1`;
    return this.ids(`${saves} ORDER BY save.created_at, save.id OFFSET (${checked}) LIMIT ${ROWS_A_STEP}`, [id]);
  }

  async unchecked(semanticVersion: number, { id, entity, recordId }: ApprovalScope): Promise<string[]> {
    if (id !== undefined && !isUuid(id)) return [];
    const where = new Conditions()
      .and(IS_OPEN)
      .given(id, 'id = ?')
      .given(entity, 'entity = ?')
      .given(recordId, 'record_id = ?')
      .given(
        semanticVersion,
        `checked_version < ? OR checked_saves < (SELECT count(*) FROM ${SAVES} WHERE ${IS_LATER_SAVE})`,
      );
    return this.ids(`SELECT id FROM ${TABLE} AS asked WHERE ${where.toString()} LIMIT ${ROWS_A_STEP}`, where.values);
  }

  async markChecked(id: string, semanticVersion: number, saves: number): Promise<void> {
    await this.database.rows(
      `UPDATE ${TABLE} SET checked_version = greatest(checked_version, $2), checked_saves = checked_saves + $3 WHERE id = $1`,
      [id, semanticVersion, saves],
    );
  }

  lockOverdue(now: Date): Promise<Approval[]> {
    return this.select(
      `expires_at <= $1 AND ${IS_OPEN} ORDER BY expires_at LIMIT ${ROWS_A_STEP} FOR UPDATE SKIP LOCKED`,
      now,
    );
  }

  async openGrants(now: Date): Promise<ResolvedGrant[]> {
    const rows = await this.database.rows<{ seat: [string, string, string | null] }>(
      `SELECT seat::json FROM (SELECT DISTINCT unnest(seats) AS seat FROM ${TABLE} WHERE ${IS_OPEN} AND expires_at > $1) AS open`,
      [now],
    );
    return rows.map(({ seat: [personType, via, to] }) => ({ personType, via, to, reads: [] }));
  }

  async list({ filter, reader, grants, everyApproval, now, ...paging }: ApprovalSearch): Promise<Page<Approval>> {
    const where = new Conditions()
      .given(filter.entity, 'entity = ?')
      .given(filter.recordId, 'record_id = ?')
      .given(filter.requester, 'requester = ?')
      .given(filter.rule, '? = ANY(rules)');
    const seats = grants.map(keyOfGrant);
    const status = (): string =>
      `CASE WHEN ${IS_OPEN} AND expires_at <= ${where.bind(now)} THEN 'expired' ELSE status END`;
    const hasSay = (): string => `(roles && ${where.bind(reader.roles)}
      OR ${IS_OPEN} AND expires_at > ${where.bind(now)} AND coalesce(seats, '{}') && ${where.bind(seats)})`;

    if (filter.status) where.given(filter.status, `${status()} = ?`);
    if (!everyApproval) where.given(reader.id, `? = ANY(askers || voters) OR ${hasSay()}`);
    if (filter.canVote !== undefined) {
      const isTheirTurn = `EXISTS (SELECT FROM jsonb_array_elements(turns) AS turn
        WHERE (jsonb_exists_any(turn -> 'roles', ${where.bind(reader.roles)}) OR jsonb_exists_any(turn -> 'seats', ${where.bind(seats)}))
          AND NOT jsonb_exists(turn -> 'barred', ${where.bind(canonicalId(reader.id, 'person'))}))`;
      where.given(filter.canVote, `(status = 'pending' AND expires_at > ${where.bind(now)} AND ${isTheirTurn}) = ?`);
    }
    const sortColumns = { createdAt: 'created_at', expiresAt: 'expires_at' };
    const ids: Page<string> = await searchPage(this.database, {
      table: TABLE,
      document: 'id',
      where,
      paging,
      sortColumns,
    });
    const read = (some: readonly string[]) => readInOrder<WholeRow>(this.database, WHOLE_ROW, some);
    return fillPage(ids, paging.skip ?? 0, read, ({ approval }) => ({
      item: JSON.parse(approval) as Approval,
      characters: approval.length,
    }));
  }

  async save(approval: Approval): Promise<void> {
    const { id, change, status, askers, decision } = approval;
    const columns = {
      ...{ id, change, status, askers, approval },
      created_at: decision.now,
      updated_at: 'now',
      expires_at: approval.expiresAt,
      entity: decision.request.entity,
      record_id: decision.request.recordId,
      requester: decision.actor.id,
      rules: rulesOf(approval),
      roles: rolesOf(approval),
      seats: grantsOf(approval).map(keyOfGrant),
      voters: approval.votes.map(({ voter }) => voter),
      turns: turnsOf(approval).map(({ requirement: { roles, path }, barred }) => ({
        roles,
        seats: path ? [keyOfGrant(path)] : [],
        barred: barred.map((person) => canonicalId(person, 'person')),
      })),
      checked_version: decision.semanticVersion,
      checked_saves: 0,
    };
    await this.database.rows(
      `INSERT INTO ${TABLE} SELECT * FROM json_populate_record(NULL::${TABLE}, $1) ON CONFLICT (id) DO UPDATE
       SET status = excluded.status, askers = excluded.askers, voters = excluded.voters, approval = excluded.approval,
         turns = excluded.turns, updated_at = excluded.updated_at`,
      [JSON.stringify(columns)],
    );
  }

  private async select(clause: string, ...values: unknown[]): Promise<Approval[]> {
    const rows = await this.database.rows<{ approval: Approval }>(
      `SELECT approval FROM ${TABLE} WHERE ${clause}`,
      values,
    );
    return rows.map(({ approval }) => approval);
  }

  private async ids(sql: string, values: unknown[]): Promise<string[]> {
    return (await this.database.rows<{ id: string }>(sql, values)).map(({ id }) => id);
  }
}
