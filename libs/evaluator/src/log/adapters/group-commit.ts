import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Refusal } from '#contracts';
import { describeOutage, isOutage } from '#skeleton/database';
import { Health, Metrics, StallCheck } from '#skeleton/runtime';
import { DecisionWriter } from '../application/decision-writer.js';
import { DecisionQueue, type Submission } from '../application/ports.js';

export const LONGEST_QUEUE = 4096;
const LARGEST_GROUP = 256;

interface Waiting {
  readonly submission: Submission;
  readonly resolve: (written: boolean) => void;
  readonly reject: (error: Refusal) => void;
}

/** Commits all the decisions that arrived during the last commit in one transaction, so they share one disk flush. */
@Injectable()
export class GroupCommit extends DecisionQueue implements OnModuleDestroy {
  private readonly queue: Waiting[] = [];
  private readonly stall = new StallCheck(isOutage);
  private draining: Promise<void> | undefined;

  constructor(
    private readonly writer: DecisionWriter,
    metrics: Metrics,
    health: Health,
  ) {
    super();
    health.watch('evaluator.writer', this.stall);
    const help = `Decisions that wait for the next commit. From ${LONGEST_QUEUE}, more are refused.`;
    metrics.gauge({ name: 'bylaw_audit_queue_length', help }, () => [[{}, this.queue.length]]);
  }

  commit(submission: Submission): Promise<boolean> {
    if (this.queue.length >= LONGEST_QUEUE) return Promise.reject(notStored('Too many are waiting for the database.'));
    return new Promise((resolve, reject) => {
      this.queue.push({ submission, resolve, reject });
      this.draining ??= this.drain();
    });
  }

  async onModuleDestroy(): Promise<void> {
    await this.draining;
  }

  private async drain(): Promise<void> {
    // Requests that have been read already join the first group.
    await nextTurn();
    while (this.queue.length > 0) await this.write(this.queue.splice(0, LARGEST_GROUP));
    this.draining = undefined;
  }

  /** A group that fails is halved until the row at fault stands alone. */
  private async write(group: readonly Waiting[]): Promise<void> {
    try {
      const written = await this.stall.track(this.writer.write(group.map(({ submission }) => submission)));
      // The next group goes out first, so that the database works while these are answered.
      setImmediate(() => {
        for (const { submission, resolve } of group) resolve(written.has(submission.decision.id));
      });
    } catch (cause) {
      const outage = describeOutage(cause);
      if (outage) {
        // Those behind would each wait out a time limit of their own, only to hear the same.
        for (const { reject } of [...group, ...this.queue.splice(0)]) reject(notStored(outage, cause));
      } else if (group.length === 1) {
        group[0]?.reject(notStored('The database refused it.', cause));
      } else {
        const half = Math.ceil(group.length / 2);
        await this.write(group.slice(0, half));
        await this.write(group.slice(half));
      }
    }
  }
}

function notStored(reason: string, cause?: unknown): Refusal {
  const message = `The decision could not be stored, so it is not given. ${reason}`;
  return new Refusal('UNAVAILABLE', message, { cause, retryAfter: 1 });
}
