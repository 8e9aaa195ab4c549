import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Ballot, Principal, Refusal } from '#contracts';
import { isError, listed } from '#language';
import { Clock } from '#skeleton/runtime';
import { LatestModelCache } from '../../application/latest-model-cache.js';
import { ModelWriter } from '../../application/model-writer.js';
import { ModelHistory } from '../../application/ports.js';
import { SourcePlanner } from '../../application/source-planner.js';
import type { PlannedChange } from '../../domain/accept-plan.js';
import { conflict } from '../../domain/conflict.js';
import type { Snapshot } from '../../domain/version.js';
import { TestRunner } from '../../stored-tests/application/test-runner.js';
import { conceptsAfter, conflictsOf, type Content } from '../domain/content.js';
import { whyNotReview, withReview, type Proposal } from '../domain/proposal.js';
import { ProposalStore } from './ports.js';
import { ProposalWriter } from './proposal-writer.js';

export class ReviewProposal extends Command<void> {
  constructor(
    readonly id: string,
    readonly reviewer: Principal,
    readonly ballot: Ballot,
  ) {
    super();
  }
}

@CommandHandler(ReviewProposal)
export class ReviewProposalHandler implements ICommandHandler<ReviewProposal> {
  constructor(
    private readonly store: ProposalStore,
    private readonly proposals: ProposalWriter,
    private readonly models: ModelWriter,
    private readonly current: LatestModelCache,
    private readonly history: ModelHistory,
    private readonly planner: SourcePlanner,
    private readonly runner: TestRunner,
    private readonly clock: Clock,
  ) {}

  execute({ id, reviewer, ballot: { vote, comment = null } }: ReviewProposal): Promise<void> {
    return this.proposals.advance(id, async (proposal) => {
      const refusal = whyNotReview(proposal, reviewer);
      if (refusal) throw refusal;
      const now = this.clock.now();
      const reviewed = withReview(proposal, { reviewer: reviewer.id, vote, comment, at: now.toISOString() }, now);
      if (vote === 'reject') return reviewed;
      const content = await this.store.contentOf(id);
      if (reviewed.status === 'published')
        return { ...reviewed, publishedVersion: await this.publish(reviewed, content) };
      await this.refuseConflicts(proposal, content, await this.current.read());
      return reviewed;
    });
  }

  private async publish(proposal: Proposal, content: Content): Promise<number> {
    const { id: proposalId, author, origin, reason, restores: restoredFrom, reviews } = proposal;
    const warrant = { proposalId, reviewers: reviews.map(({ reviewer }) => reviewer) };
    const options = { author, origin, reason, restoredFrom, warrant };
    return (await this.models.write(options, (before) => this.plan(proposal, content, before))).change.semanticVersion;
  }

  /** Runs while no other writer can. If the model has moved on, all that the reviewers were shown must still hold. */
  private async plan(proposal: Proposal, content: Content, before: Snapshot): Promise<PlannedChange> {
    await this.refuseConflicts(proposal, content, before);
    const planned = await this.planner.planRestore(before.model, conceptsAfter(before.model, content));
    if (!planned.ok) throw outdated(planned.diagnostics.find(isError)?.message ?? '');
    const plan = { ...planned, tests: content.tests };
    const { semanticVersion } = before.version;
    if (semanticVersion === proposal.baseVersion) return plan;

    const unreviewed = plan.changedPrograms.filter((name) => !content.affected.includes(name));
    if (unreviewed.length > 0) throw outdated(`It would also change ${quoted(unreviewed)}.`);
    const { cases } = await this.runner.run(semanticVersion, plan);
    const failed = cases.filter(({ passed, skipped }) => !passed && skipped === undefined).map(({ name }) => name);
    if (failed.length > 0) throw outdated(`It would fail these tests: ${quoted(failed)}.`);
    return plan;
  }

  private async refuseConflicts(proposal: Proposal, content: Content, { model }: Snapshot): Promise<void> {
    const conflicts = conflictsOf(proposal, content, await this.history.changedSince(proposal.baseVersion), model);
    if (conflicts.length > 0) throw outdated(`It touches or depends on ${quoted(conflicts)}.`);
  }
}

const quoted = (names: readonly string[]): string => listed(names.map((name) => `"${name}"`));

function outdated(cause: string): Refusal {
  return conflict('PROPOSAL_OUTDATED', `The model has changed since this was proposed. ${cause} Propose it again.`);
}
