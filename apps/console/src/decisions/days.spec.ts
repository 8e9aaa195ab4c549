import { dayStartingAt, startOfDay } from './days.js';

test.each(['2026-03-29', '2026-12-31'])('a period that ends with %s takes in all of that day', (day) => {
  const until = startOfDay(day, 1);
  expect(Date.parse(until) - Date.parse(`${day}T23:59:59`)).toBe(1000);
  expect([dayStartingAt(until, 1), dayStartingAt(startOfDay(day))]).toEqual([day, day]);
});

test('an instant inside a day, and no date at all, are not shown as a day', () => {
  const inside = new Date('2026-01-31T09:30').toISOString();
  expect([dayStartingAt(inside), dayStartingAt('soon'), startOfDay('')]).toEqual([undefined, undefined, undefined]);
});
