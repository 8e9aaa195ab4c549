import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { requireVersion } from '#contracts';
import type { Snapshot } from '../domain/version.js';
import { LatestModelCache } from './latest-model-cache.js';

export class ReadModel extends Query<Snapshot> {
  constructor(readonly pinnedVersion?: number) {
    super();
  }
}

@QueryHandler(ReadModel)
export class ReadModelHandler implements IQueryHandler<ReadModel> {
  constructor(private readonly current: LatestModelCache) {}

  async execute({ pinnedVersion }: ReadModel): Promise<Snapshot> {
    const snapshot = await this.current.read();
    requireVersion(pinnedVersion, snapshot.version.semanticVersion);
    return snapshot;
  }
}
