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
