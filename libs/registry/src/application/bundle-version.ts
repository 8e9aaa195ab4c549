import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import type { Model } from '#language';
import { sha256 } from '#skeleton/runtime';
import type { Snapshot } from '../domain/version.js';
import { LatestModelCache } from './latest-model-cache.js';
import { ModelHistory, OpaTools } from './ports.js';

export interface Bundle {
  readonly semanticVersion: number;
  readonly content: Uint8Array;
  /** Of the content, since a restored backup or a later release can give one version other Rego. */
  readonly hash: string;
}

export class BundleVersion extends Query<Bundle> {
  constructor(readonly semanticVersion: number | 'latest') {
    super();
  }
}

@QueryHandler(BundleVersion)
export class BundleVersionHandler implements IQueryHandler<BundleVersion> {
  /** OPA servers poll for the latest bundle, so it is built once for each model. */
  private readonly built = new WeakMap<Snapshot, Bundle>();

  constructor(
    private readonly history: ModelHistory,
    private readonly current: LatestModelCache,
    private readonly tools: OpaTools,
  ) {}

  async execute({ semanticVersion }: BundleVersion): Promise<Bundle> {
    if (semanticVersion === 'latest') return this.latest();
    await this.history.get(semanticVersion);
    return this.build(await this.current.modelAt(semanticVersion), semanticVersion);
  }

  private async latest(): Promise<Bundle> {
    const snapshot = await this.current.read();
    const bundle = this.built.get(snapshot) ?? (await this.build(snapshot.model, snapshot.version.semanticVersion));
    this.built.set(snapshot, bundle);
    return bundle;
  }

  private async build(model: Model, semanticVersion: number): Promise<Bundle> {
    const content = await this.tools.bundle(model.programs(), String(semanticVersion));
    return { semanticVersion, content, hash: sha256(content) };
  }
}
