import { Inject } from '@nestjs/common';
import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import {
  mapPage,
  type Principal,
  type ProposalView,
  type QueryOf,
  type Resource,
  type ResultOf,
  type routes,
} from '#contracts';
import { SETTINGS, type Settings } from '#skeleton/runtime';
import { LatestModelCache } from '../../application/latest-model-cache.js';
import { ModelHistory } from '../../application/ports.js';
import { conflictsOf, shownContent } from '../domain/content.js';
import { isPending, summaryOf, underPolicy } from '../domain/proposal.js';
import { ProposalStore } from './ports.js';

export class ReadProposal extends Query<Resource<ProposalView>> {
  constructor(
    readonly id: string,
    readonly reader: Principal,
  ) {
    super();
  }
}

@QueryHandler(ReadProposal)
export class ReadProposalHandler implements IQueryHandler<ReadProposal> {
  constructor(
    private readonly store: ProposalStore,
    private readonly models: LatestModelCache,
    private readonly history: ModelHistory,
    @Inject(SETTINGS) private readonly settings: Pick<Settings, 'BYLAW_REVIEWS'>,
  ) {}

  async execute({ id, reader }: ReadProposal): Promise<Resource<ProposalView>> {
    const proposal = underPolicy(await this.store.get(id), this.settings.BYLAW_REVIEWS);
    const { baseVersion, tests } = proposal;
    const content = await this.store.contentOf(id);
    const base = await this.models.modelAt(baseVersion);
    const { model: current } = await this.models.read();
    const changed = isPending(proposal) ? await this.history.changedSince(baseVersion) : [];
    const attributes = {
      ...summaryOf(proposal, reader),
      ...shownContent(proposal, content, { base, current }, reader),
      tests,
      conflicts: conflictsOf(proposal, content, changed, current),
    };
    return { id: proposal.id, attributes };
  }
}

export class ListProposals extends Query<ResultOf<typeof routes.listProposals>> {
  constructor(
    readonly query: QueryOf<typeof routes.listProposals>,
    readonly reader: Principal,
  ) {
    super();
  }
}

@QueryHandler(ListProposals)
export class ListProposalsHandler implements IQueryHandler<ListProposals> {
  constructor(
    private readonly store: ProposalStore,
    @Inject(SETTINGS) private readonly settings: Pick<Settings, 'BYLAW_REVIEWS'>,
  ) {}

  async execute({ query, reader }: ListProposals): Promise<ResultOf<typeof routes.listProposals>> {
    return mapPage(await this.store.list(query), (proposal) => ({
      id: proposal.id,
      attributes: summaryOf(underPolicy(proposal, this.settings.BYLAW_REVIEWS), reader),
    }));
  }
}
