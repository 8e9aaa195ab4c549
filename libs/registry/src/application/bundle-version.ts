import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { loadModel } from '#language';
import { ModelHistory, OpaTools } from './ports.js';

export class BundleVersion extends Query<Uint8Array> {
  constructor(readonly semanticVersion: number) {
    super();
  }
}

@QueryHandler(BundleVersion)
export class BundleVersionHandler implements IQueryHandler<BundleVersion> {
  constructor(
    private readonly history: ModelHistory,
    private readonly tools: OpaTools,
  ) {}

  async execute({ semanticVersion }: BundleVersion): Promise<Uint8Array> {
    await this.history.get(semanticVersion);
    const model = loadModel(await this.history.conceptsAt(semanticVersion));
    return this.tools.bundle(model.programs(), String(semanticVersion));
  }
}
