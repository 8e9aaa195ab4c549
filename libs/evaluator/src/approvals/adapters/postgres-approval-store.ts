import { Injectable } from '@nestjs/common';
import { validate as isUuid } from 'uuid';
import type { Page } from '#contracts';
import { Conditions, Database, searchPage } from '#skeleton/database';
import { fillPage, readInOrder, type RowShape } from '../../log/adapters/sized-rows.js';
import { keyOfGrant, type ResolvedGrant } from '../../relationships/domain/asked.js';
import { ApprovalStore, type ApprovalSearch } from '../application/ports.js';
import { rolesOf, grantsOf, type Approval } from '../domain/approval.js';

const TABLE = 'evaluator.approvals';
const IS_OPEN = `status IN ('pending', 'approved')`;
const WHOLE_ROW: RowShape = { from: `${TABLE} WHERE true`, columns: 'id', documents: ['approval'] };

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

  async lockOpen(change: string): Promise<Approval[]> {
    await this.database.lock(`approval ${change}`);
    return this.select(`change = $1 AND ${IS_OPEN} ORDER BY id FOR UPDATE`, change);
  }

  lockOverdue(now: Date): Promise<Approval[]> {
    return this.select(`expires_at <= $1 AND ${IS_OPEN} ORDER BY expires_at LIMIT 100 FOR UPDATE SKIP LOCKED`, now);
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
    const status = (): string =>
      `CASE WHEN ${IS_OPEN} AND expires_at <= ${where.bind(now)} THEN 'expired' ELSE status END`;
    const hasSay = (): string => `(roles && ${where.bind(reader.roles)}
      OR ${IS_OPEN} AND expires_at > ${where.bind(now)} AND coalesce(seats, '{}') && ${where.bind(grants.map(keyOfGrant))})`;

    if (filter.status) where.given(filter.status, `${status()} = ?`);
    if (!everyApproval) where.given(reader.id, `? = ANY(askers || voters) OR ${hasSay()}`);
    if (filter.canVote !== undefined) {
      const isFresh = `lower(btrim(${where.bind(reader.id)})) <> ALL(SELECT lower(btrim(unnest(askers || voters))))`;
      where.given(
        filter.canVote,
        `(status = 'pending' AND expires_at > ${where.bind(now)} AND ${hasSay()} AND ${isFresh}) = ?`,
      );
    }
    const sortColumns = { createdAt: 'created_at', expiresAt: 'expires_at' };
    const ids: Page<string> = await searchPage(this.database, {
      table: TABLE,
      document: 'id',
      where,
      paging,
      sortColumns,
    });
    const read = (some: readonly string[]) =>
      readInOrder<{ id: string; approval: string }>(this.database, WHOLE_ROW, some);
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
      rules: approval.requirements.map(({ rule }) => rule),
      roles: rolesOf(approval),
      seats: grantsOf(approval).map(keyOfGrant),
      voters: approval.votes.map(({ voter }) => voter),
    };
    await this.database.rows(
      `INSERT INTO ${TABLE} SELECT * FROM json_populate_record(NULL::${TABLE}, $1) ON CONFLICT (id) DO UPDATE
       SET status = excluded.status, askers = excluded.askers, voters = excluded.voters, approval = excluded.approval,
         updated_at = excluded.updated_at`,
      [JSON.stringify(columns)],
    );
  }

  private async select(clause: string, value: unknown): Promise<Approval[]> {
    const rows = await this.database.rows<{ approval: Approval }>(`SELECT approval FROM ${TABLE} WHERE ${clause}`, [
      value,
    ]);
    return rows.map(({ approval }) => approval);
  }
}
