import { LRUCache } from 'lru-cache';

export interface Allowance {
  readonly limit: number;
  readonly remaining: number;
  /** When the bucket is full again, in seconds since the epoch. */
  readonly resetAt: number;
  /** Set only when the request is refused: the seconds until one would pass. */
  readonly retryAfter?: number;
}

/** A token bucket for each client. */
export class RateLimiter {
  private readonly buckets = new LRUCache<string, { tokens: number; filledAt: number }>({ max: 100_000 });

  constructor(
    private readonly limit: number,
    private readonly refillPerSecond: number,
  ) {}

  take(client: string, nowMs: number): Allowance {
    const { limit, refillPerSecond } = this;
    let bucket = this.buckets.get(client);
    if (!bucket) this.buckets.set(client, (bucket = { tokens: limit, filledAt: nowMs }));
    // A clock that steps back must not drain the bucket.
    const elapsedSeconds = Math.max(0, nowMs - bucket.filledAt) / 1000;
    const available = Math.min(limit, bucket.tokens + elapsedSeconds * refillPerSecond);
    const passes = available >= 1;
    bucket.tokens = passes ? available - 1 : available;
    bucket.filledAt = nowMs;
    return {
      limit,
      remaining: Math.floor(bucket.tokens),
      resetAt: Math.ceil(nowMs / 1000 + (limit - bucket.tokens) / refillPerSecond),
      retryAfter: passes ? undefined : Math.ceil((1 - available) / refillPerSecond),
    };
  }
}
