import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { Inject, Injectable } from '@nestjs/common';
import { MAX as LAST_UUID } from 'uuid';
import { Database } from '#skeleton/database';
import { SETTINGS, type Settings } from '#skeleton/runtime';
import { Replayer, type Assignment, type Cohort } from '../../application/replay/ports.js';
import type { Checkpoint, Draft, ReplayJob, Span } from '../../domain/replay/job.js';
import { NO_RESULTS, Tally } from '../../domain/replay/tally.js';
import { IN_SCOPE, OPEN, openValues, scopeValues } from './scope.js';

export interface WorkerInput extends Assignment {
  readonly span: Span;
  readonly databaseUrl: string | undefined;
}

/** What a thread has found since it started, and what is left of its span. */
export type WorkerReport = Omit<Checkpoint, 'total'>;

const WORTH_TWO_THREADS = 20_000;

/** A thread that outgrows these is ended, and the server goes on. */
const RESOURCE_LIMITS = { maxOldGenerationSizeMb: 192, maxYoungGenerationSizeMb: 48 };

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

  async divide(job: ReplayJob, draft: Draft, decisions: number): Promise<Span[]> {
    const whole = decisions === 0 ? [] : [{ after: null, through: job.horizon }];
    if (decisions < WORTH_TWO_THREADS || availableParallelism() < 2) return whole;
    const [middle] = await this.database.rows<{ at: Date }>(
      `SELECT created_at AS at FROM evaluator.decisions WHERE ${OPEN} ORDER BY created_at OFFSET $8 LIMIT 1`,
      [...openValues(job, draft), Math.floor(decisions / 2)],
    );
    if (!middle) return whole;
    const createdAt = middle.at.toISOString();
    return [
      { after: null, through: createdAt },
      { after: { createdAt, id: LAST_UUID }, through: job.horizon },
    ];
  }

  async run(assignment: Assignment, onProgress: (reached: Checkpoint) => void, stop: AbortSignal): Promise<void> {
    const { total, remaining, results: earlier } = assignment.job.checkpoint;
    const reports = remaining.map((span): WorkerReport => ({ remaining: [span], results: NO_RESULTS }));
    const workers = remaining.map((span, index) => {
      const workerData: WorkerInput = { ...assignment, span, databaseUrl: this.settings.DATABASE_URL };
      const worker = new Worker(new URL('worker.js', import.meta.url), { workerData, resourceLimits: RESOURCE_LIMITS });
      return worker.on('message', (report: WorkerReport) => {
        reports[index] = report;
        const { results } = reports.reduce((tally, part) => tally.include(part.results), new Tally().include(earlier));
        onProgress({ total, remaining: reports.flatMap((part) => part.remaining), results });
      });
    });
    try {
      await Promise.all(workers.map((worker) => success(worker, stop)));
    } catch (error) {
      if (!stop.aborted) throw error;
    } finally {
      // A thread may still fail while it is being ended, and an error without a listener would end the server.
      await Promise.all(workers.map((worker) => worker.on('error', () => undefined).terminate()));
    }
  }
}

async function success(worker: Worker, signal: AbortSignal): Promise<void> {
  const ended: unknown[] = await once(worker, 'exit', { signal });
  if (ended[0] !== 0) throw new Error(`A replay thread ended with code ${String(ended[0])}.`);
}
