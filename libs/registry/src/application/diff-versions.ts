import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Principal } from '#contracts';
import { Concealment, type ConceptDiff } from '#language';
import { LatestModelCache } from './latest-model-cache.js';
import { ModelHistory } from './ports.js';

export class DiffVersions extends Query<ConceptDiff[]> {
  constructor(
    readonly from: number,
    readonly to: number,
    readonly reader: Principal,
  ) {
    super();
  }
}

@QueryHandler(DiffVersions)
export class DiffVersionsHandler implements IQueryHandler<DiffVersions> {
  constructor(
    private readonly history: ModelHistory,
    private readonly current: LatestModelCache,
  ) {}

  async execute({ from, to, reader }: DiffVersions): Promise<ConceptDiff[]> {
    for (const version of [to, from]) await this.history.get(version);
    const before = await this.history.conceptsDiffering(from, to);
    const after = await this.history.conceptsDiffering(to, from);
    // Whole models are read only where there may be something to conceal.
    const models = [...before, ...after].some(({ type }) => type === 'Instance')
      ? [(await this.current.read()).model, await this.current.modelAt(from), await this.current.modelAt(to)]
      : [];
    return new Concealment(models, reader).diff(before, after);
  }
}
