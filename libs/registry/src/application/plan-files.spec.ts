import { emptyModel, planSources } from '#language';
import { planFiles } from './plan-files.js';

const rule = (id) => ({ id, scope: 'action', trigger: 'before_commit', when: 'n > 1 or n < 5', outcome: 'block' });
const files = ['a', 'b', 'c'].map((entity) => ({
  path: `${entity}.json`,
  content: JSON.stringify({ entity, fields: { n: 'integer' }, governance: { rules: [rule(`${entity}-rule`)] } }),
}));

test('other work runs while a slow plan is made, and the plan is the same', async () => {
  const { now } = performance;
  let [time, turns] = [0, 0];
  let ticker = setImmediate(function tick() {
    turns++;
    ticker = setImmediate(tick);
  });
  performance.now = () => (time += 100);
  const plan = await planFiles(emptyModel, files, { analyse: true }).finally(() => {
    performance.now = now;
    clearImmediate(ticker);
  });
  // Reading, shaping, checking and analysing each pause for every file.
  expect(turns).toBeGreaterThanOrEqual(4 * files.length);
  expect(plan).toEqual(planSources(emptyModel, files, { analyse: true }));
});
