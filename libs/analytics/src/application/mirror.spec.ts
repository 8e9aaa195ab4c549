import { Refusal } from '#contracts';
import { createLogger, readSettings } from '#skeleton/runtime';
import { scratchFolder } from '#testing';
import { DuckDbWarehouse } from '../adapters/duckdb/warehouse.js';
import { HISTORY, linesOf } from '../test/history.js';
import { Mirror } from './mirror.js';

const logger = createLogger('test', 'silent');

/** An evaluator that hands out its log five events at a time, and takes `stepMs` to do so. */
function setUp() {
  const evaluator = { log: HISTORY.slice(0, 20), name: 'first', isUp: true, stepMs: 0, now: 0 };
  const idAt = (position: number) => (evaluator.log[position - 1] ? `${evaluator.name} ${position}` : null);
  const call = async (_route, { query: { after } }) => {
    if (!evaluator.isUp) throw new Refusal('UNAVAILABLE', 'The evaluator is away.');
    evaluator.now += evaluator.stepMs;
    const items = evaluator.log.map((event, index) => ({ position: index + 1, event })).slice(after, after + 5);
    const position = items.at(-1)?.position;
    const last = position ? { position, id: idAt(position) } : null;
    return { anchor: idAt(after), start: 1, head: evaluator.log.length, events: linesOf(items), last };
  };
  const warehouse = new DuckDbWarehouse({ folder: scratchFolder(), megabytes: 128, logger });
  const clock = { now: () => new Date(evaluator.now) };
  const mirror = new Mirror(warehouse, { call, has: () => true } as never, clock, logger, readSettings({}));
  mirrors.push(mirror);
  const count = () =>
    mirror.read(async (store, current) => {
      const { rows } = await store.report('data-quality', { scope: {}, interval: undefined, limit: 10 });
      return { decisions: rows.reduce((sum, { decisions }) => sum + decisions, 0), current };
    });
  return { evaluator, mirror, count };
}

const mirrors: Mirror[] = [];
afterAll(() => Promise.all(mirrors.map((mirror) => mirror.onModuleDestroy())));

test('without the evaluator, it answers from what it has, unless that was never whole', async () => {
  const { evaluator, mirror, count } = setUp();
  expect(await count()).toEqual({ decisions: 20, current: true });
  evaluator.isUp = false;
  expect(await count()).toEqual({ decisions: 20, current: false });
  await mirror.rebuild();
  await expect(count()).rejects.toThrow('The evaluator is away.');
});

test('a long backlog gets a refusal, never a figure that is too small', async () => {
  const { evaluator, count } = setUp();
  evaluator.stepMs = 5000;
  await expect(count()).rejects.toThrow('Analytics is reading the log, and is at event 10 of 20.');
  evaluator.stepMs = 0;
  expect(await count()).toEqual({ decisions: 20, current: true });
});

test('a log that was restored or replaced is read from its start', async () => {
  const { evaluator, count } = setUp();
  await count();
  evaluator.log = HISTORY.slice(0, 7);
  expect((await count()).decisions).toBe(7);
  Object.assign(evaluator, { name: 'second', log: HISTORY.slice(8, 20) });
  expect((await count()).decisions).toBe(12);
});
