import { jest } from '@jest/globals';
import { Health } from './health.js';

beforeAll(() => jest.useFakeTimers());
afterAll(() => jest.useRealTimers());

test('a check that hangs counts as down, and the others are still reported', async () => {
  const health = new Health();
  health.watch('database', { vital: true, probe: () => new Promise(() => undefined) });
  health.watch('model', { vital: true, probe: () => 'v2' });
  const report = health.report();
  await jest.advanceTimersByTimeAsync(3000);
  expect(await report).toEqual({
    status: 'down',
    checks: { database: { status: 'down', detail: 'No answer within 3 s.' }, model: { status: 'up', detail: 'v2' } },
  });
});
