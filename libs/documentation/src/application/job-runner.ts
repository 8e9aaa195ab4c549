import { Inject, Injectable } from '@nestjs/common';
import { events, Refusal } from '#contracts';
import { EventPublisher } from '#skeleton/events';
import { BackgroundTask, Clock, Ids, Logger, Routine, SETTINGS, UnitOfWork, type Settings } from '#skeleton/runtime';
import {
  isAutomatic,
  MOST_ATTEMPTS,
  retryDelaySeconds,
  type Artifact,
  type Job,
  type JobError,
} from '../domain/job.js';
import { GenerationFailure } from '../domain/policies.js';
import { DocumentGenerator, type GeneratedDocument } from './document-generator.js';
import { ArtifactStore, JobStore, ProjectStore, SeriesStore } from './ports.js';

/** Also how soon a cancelled job stops. */
const RENEW_MS = 500;

/** Takes jobs one at a time. Any number of replicas may do so at once. */
@Injectable()
export class JobRunner extends Routine {
  constructor(
    private readonly jobs: JobStore,
    private readonly projects: ProjectStore,
    private readonly series: SeriesStore,
    private readonly artifacts: ArtifactStore,
    private readonly generator: DocumentGenerator,
    private readonly publisher: EventPublisher,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
    private readonly ids: Ids,
    private readonly logger: Logger,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    super({ name: 'documentation.jobs', everyMs: 1000, logger });
  }

  wake(): void {
    this.task.wake();
  }

  protected async step(stopping: AbortSignal): Promise<boolean> {
    const job = await this.jobs.claim();
    if (!job) return false;
    if (job.attempts > MOST_ATTEMPTS) {
      await this.fail(job, { code: 'ABANDONED', message: `The job was interrupted ${MOST_ATTEMPTS} times.` });
      return true;
    }
    try {
      await this.store(job, await this.generateUnderLease(job, stopping));
    } catch (error) {
      await (stopping.aborted ? this.jobs.release(job) : this.recover(job, error));
    }
    return true;
  }

  private async generateUnderLease(job: Job, stopping: AbortSignal): Promise<GeneratedDocument> {
    const ended = new AbortController();
    const end = (): void => ended.abort();
    let progress = 0;
    const lease = new BackgroundTask({
      name: 'documentation.lease',
      everyMs: RENEW_MS,
      logger: this.logger,
      run: async () => {
        if (!(await this.jobs.renew(job, progress))) end();
      },
    });
    const onProgress = (share: number): void => {
      progress = Math.round(share * 100);
      lease.wake();
    };
    stopping.addEventListener('abort', end);
    lease.start();
    try {
      stopping.throwIfAborted();
      return await this.generator.generate(job, { signal: ended.signal, onProgress });
    } finally {
      stopping.removeEventListener('abort', end);
      await lease.stop();
    }
  }

  /** The job's end, its artifact and its event commit together, and only for the worker that still holds the job. */
  private store(job: Job, { content, digests, ...made }: GeneratedDocument): Promise<void> {
    const { jobId, project, type: documentationType, format: outputFormat, templateId, options } = job;
    return this.work.transaction(async () => {
      // Project, series, job: the order in which every writer takes its locks.
      await this.projects.find(project);
      const latest = await this.series.lock(job.series);
      const artifactId = this.ids.next();
      if (!(await this.jobs.complete(job, artifactId))) return;
      const timestamp = this.clock.now().toISOString();
      const names = { artifactId, project, documentationType, outputFormat };
      const artifact: Artifact = {
        ...{ ...names, templateId, options, ...made },
        generatedAt: timestamp,
        size: content.length,
        previousArtifactId: job.replaces ?? latest,
      };
      await this.artifacts.add(artifact, content, job);
      await this.series.advance(job.series, artifact, digests);
      await this.artifacts.prune(job.series, this.settings.BYLAW_DOC_HISTORY);
      const data = { jobId, ...names, semanticVersion: made.semanticVersion, timestamp };
      await this.publisher.publish(events.documentationGenerated, { data, subject: artifactId });
    });
  }

  private async recover(job: Job, error: unknown): Promise<void> {
    if (error instanceof GenerationFailure) return this.fail(job, { code: error.code, message: error.message });
    const { jobId, attempts } = job;
    const warn = (): void => this.logger.warn({ job: jobId, attempts, err: error }, 'A documentation job broke off');
    if (attempts < MOST_ATTEMPTS) {
      // One that was cancelled or taken over is not retried, and its breaking off is no fault.
      if (await this.jobs.retry(job, retryDelaySeconds(attempts))) warn();
      return;
    }
    warn();
    const known = error instanceof Refusal ? error : { code: 'INTERNAL_ERROR', message: "See the server's log." };
    await this.fail(job, { code: known.code, message: `Gave up after ${MOST_ATTEMPTS} attempts. ${known.message}` });
  }

  private fail(job: Job, error: JobError): Promise<void> {
    return this.work.transaction(async () => {
      await this.series.lock(job.series);
      if ((await this.jobs.fail(job, error)) && isAutomatic(job)) await this.series.backOff(job.series);
    });
  }
}
