import { Injectable } from '@nestjs/common';
import { events, requireVersion } from '#contracts';
import type { AcceptedPlan, ChangePlan, Diagnostic, Model } from '#language';
import { EventPublisher } from '#skeleton/events';
import { Clock, UnitOfWork } from '#skeleton/runtime';
import { acceptPlan, changesNothing } from '../domain/accept-plan.js';
import type { Snapshot, Version } from '../domain/version.js';
import { LatestModelCache } from './latest-model-cache.js';
import { ModuleBuilder } from './module-builder.js';
import { ModelHistory } from './ports.js';

export interface WriteOptions {
  readonly author: string;
  /** The version that the author expects to change. */
  readonly version?: number | undefined;
  readonly dryRun?: boolean;
  readonly restoredFrom?: number;
}

export interface WriteResult {
  /** Whether a new version was stored. */
  readonly created: boolean;
  readonly model: Model;
  readonly change: {
    readonly semanticVersion: number;
    readonly changedConcepts: readonly string[];
    readonly changedPolicies: readonly string[];
    readonly diagnostics: readonly Diagnostic[];
    readonly dryRun: boolean;
  };
}

type Planner = (model: Model) => ChangePlan | Promise<ChangePlan>;

/** The one way in which the model changes: checked, compiled, stored and announced as a whole, or not at all. */
@Injectable()
export class ModelWriter {
  constructor(
    private readonly current: LatestModelCache,
    private readonly history: ModelHistory,
    private readonly modules: ModuleBuilder,
    private readonly unit: UnitOfWork,
    private readonly publisher: EventPublisher,
    private readonly clock: Clock,
  ) {}

  async write(options: WriteOptions, planner: Planner): Promise<WriteResult> {
    if (options.dryRun) return (await this.plan(options, planner)).unwritten;
    return this.unit.transaction(async () => {
      // Writers take turns, so each is checked against the one before it and versions have no gaps.
      await this.unit.lock('model');
      const { before, plan, unwritten } = await this.plan(options, planner);
      if (changesNothing(plan)) return unwritten;
      const { semanticVersion } = await this.store(before, plan, options);
      return { ...unwritten, created: true, change: { ...unwritten.change, semanticVersion } };
    });
  }

  private async plan(
    { version, dryRun = false }: WriteOptions,
    planner: Planner,
  ): Promise<{ before: Snapshot; plan: AcceptedPlan; unwritten: WriteResult }> {
    const before = await this.current.read();
    const { semanticVersion } = before.version;
    requireVersion(version, semanticVersion);
    const plan = acceptPlan(await planner(before.model));
    const { model, changedConcepts, changedPolicies, diagnostics } = plan;
    const change = { semanticVersion, changedConcepts, changedPolicies, diagnostics, dryRun };
    return { before, plan, unwritten: { created: false, model, change } };
  }

  private async store(before: Snapshot, plan: AcceptedPlan, { author, restoredFrom }: WriteOptions): Promise<Version> {
    const { model, changedConcepts, changedPolicies } = plan;
    await this.modules.build(model.programs(plan.changedPrograms));
    const previousVersion = before.version.semanticVersion;
    const version = {
      semanticVersion: previousVersion + 1,
      createdAt: this.clock.now(),
      author,
      changedConcepts,
      changedPolicies,
      restoredFrom: restoredFrom ?? null,
    };
    await this.history.append(version, plan);
    this.unit.afterCommit(() => this.current.adopt({ version, model }));
    const timestamp = version.createdAt.toISOString();
    await this.publisher.publish(events.modelUpdated, {
      data: { previousVersion, currentVersion: version.semanticVersion, changedConcepts, changedPolicies, timestamp },
    });
    return version;
  }
}
