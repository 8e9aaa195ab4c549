import { parseExpression } from '#language';
import { check } from './test/check.js';

test.each([
  ['total > 25,000', 'Write 25,000 as 25000'],
  ['total > 1,250,000.50 and a', 'Write 1,250,000.50 as 1250000.50'],
  ['total > 1.250.000,5', 'Write 1.250.000,5 as 1250000.5'],
  ['(total > 25 000)', 'Write 25 000 as 25000'],
  ["total > 25'000", "Write 25'000 as 25000"],
  ['total > 2,5', 'Write 2,5 as 2.5'],
])('%s is refused with "%s"', (text, advice) => {
  expect(parseExpression(text)).toMatchObject({ problems: [{ suggestion: expect.stringContaining(advice) }] });
});

test.each([
  ['total > 25.000', 'Write 25000 if you mean thousands, or else 25.'],
  ['total > 12.500', 'Write 12500 if you mean thousands, or else 12.5.'],
  ['total in [25,000]', 'A comma divides items'],
])('%s draws advice that even a strict entity lets pass', (text, advice) => {
  const suggestion = expect.stringContaining(advice);
  expect(check(text, 'boolean').problems).toMatchObject([{ severity: 'warning', isAdvice: true, suggestion }]);
});

test.each(['total > 1.125', 'total > 0.500', 'total > 25.00', 'total in [100,200]'])('%s draws none', (text) => {
  expect(check(text, 'boolean').problems).toEqual([]);
});
