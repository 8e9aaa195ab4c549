import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { ResultOf, routes } from '#contracts';
import type { SourceFile } from '#language';
import { acceptPlan } from '../domain/accept-plan.js';
import { LatestModelCache } from './latest-model-cache.js';
import { planFiles } from './plan-files.js';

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
  constructor(private readonly current: LatestModelCache) {}

  async execute({ files, prune }: PlanDraft): Promise<Draft> {
    const { version, model: published } = await this.current.read();
    const { model, changedPrograms, diagnostics } = acceptPlan(await planFiles(published, files, { prune }));
    const entities = [...model.concepts.values()].filter(({ type }) => type === 'Entity').map(({ name }) => name);
    return {
      semanticVersion: version.semanticVersion,
      programs: model.programs(entities),
      untouched: entities.filter((name) => !changedPrograms.includes(name)),
      diagnostics,
    };
  }
}
