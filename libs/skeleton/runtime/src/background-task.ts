import type { Logger } from './ports.js';

export interface BackgroundTaskOptions {
  readonly name: string;
  readonly everyMs: number;
  readonly logger: Logger;
  /** One round of work. `stopping` aborts when the task is told to stop. */
  readonly run: (stopping: AbortSignal) => Promise<void>;
}

const LONGEST_BACK_OFF_MS = 10_000;

/** Work that repeats, never overlaps itself, can be woken early, and backs off while it fails. */
export class BackgroundTask {
  /** How the latest round ended, once one has. */
  lastRound: { readonly error?: unknown } | undefined;
  private readonly stopping = new AbortController();
  private timer: NodeJS.Timeout | undefined;
  private current: Promise<void> = Promise.resolve();
  private queued: Promise<void> | undefined;
  private failures = 0;

  constructor(private readonly options: BackgroundTaskOptions) {}

  start(): void {
    void this.runNow();
  }

  /** Asks for a round soon, unless the task is backing off. */
  wake(): void {
    if (this.failures === 0) void this.runNow();
  }

  /** Resolves once a round that began after this call has ended, whether or not it failed. */
  runNow(): Promise<void> {
    this.queued ??= this.current.then(() => {
      this.queued = undefined;
      this.current = this.round();
      return this.current;
    });
    return this.queued;
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await (this.queued ?? this.current);
    clearTimeout(this.timer);
  }

  private async round(): Promise<void> {
    const { name, everyMs, logger, run } = this.options;
    clearTimeout(this.timer);
    if (this.stopping.signal.aborted) return;
    try {
      await run(this.stopping.signal);
      if (this.failures > 0) logger.info({ task: name }, 'A background task works again');
      this.failures = 0;
      this.lastRound = {};
    } catch (error) {
      this.failures += 1;
      this.lastRound = { error };
      logger.warn({ task: name, failures: this.failures, err: error }, 'A background task failed, and will be retried');
    }
    const pause = this.failures === 0 ? everyMs : Math.min(100 * 2 ** this.failures, LONGEST_BACK_OFF_MS);
    this.timer = setTimeout(() => void this.runNow(), pause).unref();
  }
}
