import { Injectable } from '@nestjs/common';
import { NIL, validate as isUuid } from 'uuid';
import { Database } from '#skeleton/database';
import type { EntrySource, StoredContent } from '../../audit/application/ports.js';
import type { Subject } from '../../audit/domain/entry.js';
import { ApprovalStore } from '../application/ports.js';
import { VOTE, voteEntriesOf, WITHDRAWAL, withdrawalEntriesOf, type SealedParts } from '../domain/audit-entries.js';

const APPROVALS_A_STEP = 200;

const PARTS = `
  SELECT id, json_build_object('id', approval -> 'decision' ->> 'id') AS decision,
    coalesce(nullif(approval ->> 'votes', 'null'), '[]')::json AS votes, approval -> 'withdrawal' AS withdrawal
  FROM evaluator.approvals`;

@Injectable()
abstract class ApprovalEntries implements EntrySource {
  abstract readonly kind: string;
  /** The SQL for the approvals that can have such an entry. */
  protected abstract readonly where: string;
  protected abstract readonly entriesOf: (approval: SealedParts) => Subject[];

  constructor(
    private readonly database: Database,
    private readonly approvals: ApprovalStore,
  ) {}

  async read(refs: readonly string[]): Promise<Map<string, StoredContent>> {
    const ids = refs.map((ref) => ref.split(':')[0]).filter(isUuid);
    const contents = new Map<string, StoredContent>();
    for (const row of await this.select('id = ANY($1)', ids)) {
      // Only the paths of a vote can give a restricted value away.
      const hasPaths = this.kind === VOTE && row.votes.some(({ paths }) => paths);
      const approval = hasPaths ? await this.approvals.find(row.id) : undefined;
      for (const { ref, content } of this.entriesOf(row)) {
        contents.set(ref, { ...content, decision: approval && (() => approval.decision) });
      }
    }
    return contents;
  }

  async list(after: string = NIL): Promise<{ subjects: Subject[]; after: string } | undefined> {
    const rows = await this.select(`id > $1 ORDER BY id LIMIT ${APPROVALS_A_STEP}`, after);
    const last = rows.at(-1);
    return last && { subjects: rows.flatMap(this.entriesOf), after: last.id };
  }

  private select(clause: string, value: unknown): Promise<SealedParts[]> {
    return this.database.rows<SealedParts>(`${PARTS} WHERE ${this.where} AND ${clause}`, [value]);
  }
}

export class VoteEntries extends ApprovalEntries {
  readonly kind = VOTE;
  protected readonly where = 'true';
  protected readonly entriesOf = voteEntriesOf;
}

export class WithdrawalEntries extends ApprovalEntries {
  readonly kind = WITHDRAWAL;
  protected readonly where = `status = 'expired'`;
  protected readonly entriesOf = withdrawalEntriesOf;
}
