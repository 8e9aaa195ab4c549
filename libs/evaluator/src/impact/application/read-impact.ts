import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Impact, ResultOf, routes } from '#contracts';
import { VoidedApprovals } from '../../approvals/application/voided-approvals.js';
import { ReplayStore } from '../../replay/application/ports.js';
import type { Draft, ReplayJob } from '../../replay/domain/job.js';
import { NameFinder } from './name-finder.js';

type Progress = ResultOf<typeof routes.readImpact>;

export class ReadImpact extends Query<Progress> {
  constructor(readonly id: string) {
    super();
  }
}

@QueryHandler(ReadImpact)
export class ReadImpactHandler implements IQueryHandler<ReadImpact> {
  constructor(
    private readonly store: ReplayStore,
    private readonly names: NameFinder,
    private readonly voided: VoidedApprovals,
  ) {}

  async execute({ id }: ReadImpact): Promise<Progress> {
    const job = await this.store.find(id);
    if (job?.status === 'pending' || job?.status === 'processing') return { impact: null, error: null };
    const draft = job?.status === 'completed' ? await this.store.draftOf(id) : undefined;
    if (job && draft) return { impact: await this.impactOf(job, draft), error: null };
    return { impact: null, error: job?.error ?? `The replay was ${job ? 'cancelled' : 'removed'}.` };
  }

  /** All that the evaluator can tell a reviewer of a draft. It holds totals only: samples stay with auditors. */
  private async impactOf(
    { id, requestedBy, roles = [], entities = [], checkpoint }: ReplayJob,
    draft: Draft,
  ): Promise<Impact> {
    const { replayed, changed, newlyBlocked, newlyAllowed, undecidable, byOutcome, byRule } = checkpoint.results;
    return {
      ...{ replayId: id, replayed, changed, newlyBlocked, newlyAllowed, undecidable, byOutcome, byRule },
      voidedApprovals: await this.voided.countUnder(draft.programs, entities),
      unseenNames: await this.names.unseenIn(draft, { id: requestedBy, roles }),
    };
  }
}
