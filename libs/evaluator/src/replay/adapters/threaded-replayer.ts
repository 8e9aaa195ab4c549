import { availableParallelism } from 'node:os';
import { Inject, Injectable } from '@nestjs/common';
import { MAX as LAST_UUID } from 'uuid';
import { Database } from '#skeleton/database';
import { SETTINGS, type Settings } from '#skeleton/runtime';
import { Replayer, type Assignment, type Cohort } from '../application/ports.js';
import type { Checkpoint, Draft, ReplayJob, Span } from '../domain/job.js';
import { NO_RESULTS, ReplayTotals } from '../domain/totals.js';
import { ReplayThread, type ThreadReport } from './replay-thread.js';
import { IN_SCOPE, OPEN, openValues, scopeValues } from './scope.js';

/** From this many decisions on, a replay takes two threads and gives way to live decisions. */
const LONG_REPLAY = 20_000;
const SPARE_THREAD_MS = 60_000;

@Injectable()
export class ThreadedReplayer extends Replayer {
  private spare: { thread: ReplayThread; expiry: NodeJS.Timeout } | undefined;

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
    if (decisions < LONG_REPLAY || availableParallelism() < 2) return whole;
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
    const isLong = (total ?? 0) - earlier.replayed >= LONG_REPLAY;
    const task = { ...assignment, databaseUrl: this.settings.DATABASE_URL, atLowPriority: isLong };
    const reports = remaining.map((span): ThreadReport => ({ remaining: [span], results: NO_RESULTS }));
    const hear = (index: number) => (report: ThreadReport) => {
      reports[index] = report;
      const { results } = reports.reduce(
        (totals, part) => totals.include(part.results),
        new ReplayTotals().include(earlier),
      );
      onProgress({ total, remaining: reports.flatMap((part) => part.remaining), results });
    };
    const lanes = remaining.map((span) => ({ span, thread: this.takeThread() }));
    try {
      await Promise.all(lanes.map(({ span, thread }, index) => thread.run({ ...task, span }, hear(index), stop)));
      if (!isLong) this.keepSpare(lanes.pop()?.thread);
    } catch (error) {
      if (!stop.aborted) throw error;
    } finally {
      await Promise.all(lanes.map(({ thread }) => thread.end()));
    }
  }

  private takeThread(): ReplayThread {
    const { spare } = this;
    this.spare = undefined;
    clearTimeout(spare?.expiry);
    return spare?.thread.isAlive ? spare.thread : new ReplayThread();
  }

  /** Starting a thread takes longer than a short replay, and an author who edits and tries again runs many. */
  private keepSpare(thread: ReplayThread | undefined): void {
    if (thread)
      this.spare = { thread, expiry: setTimeout(() => void this.takeThread().end(), SPARE_THREAD_MS).unref() };
  }
}
