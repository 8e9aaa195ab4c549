import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Database } from '#skeleton/database';
import { Clock } from '#skeleton/runtime';
import { ApprovalWriter } from '../../../approvals/application/approval-writer.js';
import { ApprovalStore } from '../../../approvals/application/ports.js';
import { expire, grantsOf, isOpen, type Approval } from '../../../approvals/domain/approval.js';
import { VOTE, voteEntriesOf, WITHDRAWAL, withdrawalEntriesOf } from '../../../approvals/domain/audit-entries.js';
import { keyOfGrant } from '../../../relationships/domain/asked.js';
import { EntryStore, type ErasedRows, type Eraser } from '../../application/ports.js';
import { Sealer } from '../../application/sealer.js';
import type { Leaf, Subject } from '../../domain/entry.js';
import { erasedApproval } from '../../domain/erased-documents.js';
import { differs, type Erasure } from '../../domain/erasure.js';
import { candidatesIn } from './candidates.js';

const TABLE = 'evaluator.approvals';

const REWRITE = `
  UPDATE ${TABLE} SET change = $2, requester = $3, record_id = $4, seats = $5, askers = $6, voters = $7, approval = $8
  WHERE id = $1`;

@Injectable()
export class ApprovalEraser implements Eraser {
  constructor(
    private readonly database: Database,
    private readonly store: ApprovalStore,
    private readonly writer: ApprovalWriter,
    private readonly entries: EntryStore,
    private readonly sealer: Sealer,
    private readonly clock: Clock,
  ) {}

  async erase(erasure: Erasure): Promise<ErasedRows> {
    let approvals = 0;
    for await (const ids of candidatesIn(this.database, { table: TABLE, key: 'id', columns: 'approval' }, erasure)) {
      // One at a time, since a batch of decisions locks several in an order of its own.
      for (const id of ids) {
        await this.sealer.sealEntries(async () => {
          const before = await this.store.lock(id);
          const after = before && erasedApproval(before, erasure);
          if (!before || !after || !differs(before, after)) return [];
          approvals += 1;
          return this.rewrite(before, after);
        });
      }
    }
    return { approvals };
  }

  private async rewrite(before: Approval, erased: Approval): Promise<Leaf[]> {
    // A guess could be tested against the hash of the change.
    const after = { ...erased, change: randomUUID() };
    const { id, change, decision, askers, votes } = after;
    await this.database.rows(REWRITE, [
      ...[id, change, decision.actor.id, decision.request.recordId],
      ...[grantsOf(after).map(keyOfGrant), askers, votes.map(({ voter }) => voter), JSON.stringify(after)],
    ]);
    // Left open, it would let the erased person vote twice, or on their own request.
    if (isOpen(after.status)) {
      const expiry = Math.min(Date.parse(after.expiresAt), this.clock.now().getTime());
      await this.writer.update(expire({ ...after, expiresAt: new Date(expiry).toISOString() }));
    }
    return [
      ...(await this.amend(VOTE, before, after, voteEntriesOf)),
      ...(await this.amend(WITHDRAWAL, before, after, withdrawalEntriesOf)),
    ];
  }

  private amend(
    kind: string,
    before: Approval,
    after: Approval,
    entriesOf: (one: Approval) => Subject[],
  ): Promise<Leaf[]> {
    const found = entriesOf(before);
    const changes = entriesOf(after).flatMap(({ ref, content }, index) => {
      const earlier = found[index]?.content;
      return earlier && differs(earlier, content) ? { ref, before: earlier, after: content } : [];
    });
    return this.entries.amend(kind, changes);
  }
}
