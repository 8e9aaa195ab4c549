import { clockChangesOf, offsetAt } from './time-zone.js';

const HOUR = 3_600_000;

test.each([
  ['Africa/Monrovia', '1971-01-01', -(44 * 60 + 30) * 1000],
  ['Asia/Kathmandu', '2026-01-01', 5.75 * HOUR],
  ['Europe/London', '2026-01-01', 0],
])('%s on %s is %d ms ahead', (zone, day, offset) => {
  expect(offsetAt(Date.parse(day), zone)).toBe(offset);
});

test.each([
  ['Europe/Oslo', '2026-03-29T01:00:00Z', 2],
  ['Pacific/Apia', '2011-12-30T10:00:00Z', 14],
  // A week after the last change.
  ['America/Boa_Vista', '2000-10-15T03:00:00Z', -4],
])('the clocks of %s change at %s', (zone, start, hours) => {
  expect(clockChangesOf(zone)).toContainEqual({ start: Date.parse(start), offset: hours * HOUR });
});
