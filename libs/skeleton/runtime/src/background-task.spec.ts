import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '#testing';
import { BackgroundTask } from './background-task.js';
import { createLogger } from './system.js';

const taskOf = (run) =>
  new BackgroundTask({ name: 'test', everyMs: 3_600_000, logger: createLogger('test', 'silent'), run });

test('calls during a round share one further round, which never overlaps it', async () => {
  const log = [];
  const task = taskOf(async () => {
    log.push('start');
    await sleep(20);
    log.push('end');
  });
  task.start();
  await sleep(1);
  await Promise.all([task.runNow(), task.runNow()]);
  await task.stop();
  expect(log).toEqual(['start', 'end', 'start', 'end']);
});

test('a failed round is retried without waiting for the interval', async () => {
  let rounds = 0;
  const task = taskOf(async () => {
    if (++rounds < 3) throw new Error('not yet');
  });
  task.start();
  await until('a third round', () => rounds === 3);
  await task.stop();
  await task.runNow();
  expect(rounds).toBe(3);
});
