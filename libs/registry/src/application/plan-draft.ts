import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { ResultOf, routes } from '#contracts';
import type { SourceFile } from '#language';
import { acceptPlan } from '../domain/accept-plan.js';
import { draftOfModel } from '../domain/draft.js';
import { ChangePlanner } from './change-planner.js';
import { LatestModelCache } from './latest-model-cache.js';

type Draft = ResultOf<typeof routes.planDraft>;

export class PlanDraft extends Query<Draft> {
  constructor(
    readonly files: readonly SourceFile[],
    readonly prune: boolean,
  ) {
    super();
  }
}

@QueryHandler(PlanDraft)
export class PlanDraftHandler implements IQueryHandler<PlanDraft> {
  constructor(
    private readonly current: LatestModelCache,
    private readonly planner: ChangePlanner,
  ) {}

  async execute({ files, prune }: PlanDraft): Promise<Draft> {
    const before = await this.current.read();
    const { model, changedPrograms, diagnostics } = acceptPlan(await this.planner.plan(before, { files, prune }));
    return { semanticVersion: before.version.semanticVersion, ...draftOfModel(model, changedPrograms), diagnostics };
  }
}
