import { Injectable } from '@nestjs/common';
import { events } from '#contracts';
import { EventPublisher } from '#skeleton/events';
import { Clock, Ids, KeyedHash, sha256 } from '#skeleton/runtime';
import type { Submission } from '../../log/application/ports.js';
import { requestedEventOf, resolvedEventOf } from '../domain/approval-view.js';
import { isOpen, type Approval } from '../domain/approval.js';
import { changeOf } from '../domain/binding.js';
import { isAbout, settle, type Settlement } from '../domain/settlement.js';
import { ApprovalStore, lockNameOf, type ChangeKey } from './ports.js';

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

  lockNameOf(submission: Submission): string {
    return lockNameOf(this.keyOf(submission));
  }

  /** Writes nothing, but keeps everyone else away from the record's approvals until the transaction ends. */
  async settle(submission: Submission): Promise<Settlement> {
    const { decision, whole = decision, entity } = submission;
    const { approvalId } = decision.request;
    const key = this.keyOf(submission);
    const open = await this.store.lockOpen(key);
    let sent = approvalId
      ? (open.find(({ id }) => id === approvalId) ?? (await this.store.find(approvalId)))
      : undefined;
    const sentIsSameChange = sent && sent.change !== key.change && isOpen(sent.status) && isAbout(sent, whole, entity);
    if (sent && sentIsSameChange && !open.includes(sent)) {
      sent = await this.store.lock(sent.id);
      if (sent && isOpen(sent.status)) open.push(sent);
    }
    // The time is read after the wait for the lock, during which an approval may have expired.
    const [now, newId] = [this.clock.now(), this.ids.next()];
    return settle(decision, { entity, change: key.change, open, sent, sentIsSameChange, now, newId });
  }

  async keep({ decision, approval, closed }: Settlement): Promise<void> {
    for (const one of closed) await this.update(one);
    if (!approval) return;
    await this.store.save(approval);
    if (approval.decision.id !== decision.id) return;
    await this.publisher.publish(events.approvalRequested, { subject: approval.id, data: requestedEventOf(approval) });
  }

  /** Stores an approval that was voted on or closed, and announces it if that has resolved it. */
  async update(approval: Approval): Promise<void> {
    await this.store.save(approval);
    const data = resolvedEventOf(approval);
    if (data) await this.publisher.publish(events.approvalResolved, { subject: approval.id, data });
  }

  private keyOf({ decision, whole, entity }: Submission): ChangeKey {
    const change = whole ? this.hash.of(changeOf(whole, entity)) : sha256(changeOf(decision, entity));
    return { entity: entity.name, recordId: decision.request.recordId ?? null, change };
  }
}
