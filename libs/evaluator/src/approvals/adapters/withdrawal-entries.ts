import { Injectable } from '@nestjs/common';
import { NIL, validate as isUuid } from 'uuid';
import { Database } from '#skeleton/database';
import type { EntrySource, StoredContent, Subject } from '../../audit/application/ports.js';
import type { Withdrawal } from '../domain/approval.js';
import { WITHDRAWAL, withdrawalEntriesOf } from '../domain/withdrawal-entry.js';

const APPROVALS_A_STEP = 200;

const WITHDRAWALS = `
  SELECT id, approval -> 'decision' ->> 'id' AS "decisionId", approval -> 'withdrawal' AS withdrawal
  FROM evaluator.approvals WHERE status = 'expired'`;

interface Row {
  readonly id: string;
  readonly decisionId: string;
  readonly withdrawal: Withdrawal | null;
}

@Injectable()
export class WithdrawalEntries implements EntrySource {
  readonly kind = WITHDRAWAL;

  constructor(private readonly database: Database) {}

  async read(refs: readonly string[]): Promise<Map<string, StoredContent>> {
    const rows = await this.database.rows<Row>(`${WITHDRAWALS} AND id = ANY($1)`, [refs.filter(isUuid)]);
    return new Map(rows.flatMap(subjectsOf).map(({ ref, content }) => [ref, content]));
  }

  async list(after: string = NIL): Promise<{ subjects: Subject[]; after: string } | undefined> {
    const step = `${WITHDRAWALS} AND id > $1 ORDER BY id LIMIT ${APPROVALS_A_STEP}`;
    const rows = await this.database.rows<Row>(step, [after]);
    const last = rows.at(-1);
    return last && { subjects: rows.flatMap(subjectsOf), after: last.id };
  }
}

function subjectsOf({ id, decisionId, withdrawal }: Row): Subject[] {
  return withdrawalEntriesOf(id, decisionId, withdrawal ?? undefined);
}
