import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Principal } from '#contracts';
import type { Concept } from '#language';
import { shownTo } from '../domain/look-up.js';
import type { Snapshot } from '../domain/version.js';
import { LatestModelCache } from './latest-model-cache.js';
import { ModelHistory } from './ports.js';

export interface PastModel extends Snapshot {
  /** Without what was restricted from the reader then, or is today. */
  readonly shownTo: (reader: Principal) => (concept: Concept) => Concept;
}

/** By default the current one. */
export class ReadVersion extends Query<PastModel> {
  constructor(readonly semanticVersion: number | undefined) {
    super();
  }
}

@QueryHandler(ReadVersion)
export class ReadVersionHandler implements IQueryHandler<ReadVersion> {
  constructor(
    private readonly history: ModelHistory,
    private readonly models: LatestModelCache,
  ) {}

  async execute({ semanticVersion }: ReadVersion): Promise<PastModel> {
    const current = await this.models.read();
    const version = semanticVersion === undefined ? current.version : await this.history.get(semanticVersion);
    const model = await this.models.modelAt(version.semanticVersion);
    return { version, model, shownTo: (reader) => shownTo(reader, model, current.model) };
  }
}
