import { Injectable, type OnModuleInit } from '@nestjs/common';
import { events } from '#contracts';
import { EventSubscriptions } from '#skeleton/events';
import { Logger, Routine } from '#skeleton/runtime';
import { ModelSource, SeriesStore } from './ports.js';

const POLL_MS = 10_000;

/**
 * Notes the model's version: at once on its event, and by polling, which heals a missed one. It is always the registry
 * that says which, since a false version would make every document lag for ever.
 */
@Injectable()
export class ModelVersionTracker extends Routine implements OnModuleInit {
  constructor(
    private readonly models: ModelSource,
    private readonly series: SeriesStore,
    private readonly subscriptions: EventSubscriptions,
    logger: Logger,
  ) {
    super({ name: 'documentation.model', everyMs: POLL_MS, logger });
  }

  onModuleInit(): void {
    this.subscriptions.subscribe({
      name: 'documentation.upkeep',
      kind: events.modelUpdated,
      delivery: 'shared',
      handle: () => this.note(),
    });
  }

  protected async step(): Promise<boolean> {
    await this.note();
    return false;
  }

  private async note(): Promise<void> {
    await this.series.noteModelVersion(await this.models.version());
  }
}
