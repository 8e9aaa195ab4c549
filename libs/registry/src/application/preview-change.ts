import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Preview } from '#contracts';
import { diffConcepts, type SourceFile } from '#language';
import { outlineOf } from '../domain/outline.js';
import { LatestModelCache } from './latest-model-cache.js';
import { planFiles } from './plan-files.js';

export class PreviewChange extends Query<Preview> {
  constructor(readonly files: readonly SourceFile[]) {
    super();
  }
}

@QueryHandler(PreviewChange)
export class PreviewChangeHandler implements IQueryHandler<PreviewChange> {
  constructor(private readonly current: LatestModelCache) {}

  async execute({ files }: PreviewChange): Promise<Preview> {
    const { version, model } = await this.current.read();
    const plan = await planFiles(model, files, { analyse: true });
    const checked = { semanticVersion: version.semanticVersion, valid: plan.ok, diagnostics: plan.diagnostics };
    if (!plan.ok) return { ...checked, changes: [], affected: [], entities: [] };

    const replaced = plan.upserted.flatMap(({ name }) => model.concepts.get(name) ?? []);
    const entities = plan.model.programs(plan.named).filter(({ kind }) => kind === 'entity');
    const changes = diffConcepts(replaced, plan.upserted);
    return { ...checked, changes, affected: plan.changedPrograms, entities: entities.map(outlineOf) };
  }
}
