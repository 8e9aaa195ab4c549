import { Injectable } from '@nestjs/common';
import { loadModel, planRestore, type Model } from '#language';
import { UnitOfWork } from '#skeleton/runtime';
import type { Snapshot } from '../domain/version.js';
import { ModelHistory } from './ports.js';

/** The latest model, kept in memory. Each read checks it against the store, since other replicas publish too. */
@Injectable()
export class LatestModelCache {
  private known: Snapshot | undefined;

  constructor(
    private readonly history: ModelHistory,
    private readonly unit: UnitOfWork,
  ) {}

  async read(): Promise<Snapshot> {
    const { known } = this;
    const version = await this.history.latest();
    const [ours, stored] = [known?.version.semanticVersion ?? 0, version.semanticVersion];
    if (known && ours === stored) return known;
    const model =
      known && ours < stored ? await this.advance(known, stored) : loadModel(await this.history.conceptsAt(stored));
    // A transaction sees its own version. If that is rolled back, another replica may give its number to another model.
    this.unit.afterCommit(() => {
      if (this.known === known) this.known = { version, model };
    });
    return { version, model };
  }

  /** The model at any version. Only the latest is kept. */
  async modelAt(semanticVersion: number): Promise<Model> {
    const { known } = this;
    if (known?.version.semanticVersion === semanticVersion) return known.model;
    return loadModel(await this.history.conceptsAt(semanticVersion));
  }

  /** Takes a snapshot that this process has just committed. */
  adopt(snapshot: Snapshot): void {
    if (snapshot.version.semanticVersion > (this.known?.version.semanticVersion ?? 0)) this.known = snapshot;
  }

  /** Reads and compiles only what has changed since `known`. */
  private async advance({ version, model }: Snapshot, to: number): Promise<Model> {
    const concepts = new Map(model.concepts);
    for (const { name } of await this.history.conceptsDiffering(version.semanticVersion, to)) concepts.delete(name);
    for (const concept of await this.history.conceptsDiffering(to, version.semanticVersion)) {
      concepts.set(concept.name, concept);
    }
    const plan = planRestore(model, [...concepts.values()]);
    return plan.ok ? plan.model : loadModel([...concepts.values()]);
  }
}
