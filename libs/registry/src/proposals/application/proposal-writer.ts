import { Inject, Injectable } from '@nestjs/common';
import { events } from '#contracts';
import { EventPublisher } from '#skeleton/events';
import { SETTINGS, UnitOfWork, type Settings } from '#skeleton/runtime';
import { underPolicy, type Proposal } from '../domain/proposal.js';
import { ProposalStore } from './ports.js';

/** The one way in which a proposal moves on. Writers take turns, so each sees what the one before it did. */
@Injectable()
export class ProposalWriter {
  constructor(
    private readonly store: ProposalStore,
    private readonly unit: UnitOfWork,
    private readonly publisher: EventPublisher,
    @Inject(SETTINGS) private readonly settings: Pick<Settings, 'BYLAW_REVIEWS'>,
  ) {}

  /** Where `step` answers nothing, the proposal stays as it is. */
  advance(id: string, step: (proposal: Proposal) => Promise<Proposal> | Proposal | undefined): Promise<void> {
    return this.unit.transaction(async () => {
      const next = await step(underPolicy(await this.store.hold(id), this.settings.BYLAW_REVIEWS));
      if (!next) return;
      await this.store.update(next);
      const { id: proposalId, status, reviews, requiredApprovals, closedBecause, publishedVersion } = next;
      if (status === 'checking') return;
      const approvals = reviews.filter(({ vote }) => vote === 'approve').length;
      await this.publisher.publish(events.proposalUpdated, {
        subject: proposalId,
        data: { proposalId, status, approvals, requiredApprovals, closedBecause, publishedVersion },
      });
    });
  }
}
