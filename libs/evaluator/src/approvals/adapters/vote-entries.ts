import { Injectable } from '@nestjs/common';
import { NIL, validate as isUuid } from 'uuid';
import { Database } from '#skeleton/database';
import type { EntrySource, StoredContent, Subject } from '../../audit/application/ports.js';
import { ApprovalStore } from '../application/ports.js';
import type { Vote } from '../domain/approval.js';
import { VOTE, voteEntriesOf } from '../domain/vote-entry.js';

const APPROVALS_A_STEP = 200;

const VOTES = `
  SELECT id, approval -> 'decision' ->> 'id' AS "decisionId", approval -> 'votes' AS votes FROM evaluator.approvals`;

interface Row {
  readonly id: string;
  readonly decisionId: string;
  readonly votes: readonly Vote[] | null;
}

@Injectable()
export class VoteEntries implements EntrySource {
  readonly kind = VOTE;

  constructor(
    private readonly database: Database,
    private readonly approvals: ApprovalStore,
  ) {}

  async read(refs: readonly string[]): Promise<Map<string, StoredContent>> {
    const ids = refs.map((ref) => ref.split(':')[0]).filter(isUuid);
    const contents = new Map<string, StoredContent>();
    for (const row of await this.database.rows<Row>(`${VOTES} WHERE id = ANY($1)`, [ids])) {
      // Of a vote, only its paths can give a restricted value away.
      const approval = row.votes?.some(({ paths }) => paths) ? await this.approvals.find(row.id) : undefined;
      for (const { ref, content } of subjectsOf(row)) {
        contents.set(ref, { ...content, decision: approval && (() => approval.decision) });
      }
    }
    return contents;
  }

  async list(after: string = NIL): Promise<{ subjects: Subject[]; after: string } | undefined> {
    const rows = await this.database.rows<Row>(`${VOTES} WHERE id > $1 ORDER BY id LIMIT ${APPROVALS_A_STEP}`, [after]);
    const last = rows.at(-1);
    return last && { subjects: rows.flatMap(subjectsOf), after: last.id };
  }
}

function subjectsOf({ id, decisionId, votes }: Row): Subject[] {
  return voteEntriesOf(id, decisionId, votes ?? []);
}
