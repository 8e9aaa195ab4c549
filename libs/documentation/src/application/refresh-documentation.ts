import { Inject } from '@nestjs/common';
import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { invalid } from '#contracts';
import { Clock, SETTINGS, UnitOfWork, type Settings } from '#skeleton/runtime';
import { requestOf } from '../domain/job.js';
import { staleBefore } from '../domain/policies.js';
import { requireArtifact } from './get-documentation.js';
import { JobQueue } from './job-queue.js';
import { ArtifactStore, SeriesStore } from './ports.js';

/** CMD-DOC-003. Gives the ids of the jobs. */
export class RefreshDocumentation extends Command<string[]> {
  constructor(readonly target: { readonly artifactId?: string | undefined; readonly allStale?: boolean | undefined }) {
    super();
  }
}

@CommandHandler(RefreshDocumentation)
export class RefreshDocumentationHandler implements ICommandHandler<RefreshDocumentation> {
  constructor(
    private readonly artifacts: ArtifactStore,
    private readonly series: SeriesStore,
    private readonly queue: JobQueue,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {}

  execute({ target: { artifactId, allStale = false } }: RefreshDocumentation): Promise<string[]> {
    if (allStale === (artifactId !== undefined)) {
      throw invalid('body', 'INVALID_VALUE', 'Send either artifactId or allStale: true.');
    }
    return this.work.transaction(async () => {
      // A stale artifact that already has a successor needs no other.
      const targets =
        artifactId === undefined
          ? await this.series.latestBefore(staleBefore(this.clock.now(), this.settings.BYLAW_DOC_MAX_AGE))
          : [await requireArtifact(this.artifacts, artifactId)];
      const jobIds: string[] = [];
      for (const artifact of targets)
        jobIds.push((await this.queue.submit(requestOf(artifact), artifact.artifactId)).jobId);
      return jobIds;
    });
  }
}
