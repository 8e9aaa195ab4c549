import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Preview, Principal } from '#contracts';
import { Concealment, readsTable } from '#language';
import { outlineOf } from '../domain/outline.js';
import { ChangePlanner, type Edit } from './change-planner.js';
import { LatestModelCache } from './latest-model-cache.js';

export class PreviewChange extends Query<Preview> {
  constructor(
    readonly edit: Edit,
    readonly reader: Principal,
  ) {
    super();
  }
}

@QueryHandler(PreviewChange)
export class PreviewChangeHandler implements IQueryHandler<PreviewChange> {
  constructor(
    private readonly current: LatestModelCache,
    private readonly planner: ChangePlanner,
  ) {}

  async execute({ edit, reader }: PreviewChange): Promise<Preview> {
    const { version, model } = await this.current.read();
    const plan = await this.planner.plan({ version, model }, { ...edit, analyse: true });
    const checked = { semanticVersion: version.semanticVersion, valid: plan.ok, diagnostics: plan.diagnostics };
    if (!plan.ok) return { ...checked, changes: [], affected: [], entities: [] };

    const replaced = plan.upserted.flatMap(({ name }) => model.concepts.get(name) ?? []);
    const named = plan.model.programs(plan.named ?? []);
    // A table is tried on the records of the entities that read it.
    const readers = named
      .filter(({ kind }) => kind === 'table')
      .flatMap(({ name }) => plan.model.programs().filter(({ rules }) => rules.some((rule) => readsTable(rule, name))));
    const entities = [...new Set([...named, ...readers])].filter(({ kind }) => kind === 'entity');
    const changes = new Concealment([model, plan.model], reader).diff([...replaced, ...plan.removed], plan.upserted);
    return { ...checked, changes, affected: plan.changedPrograms, entities: entities.map(outlineOf) };
  }
}
