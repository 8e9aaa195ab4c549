import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { diffConcepts, type ConceptDiff } from '#language';
import { ModelHistory } from './ports.js';

export class DiffVersions extends Query<ConceptDiff[]> {
  constructor(
    readonly from: number,
    readonly to: number,
  ) {
    super();
  }
}

@QueryHandler(DiffVersions)
export class DiffVersionsHandler implements IQueryHandler<DiffVersions> {
  constructor(private readonly history: ModelHistory) {}

  async execute({ from, to }: DiffVersions): Promise<ConceptDiff[]> {
    for (const version of [to, from]) await this.history.get(version);
    return diffConcepts(await this.history.conceptsDiffering(from, to), await this.history.conceptsDiffering(to, from));
  }
}
