import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import type { Assignment } from '../application/ports.js';
import type { Checkpoint, Span } from '../domain/job.js';

export interface ThreadTask extends Assignment {
  readonly span: Span;
  readonly databaseUrl: string | undefined;
  /** A thread cannot get its priority back, so it is of no use after such a task. */
  readonly atLowPriority: boolean;
}

/** What a thread has found since its task began, and what is left of its span. */
export type ThreadReport = Omit<Checkpoint, 'total'>;

/** A thread that outgrows these is ended, and the server goes on. */
const RESOURCE_LIMITS = { maxOldGenerationSizeMb: 192, maxYoungGenerationSizeMb: 48 };

/** The main thread's end of worker.ts. */
export class ReplayThread {
  private readonly worker = new Worker(new URL('worker.js', import.meta.url), { resourceLimits: RESOURCE_LIMITS });

  constructor() {
    // An error without a listener would end the server. During a task, `run` hears of it too.
    this.worker.on('error', () => undefined).unref();
  }

  get isAlive(): boolean {
    return this.worker.threadId !== -1;
  }

  async run(task: ThreadTask, onReport: (report: ThreadReport) => void, signal: AbortSignal): Promise<void> {
    const messages = on(this.worker, 'message', { signal, close: ['exit'] }) as AsyncIterable<[ThreadReport]>;
    this.worker.postMessage(task);
    for await (const [report] of messages) {
      onReport(report);
      if (report.remaining.length === 0) return;
    }
    throw new Error('A replay thread ended before its task did.');
  }

  async end(): Promise<void> {
    await this.worker.terminate();
  }
}
