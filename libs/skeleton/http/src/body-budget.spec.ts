import { BodyBudget } from './body-budget.js';

const MIB = 2 ** 20;

test('a body is refused while others fill the budget, which comes back however they end', async () => {
  const budget = new BodyBudget(16 * MIB);
  let fail;
  const first = budget.holding(60 * MIB, () => new Promise((_, reject) => (fail = reject)));
  const ask = (size: number) => budget.holding(size, async () => undefined).catch(({ code }) => code);
  expect([await ask(5 * MIB), await ask(4 * MIB)]).toEqual(['UNAVAILABLE', undefined]);

  fail(new Error('stop'));
  await expect(first).rejects.toThrow('stop');
  expect(await ask(64 * MIB)).toBeUndefined();
});
