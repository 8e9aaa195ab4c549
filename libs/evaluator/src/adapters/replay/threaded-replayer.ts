import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { Inject, Injectable } from '@nestjs/common';
import { Database } from '#skeleton/database';
import { SETTINGS, type Settings } from '#skeleton/runtime';
import { Replayer, type Assignment, type Cohort } from '../../application/replay/ports.js';
import type { Checkpoint, ReplayJob } from '../../domain/replay/job.js';
import { IN_SCOPE, scopeValues } from './scope.js';

export interface WorkerInput extends Assignment {
  readonly databaseUrl: string | undefined;
}

/** A thread that outgrows these is ended, and the server goes on. */
const RESOURCE_LIMITS = { maxOldGenerationSizeMb: 256, maxYoungGenerationSizeMb: 48 };

@Injectable()
export class ThreadedReplayer extends Replayer {
  constructor(
    private readonly database: Database,
    @Inject(SETTINGS) private readonly settings: Settings,
  ) {
    super();
  }

  async horizon(): Promise<string> {
    const [newest] = await this.database.rows<{ at: Date | null }>(
      'SELECT max(created_at) AS at FROM evaluator.decisions WHERE logged',
    );
    return (newest?.at ?? new Date(0)).toISOString();
  }

  cohorts(job: ReplayJob): Promise<Cohort[]> {
    return this.database.rows<Cohort>(
      `SELECT entity, semantic_version AS version, count(*)::float8 AS decisions
       FROM evaluator.decisions WHERE ${IN_SCOPE} GROUP BY 1, 2`,
      scopeValues(job),
    );
  }

  async run(assignment: Assignment, onProgress: (reached: Checkpoint) => void, stop: AbortSignal): Promise<void> {
    const { total, results } = assignment.job.checkpoint;
    if (results.replayed === total) return;
    const workerData: WorkerInput = { ...assignment, databaseUrl: this.settings.DATABASE_URL };
    const worker = new Worker(new URL('worker.js', import.meta.url), { workerData, resourceLimits: RESOURCE_LIMITS });
    worker.on('message', onProgress);
    try {
      const ended: unknown[] = await once(worker, 'exit', { signal: stop });
      if (ended[0] !== 0) throw new Error(`The replay thread ended with code ${String(ended[0])}.`);
    } catch (error) {
      if (!stop.aborted) throw error;
    } finally {
      await worker.terminate();
    }
  }
}
