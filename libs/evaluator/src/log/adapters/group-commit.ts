import { setImmediate as nextTurn } from 'node:timers/promises';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Refusal } from '#contracts';
import { describeOutage, isOutage } from '#skeleton/database';
import { Health, Metrics, StallCheck } from '#skeleton/runtime';
import { DecisionWriter, hasConsequences } from '../application/decision-writer.js';
import { DecisionQueue, type Submission } from '../application/ports.js';

export const LONGEST_QUEUE = 4096;
const LARGEST_GROUP = 256;

interface Waiting {
  readonly submission: Submission;
  readonly resolve: (written: boolean) => void;
  readonly reject: (error: Refusal) => void;
}

/** Decisions that wait for one connection. */
interface Lane {
  readonly queue: Waiting[];
  draining?: Promise<void> | undefined;
}

/**
 * Commits all the decisions that arrived during the last commit in one transaction, so they share one disk flush.
 * Those that notify or count toward an escalation take locks and several round trips, so they go in groups of their own.
 */
@Injectable()
export class GroupCommit extends DecisionQueue implements OnModuleDestroy {
  private readonly plain: Lane = { queue: [] };
  private readonly withConsequences: Lane = { queue: [] };
  private readonly stall = new StallCheck(isOutage);

  constructor(
    private readonly writer: DecisionWriter,
    metrics: Metrics,
    health: Health,
  ) {
    super();
    health.watch('evaluator.writer', this.stall);
    const help = `Decisions that wait for the next commit. From ${LONGEST_QUEUE}, more are refused.`;
    metrics.gauge({ name: 'bylaw_audit_queue_length', help }, () => [[{}, this.waiting]]);
  }

  commit(submission: Submission): Promise<boolean> {
    if (this.waiting >= LONGEST_QUEUE) return Promise.reject(notStored('Too many are waiting for the database.'));
    const lane = hasConsequences(submission) ? this.withConsequences : this.plain;
    return new Promise((resolve, reject) => {
      lane.queue.push({ submission, resolve, reject });
      lane.draining ??= this.drain(lane);
    });
  }

  async onModuleDestroy(): Promise<void> {
    await this.plain.draining;
    await this.withConsequences.draining;
  }

  private get waiting(): number {
    return this.plain.queue.length + this.withConsequences.queue.length;
  }

  private async drain(lane: Lane): Promise<void> {
    // Requests that have been read already join the first group.
    await nextTurn();
    while (lane.queue.length > 0) await this.write(lane.queue.splice(0, LARGEST_GROUP), lane);
    lane.draining = undefined;
  }

  /** A group that fails is halved until the row at fault stands alone. */
  private async write(group: readonly Waiting[], lane: Lane): Promise<void> {
    try {
      const written = await this.stall.track(this.writer.write(group.map(({ submission }) => submission)));
      for (const { submission, resolve } of group) resolve(written.has(submission.decision.id));
    } catch (cause) {
      const outage = describeOutage(cause);
      if (outage) {
        // Those behind would each wait out a time limit of their own, only to hear the same.
        for (const { reject } of [...group, ...lane.queue.splice(0)]) reject(notStored(outage, cause));
      } else if (group.length === 1) {
        group[0]?.reject(notStored('The database refused it.', cause));
      } else {
        const half = Math.ceil(group.length / 2);
        await this.write(group.slice(0, half), lane);
        await this.write(group.slice(half), lane);
      }
    }
  }
}

function notStored(reason: string, cause?: unknown): Refusal {
  const message = `The decision could not be stored, so it is not given. ${reason}`;
  return new Refusal('UNAVAILABLE', message, { cause, retryAfter: 1 });
}
