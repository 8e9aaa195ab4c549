import { Injectable } from '@nestjs/common';
import { events } from '#contracts';
import { EventPublisher } from '#skeleton/events';
import { Clock, Ids, sha256 } from '#skeleton/runtime';
import type { Submission } from '../../log/application/ports.js';
import { requestedEventOf, resolvedEventOf } from '../domain/approval-view.js';
import type { Approval } from '../domain/approval.js';
import { changeOf, settle, type Settlement } from '../domain/settlement.js';
import { ApprovalStore } from './ports.js';

export function changeHashOf({ decision, entity }: Submission): string {
  return sha256(changeOf(decision, entity));
}

/** Opens, uses and closes approvals, within its caller's transaction. */
@Injectable()
export class ApprovalWriter {
  constructor(
    private readonly store: ApprovalStore,
    private readonly publisher: EventPublisher,
    private readonly clock: Clock,
    private readonly ids: Ids,
  ) {}

  /** Writes nothing, but keeps everyone else away from the change's approvals until the transaction ends. */
  async settle(submission: Submission): Promise<Settlement> {
    const change = changeHashOf(submission);
    const open = await this.store.lockOpen(change);
    // The time is read after the wait for the lock, during which an approval may have expired.
    return settle(submission.decision, { change, open, now: this.clock.now(), newId: this.ids.next() });
  }

  async keep({ decision, approval }: Settlement): Promise<void> {
    if (!approval) return;
    await this.store.save(approval);
    if (approval.decision.id !== decision.id) return;
    await this.publisher.publish(events.approvalRequested, { subject: approval.id, data: requestedEventOf(approval) });
  }

  /** Stores an approval that was voted on or has expired, and announces it if that has resolved it. */
  async update(approval: Approval): Promise<void> {
    await this.store.save(approval);
    const data = resolvedEventOf(approval);
    if (data) await this.publisher.publish(events.approvalResolved, { subject: approval.id, data });
  }
}
