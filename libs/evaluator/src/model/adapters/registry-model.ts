import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { events, Refusal, requireVersion } from '#contracts';
import { EventSubscriptions } from '#skeleton/events';
import { BackgroundTask, endsWithin, Health, Logger, messageOf, Metrics, VersionHints } from '#skeleton/runtime';
import { ModelSource, type LoadedModel } from '../application/ports.js';
import { ModelLoader } from './model-loader.js';

const POLL_MS = 1000;
/** How long requests wait for the registry before they go on without it. */
const PATIENCE_MS = 3000;

/** Follows the registry: at once on its event or the gateway's hint, and by polling, which heals a missed one. */
@Injectable()
export class RegistryModel extends ModelSource implements OnModuleInit, OnApplicationBootstrap, OnModuleDestroy {
  private loaded: LoadedModel | undefined;
  /** Why the last attempt to catch up failed, if it did. */
  private fault: string | undefined;
  /** Set while a version that was announced is being loaded. All requests share this one wait. */
  private arriving: Promise<unknown> | undefined;
  private announced = 0;
  private readonly sync: BackgroundTask;

  constructor(
    private readonly loader: ModelLoader,
    private readonly subscriptions: EventSubscriptions,
    private readonly health: Health,
    private readonly logger: Logger,
    metrics: Metrics,
    hints: VersionHints,
  ) {
    super();
    this.sync = new BackgroundTask({ name: 'evaluator.model', everyMs: POLL_MS, logger, run: () => this.catchUp() });
    this.measure(metrics);
    // Every request repeats the hint, and only the first may cost a wait for a registry that is down.
    hints.listen((version) => {
      if (version > this.announced) void this.expect(version);
    });
  }

  onModuleInit(): void {
    this.subscriptions.subscribe({
      name: 'evaluator.model',
      kind: events.modelUpdated,
      delivery: 'every-replica',
      handle: (updates) => this.expect(Math.max(...updates.map(({ data }) => data.currentVersion))),
    });
    this.health.watch('evaluator.model', { vital: true, probe: () => this.describe(this.required()) });
    this.health.watch('evaluator.registry', { vital: false, probe: () => this.requireContact() });
  }

  async onApplicationBootstrap(): Promise<void> {
    // Background work that starts beside this one waits for the first model too.
    const arriving = endsWithin(PATIENCE_MS, this.sync.runNow());
    this.arriving = arriving;
    await arriving;
    if (this.arriving === arriving) this.arriving = undefined;
  }

  onModuleDestroy(): Promise<void> {
    return this.sync.stop();
  }

  async read(pinned?: number): Promise<LoadedModel> {
    if (this.arriving) await this.arriving;
    if (pinned === undefined || pinned === this.loaded?.book.semanticVersion) return this.required();

    const isCurrent = (await endsWithin(PATIENCE_MS, this.sync.runNow())) && this.fault === undefined;
    const model = this.required();
    if (!isCurrent && pinned > model.book.semanticVersion) {
      const message = `This evaluator is at v${model.book.semanticVersion}, and cannot get v${pinned} from the registry.`;
      throw new Refusal('UNAVAILABLE', message, { retryAfter: 1 });
    }
    requireVersion(pinned, model.book.semanticVersion);
    return model;
  }

  private measure(metrics: Metrics): void {
    const enforced = (): number => this.loaded?.book.semanticVersion ?? 0;
    metrics.gauge({ name: 'bylaw_model_version', help: 'The version that this evaluator enforces.' }, () => [
      [{}, enforced()],
    ]);
    metrics.gauge(
      { name: 'bylaw_model_version_lag', help: 'Later versions that it knows of, and has not loaded.' },
      () => [[{}, Math.max(this.announced, this.loader.registryVersion, enforced()) - enforced()]],
    );
  }

  private async expect(version: number): Promise<void> {
    this.announced = Math.max(this.announced, version);
    if (version <= (this.loaded?.book.semanticVersion ?? 0)) return;
    const round = this.sync.runNow();
    const arriving = endsWithin(PATIENCE_MS, round);
    this.arriving = arriving;
    await round;
    if (this.arriving === arriving) this.arriving = undefined;
  }

  private async catchUp(): Promise<void> {
    try {
      const next = await this.loader.loadAfter(this.loaded);
      this.fault = undefined;
      // The registry has the last word: a version that was announced and does not exist is forgotten.
      this.announced = 0;
      if (!next) return;
      this.loaded = next;
      this.logger.info({ semanticVersion: next.book.semanticVersion, engine: next.engine.name }, 'Loaded the model');
    } catch (error) {
      this.fault = messageOf(error);
      throw error;
    }
  }

  private required(): LoadedModel {
    if (this.loaded) return this.loaded;
    throw new Refusal('UNAVAILABLE', `No model is loaded yet. ${this.fault ?? ''}`.trim(), { retryAfter: 1 });
  }

  private requireContact(): undefined {
    if (this.fault !== undefined) throw new Error(this.fault);
  }

  private describe({ book, engine }: LoadedModel): string {
    return `v${book.semanticVersion} on ${engine.name}`;
  }
}
