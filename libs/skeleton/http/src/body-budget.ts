import { Refusal } from '#contracts';

const MIN_BUDGET_BYTES = 64 * 2 ** 20;
const BODIES_OF_FULL_SIZE = 4;

/** Bounds the bodies that one route holds while it works, so that a slow database cannot fill the memory with them. */
export class BodyBudget {
  private freeBytes: number;

  constructor(bodyLimit: number) {
    this.freeBytes = Math.max(MIN_BUDGET_BYTES, BODIES_OF_FULL_SIZE * bodyLimit);
  }

  async holding(bytes: number, work: () => Promise<void>): Promise<void> {
    if (bytes > this.freeBytes) {
      throw new Refusal('UNAVAILABLE', 'Too many requests to this route are still being worked on.', { retryAfter: 1 });
    }
    this.freeBytes -= bytes;
    try {
      await work();
    } finally {
      this.freeBytes += bytes;
    }
  }
}
