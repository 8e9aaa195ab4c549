import { Refusal } from '#contracts';
import { shared } from '#testing';
import { ThreadPool } from './thread-pool.js';

const pool = new ThreadPool(new URL('test/pool-worker.js', import.meta.url));
const overdue = () => new Refusal('PAYLOAD_TOO_LARGE', 'Too long.');
const run = (task, answer = (question) => question, deadlineMs = 100_000) =>
  pool.run(task, { deadlineMs, overdue, answer });

beforeAll(() => shared('build'));
afterAll(() => pool.close());

test('a thread can ask the main one, and errors keep their kind both ways', async () => {
  expect(await run(20, (question) => question + 1)).toBe(21);
  await expect(run('refuse')).rejects.toMatchObject({ code: 'CONFLICT', message: 'No.' });
  await expect(run('fail')).rejects.toThrow('Broken.');
  await expect(run(1, () => Promise.reject(new Refusal('UNAVAILABLE', 'Down.')))).rejects.toMatchObject({
    code: 'UNAVAILABLE',
  });
});

test('work without end is cut off, and the next task runs', async () => {
  await expect(run('spin', undefined, 500)).rejects.toMatchObject({ message: 'Too long.' });
  expect(await run('again')).toBe('again');
});

test('only so many tasks wait', async () => {
  const results = await Promise.allSettled(Array.from({ length: 60 }, (_, task) => run(task)));
  const refused = results.filter((result) => result.status === 'rejected');
  expect(refused.length).toBeGreaterThan(20);
  expect(refused.length).toBeLessThan(30);
  expect(refused[0].reason).toMatchObject({ code: 'UNAVAILABLE', retryAfter: 1 });
});

test('an answer that fails on the main thread fails the task with that very error, so an outage is known as one', async () => {
  const outage = Object.assign(new Error('The database is gone.'), { code: '08006' });
  await expect(run(1, () => Promise.reject(outage))).rejects.toBe(outage);
});

test('a script that cannot be loaded fails the task at once, and is named', async () => {
  const broken = new ThreadPool(new URL('test/missing.js', import.meta.url));
  const running = broken.run(1, { deadlineMs: 10_000, overdue, answer: () => 1 });
  await expect(running.finally(() => broken.close())).rejects.toMatchObject({
    message: expect.stringContaining('missing.js'),
  });
});
