import { workEstimator } from '#language';
import { check, facts } from '../test/check.js';

const workOf = (texts: string[], given: object, limit = Infinity) =>
  workEstimator(texts.map((text) => check(text).checked))(facts(given), limit);
const linesOf = (length: number, price = (n: number): unknown => n) => ({
  record: { lines: Array.from({ length }, (_, n) => ({ price: price(n) })) },
});
const stepsOf = (text: string, given: object) => workOf([text], given).steps;

const TWINS = 'forall x in lines: (count(y in lines where y.price == x.price) == 1)';

test('a code list costs the same however long it is', () => {
  const among = (length: number) => `forall l in lines: (l.price in [${Array.from({ length }, (_, n) => n).join()}])`;
  expect(stepsOf(among(2000), linesOf(100))).toBe(stepsOf(among(2), linesOf(100)));
});

test.each([TWINS, 'unique(l in lines: l.price)', 'forall l in lines: (l.price <= avg(m in lines: m.price))'])(
  '%s is linear',
  (text) => expect(stepsOf(text, linesOf(1000)) / stepsOf(text, linesOf(100))).toBeCloseTo(10, 1),
);

test.each([
  ['equal', () => 1],
  ['of a wrong type', () => 'x'],
])('keys that are %s are paid for pair by pair', (_, price) => {
  expect(stepsOf(TWINS, linesOf(1000, price))).toBeGreaterThan(1000 * 1000);
});

test('a loop that rules share is paid for once', () => {
  const rules = ['sum(l in lines: l.price) > 1', 'sum(l in lines: l.price) < 9'];
  expect(workOf(rules, linesOf(100)).steps).toBe(stepsOf(rules[0], linesOf(100)));
});

test('a pattern costs by its size and by the length of the text', () => {
  const given = (length: number) => ({ context: { a: 'x'.repeat(length) } });
  expect(stepsOf("a matches 'x{100}y'", given(80_000))).toBe(10 * stepsOf("a matches 'x{100}y'", given(8000)));
  expect(stepsOf("a matches 'x{100}y'", given(8000))).toBeGreaterThan(10 * stepsOf("a matches 'xy'", given(8000)));
});

test('it names the costliest expression and its list, and stops counting past the limit', () => {
  const rules = ['count(lines) > 1', 'total > 1', 'count(b) > 0 and exists x in a: (exists y in x.ys: (y > 1))'];
  const given = { ...linesOf(10), context: { b: [1], a: Array(1000).fill({ ys: Array(1000).fill(0) }) } };
  const { steps, costliest } = workOf(rules, given, 100_000);
  expect(costliest).toEqual({ index: 2, path: 'a' });
  expect(steps).toBeGreaterThan(100_000);
  expect(steps).toBeLessThan(200_000);
});
