import { RateLimiter } from './rate-limiter.js';

test('a bucket empties, says when to retry, and refills no further than its size', () => {
  const limiter = new RateLimiter(2, 0.5);
  expect(limiter.take('a', 0)).toEqual({ limit: 2, remaining: 1, resetAt: 2 });
  expect(limiter.take('a', 0)).toEqual({ limit: 2, remaining: 0, resetAt: 4 });
  expect(limiter.take('a', 500)).toMatchObject({ remaining: 0, retryAfter: 2 });
  expect(limiter.take('a', 2000).retryAfter).toBeUndefined();
  expect(limiter.take('a', 1_000_000).remaining).toBe(1);
});

test('clients do not share a bucket', () => {
  const limiter = new RateLimiter(1, 0.001);
  limiter.take('a', 0);
  expect([limiter.take('a', 0).retryAfter, limiter.take('b', 0).retryAfter]).toEqual([1000, undefined]);
});

test('a clock that steps back costs nothing', () => {
  const limiter = new RateLimiter(5, 1);
  limiter.take('a', 60_000);
  expect(limiter.take('a', 0).remaining).toBe(3);
});
