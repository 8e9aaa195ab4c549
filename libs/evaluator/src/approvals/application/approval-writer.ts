import { Injectable } from '@nestjs/common';
import { events } from '#contracts';
import { EventPublisher } from '#skeleton/events';
import { Clock, Ids, KeyedHash, sha256 } from '#skeleton/runtime';
import type { Submission } from '../../log/application/ports.js';
import { requestedEventOf, resolvedEventOf } from '../domain/approval-view.js';
import type { Approval } from '../domain/approval.js';
import { changeOf, settle, type Settlement } from '../domain/settlement.js';
import { ApprovalStore } from './ports.js';

/** Opens, uses and closes approvals, within its caller's transaction. */
@Injectable()
export class ApprovalWriter {
  constructor(
    private readonly store: ApprovalStore,
    private readonly publisher: EventPublisher,
    private readonly clock: Clock,
    private readonly ids: Ids,
    private readonly hash: KeyedHash,
  ) {}

  changeHashOf({ decision, whole, entity }: Submission): string {
    return whole ? this.hash.of(changeOf(whole, entity)) : sha256(changeOf(decision, entity));
  }

  /** Writes nothing, but keeps everyone else away from the change's approvals until the transaction ends. */
  async settle(submission: Submission): Promise<Settlement> {
    const change = this.changeHashOf(submission);
    const open = await this.store.lockOpen(change);
    if (open.length === 0) open.push(...(await this.openedUnderAnotherHash(submission)));
    // The time is read after the wait for the lock, during which an approval may have expired.
    return settle(submission.decision, { change, open, now: this.clock.now(), newId: this.ids.next() });
  }

  /** The hash of one change differs once a type, `log: never` or a new release has altered how its values are read. */
  private async openedUnderAnotherHash({ decision, whole = decision, entity }: Submission): Promise<Approval[]> {
    const { approvalId } = decision.request;
    const sent = approvalId ? await this.store.lock(approvalId) : undefined;
    if (!sent || !['pending', 'approved'].includes(sent.status) || sent.decision.withheld) return [];
    const isSame =
      sent.decision.request.entity === entity.name && changeOf(sent.decision, entity) === changeOf(whole, entity);
    return isSame ? [sent] : [];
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
