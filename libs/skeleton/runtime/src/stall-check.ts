import { setDeadline } from './deadline.js';
import type { HealthCheck } from './health.js';
import { messageOf } from './system.js';

const STALLED_AFTER_MS = 3000;
/** A replica that is not ready gets no requests that could show its recovery, so a failure has to lapse by itself. */
const FAILURE_COUNTS_MS = 5000;

/** Down while work that runs one piece at a time is stuck, or has just failed. */
export class StallCheck implements HealthCheck {
  readonly vital = true;
  private isStalled = false;
  private failure: { readonly error: unknown; readonly at: number } | undefined;

  /** `isOutage` tells the failures that count from those that one bad piece of work caused. */
  constructor(private readonly isOutage: (error: unknown) => boolean) {}

  async track<Result>(work: Promise<Result>): Promise<Result> {
    const cancel = setDeadline(STALLED_AFTER_MS, () => (this.isStalled = true));
    try {
      const result = await work;
      this.failure = undefined;
      return result;
    } catch (error) {
      if (this.isOutage(error)) this.failure = { error, at: performance.now() };
      throw error;
    } finally {
      cancel();
      this.isStalled = false;
    }
  }

  probe(): undefined {
    if (this.isStalled) throw new Error(`A write has been waiting for over ${STALLED_AFTER_MS / 1000} s.`);
    if (this.failure && performance.now() - this.failure.at < FAILURE_COUNTS_MS) {
      throw new Error(`The last write failed: ${messageOf(this.failure.error)}`);
    }
  }
}
