import { Inject, Injectable } from '@nestjs/common';
import { Clock, Logger, Routine, SETTINGS, UnitOfWork, type Settings } from '#skeleton/runtime';
import { staleBefore } from '../domain/policies.js';
import { groupedBy } from '../domain/text.js';
import { modelDigestOf } from './document-generator.js';
import { JobQueue } from './job-queue.js';
import { ModelSource, SeriesStore, type OutdatedSeries } from './ports.js';

/** The share of its longest age at which a document is renewed, so that the new one is there in time. */
const RENEWAL_AGE = 0.75;

/**
 * Keeps the latest documents in step. It compares state and does not count events, so a burst of changes, or an event
 * that comes twice, leads to one job for each document.
 */
@Injectable()
export class AutoRefresh extends Routine {
  constructor(
    private readonly series: SeriesStore,
    private readonly models: ModelSource,
    private readonly queue: JobQueue,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
    @Inject(SETTINGS) private readonly settings: Settings,
    logger: Logger,
  ) {
    super({ name: 'documentation.upkeep', everyMs: Math.min(1000, settings.BYLAW_DOC_MAX_AGE * 100), logger });
  }

  protected async step(): Promise<boolean> {
    const { BYLAW_DOC_AUTO_REFRESH, BYLAW_DOC_MAX_AGE } = this.settings;
    if (!BYLAW_DOC_AUTO_REFRESH) return false;
    const outdated = () => this.series.outdated(staleBefore(this.clock.now(), BYLAW_DOC_MAX_AGE * RENEWAL_AGE));
    // Nearly always there is nothing to do, and then no transaction is opened.
    const affected = await this.affected(await outdated());
    if (affected.size === 0) return false;
    await this.work.transaction(async () => {
      await this.work.lock('upkeep');
      for (const { request, series, reason } of await outdated()) {
        if (affected.has(series)) await this.queue.enqueue({ ...request, series, reason, replaces: null });
      }
    });
    return false;
  }

  /** A new version of the model leaves a document as it is, unless it changes a concept that the document shows. */
  private async affected(outdated: readonly OutdatedSeries[]): Promise<Set<string>> {
    const affected = new Set(outdated.map(({ series }) => series));
    const partial = outdated.filter(({ reason, concepts }) => reason === 'model' && concepts !== null);
    if (partial.length === 0) return affected;
    const model = await this.models.current();
    for (const ofProject of groupedBy(partial, ({ request }) => request.project).values()) {
      const digest = modelDigestOf(model.concepts, ofProject[0]?.concepts ?? []);
      for (const one of ofProject.filter(({ modelDigest }) => modelDigest === digest)) {
        await this.series.confirm(one, model.semanticVersion);
        affected.delete(one.series);
      }
    }
    return affected;
  }
}
