import { Inject, Injectable } from '@nestjs/common';
import { events, requireVersion, type Origin } from '#contracts';
import type { Diagnostic, Model, RefusedPlan } from '#language';
import { EventPublisher } from '#skeleton/events';
import { Clock, SETTINGS, UnitOfWork, type Settings } from '#skeleton/runtime';
import { acceptPlan, changedNamesOf, changesNothing, type PlannedChange } from '../domain/accept-plan.js';
import { conflict } from '../domain/conflict.js';
import type { Snapshot, Version } from '../domain/version.js';
import { LatestModelCache } from './latest-model-cache.js';
import { ModuleBuilder } from './module-builder.js';
import { ModelHistory } from './ports.js';

export interface WriteOptions {
  readonly author: string;
  readonly origin: Origin;
  readonly reason?: string | null | undefined;
  /** The version that the author expects to change. */
  readonly version?: number | undefined;
  readonly dryRun?: boolean;
  readonly restoredFrom?: number | null | undefined;
  /** What lets a change through where reviews are on. */
  readonly warrant?: Partial<Pick<Version, 'proposalId' | 'reviewers' | 'emergency'>>;
}

export interface WriteResult {
  /** Whether a new version was stored. */
  readonly created: boolean;
  readonly previous: Model;
  readonly model: Model;
  readonly change: ReturnType<typeof changedNamesOf> & {
    readonly semanticVersion: number;
    readonly diagnostics: readonly Diagnostic[];
    readonly dryRun: boolean;
  };
}

type Planner = (before: Snapshot) => PlannedChange | RefusedPlan | Promise<PlannedChange | RefusedPlan>;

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
    @Inject(SETTINGS) private readonly settings: Pick<Settings, 'BYLAW_REVIEWS'>,
  ) {}

  needsReview({ dryRun, warrant }: WriteOptions): boolean {
    return this.settings.BYLAW_REVIEWS > 0 && !dryRun && !warrant;
  }

  async write(options: WriteOptions, planner: Planner): Promise<WriteResult> {
    if (options.dryRun) return (await this.plan(options, planner)).unwritten;
    return this.unit.transaction(async () => {
      // Writers take turns, so each is checked against the one before it and versions have no gaps.
      await this.unit.lock('model');
      const { before, plan, unwritten } = await this.plan(options, planner);
      if (changesNothing(plan)) return unwritten;
      if (this.needsReview(options)) {
        throw conflict('REVIEW_REQUIRED', 'Changes to the model need a review. Send this to POST /api/v1/proposals.');
      }
      const { semanticVersion } = await this.store(before, plan, options);
      return { ...unwritten, created: true, change: { ...unwritten.change, semanticVersion } };
    });
  }

  private async plan(
    { version, dryRun = false }: WriteOptions,
    planner: Planner,
  ): Promise<{ before: Snapshot; plan: PlannedChange; unwritten: WriteResult }> {
    const before = await this.current.read();
    const { semanticVersion } = before.version;
    requireVersion(version, semanticVersion);
    const plan = acceptPlan(await planner(before));
    const change = { semanticVersion, ...changedNamesOf(plan), diagnostics: plan.diagnostics, dryRun };
    return { before, plan, unwritten: { created: false, previous: before.model, model: plan.model, change } };
  }

  private async store(before: Snapshot, plan: PlannedChange, options: WriteOptions): Promise<Version> {
    const { author, origin, reason, restoredFrom = null, warrant } = options;
    const { model } = plan;
    await this.modules.build(model.programs(plan.changedPrograms));
    const version: Version = {
      semanticVersion: before.version.semanticVersion + 1,
      createdAt: this.clock.now(),
      ...{ author, ...changedNamesOf(plan), restoredFrom, reason: reason?.length ? reason : null, origin },
      ...{ proposalId: null, reviewers: [], emergency: false, ...warrant },
    };
    await this.history.append(version, plan);
    this.unit.afterCommit(() => this.current.adopt({ version, model }));
    const { semanticVersion: currentVersion, changedConcepts, changedPolicies, createdAt } = version;
    const versions = { previousVersion: currentVersion - 1, currentVersion };
    await this.publisher.publish(events.modelUpdated, {
      data: { ...versions, changedConcepts, changedPolicies, timestamp: createdAt.toISOString() },
    });
    return version;
  }
}
