import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Concept } from '#language';
import type { Version } from '../domain/version.js';
import { ModelHistory } from './ports.js';

export interface PastModel {
  readonly version: Version;
  readonly concepts: readonly Concept[];
}

export class ReadVersion extends Query<PastModel> {
  constructor(readonly semanticVersion: number) {
    super();
  }
}

@QueryHandler(ReadVersion)
export class ReadVersionHandler implements IQueryHandler<ReadVersion> {
  constructor(private readonly history: ModelHistory) {}

  async execute({ semanticVersion }: ReadVersion): Promise<PastModel> {
    const version = await this.history.get(semanticVersion);
    return { version, concepts: await this.history.conceptsAt(semanticVersion) };
  }
}
