import { Injectable } from '@nestjs/common';
import { routes } from '#contracts';
import { loadModel } from '#language';
import { BackgroundTask, Logger, Peers, Routine } from '#skeleton/runtime';
import { ModelSource } from '../../model/application/ports.js';
import type { Checkpoint, Draft, ReplayJob } from '../domain/job.js';
import { noveltyOf } from '../domain/novelty.js';
import { Replayer, ReplayStore, type Assignment, type Cohort, type Lease } from './ports.js';

const POLL_MS = 2000;
const RENEW_MS = 250;
const MOST_ATTEMPTS = 3;

/** Works through the waiting replays, one at a time on each replica. */
@Injectable()
export class ReplayRunner extends Routine {
  constructor(
    private readonly store: ReplayStore,
    private readonly replayer: Replayer,
    private readonly models: ModelSource,
    private readonly peers: Peers,
    private readonly logger: Logger,
  ) {
    super({ name: 'evaluator.replays', everyMs: POLL_MS, logger });
  }

  wake(): void {
    this.task.wake();
  }

  /** A run that throws leaves its lease to lapse, as a crash does. */
  protected async step(stopping: AbortSignal): Promise<boolean> {
    const lease = await this.store.claim();
    if (!lease) return false;
    if (lease.attempt > MOST_ATTEMPTS) {
      const error = `The replay broke off ${MOST_ATTEMPTS} times. The server's log has the cause.`;
      await this.store.release(lease, lease.job.checkpoint, { status: 'failed', error });
    } else {
      await this.work(lease, stopping);
    }
    return true;
  }

  private async work(lease: Lease, stopping: AbortSignal): Promise<void> {
    let reached = lease.job.checkpoint;
    const lost = new AbortController();
    const renewal = new BackgroundTask({
      name: 'evaluator.replay-lease',
      everyMs: RENEW_MS,
      logger: this.logger,
      run: async () => {
        if (!(await this.store.renew(lease, reached))) lost.abort();
      },
    });
    renewal.start();
    try {
      const assignment = await this.prepare(lease.job);
      reached = assignment.job.checkpoint;
      await this.replayer.run(assignment, (next) => (reached = next), AbortSignal.any([stopping, lost.signal]));
    } finally {
      await renewal.stop();
    }
    if (reached.remaining.length > 0) return this.store.release(lease, reached, { status: 'pending', error: null });
    // Retention may have removed some decisions since they were counted.
    await this.store.release(
      lease,
      { ...reached, total: reached.results.replayed },
      { status: 'completed', error: null },
    );
  }

  private async prepare(job: ReplayJob): Promise<Assignment> {
    const draft = await this.store.draftOf(job.id);
    if (!draft) throw new Error(`The replay ${job.id} has been removed.`);
    const cohorts = await this.replayer.cohorts(job);
    // What the same program decided cannot differ, so it counts as replayed without being read.
    const open = cohorts.filter(
      ({ entity, version }) => version !== job.semanticVersion || !draft.untouched.includes(entity),
    );
    const terms = {
      draft,
      current: (await this.models.read()).book.programs,
      novelties: await this.novelties(draft, open),
    };
    if (job.checkpoint.total !== null) return { job, ...terms };
    const checkpoint: Checkpoint = {
      total: sizeOf(cohorts),
      remaining: await this.replayer.divide(job, draft, sizeOf(open)),
      results: { ...job.checkpoint.results, replayed: sizeOf(cohorts) - sizeOf(open) },
    };
    return { job: { ...job, checkpoint }, ...terms };
  }

  private async novelties({ programs }: Draft, cohorts: readonly Cohort[]): Promise<Assignment['novelties']> {
    const found = [];
    for (const version of new Set(cohorts.map((cohort) => cohort.version))) {
      const { concepts } = (await this.peers.call(routes.getVersion, { params: { version } })).attributes;
      const model = loadModel(concepts);
      for (const { entity } of cohorts.filter((cohort) => cohort.version === version)) {
        const [program, earlier] = [programs.find(({ name }) => name === entity), model.programIfValid(entity)];
        if (program?.kind !== 'entity') continue;
        found.push({ entity, version, ...noveltyOf(program, earlier?.kind === 'entity' ? earlier : undefined) });
      }
    }
    return found;
  }
}

function sizeOf(cohorts: readonly Cohort[]): number {
  return cohorts.reduce((sum, { decisions }) => sum + decisions, 0);
}
