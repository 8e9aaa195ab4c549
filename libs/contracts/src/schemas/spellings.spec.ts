import { momentSchema } from './spellings.js';

test.each([
  ['2026-01-31', '2026-01-31T00:00:00Z'],
  ['2026-01-31T09:05Z', '2026-01-31T09:05:00Z'],
  ['2026-01-31 09:05:07 -0130', '2026-01-31T09:05:07-01:30'],
  ['2026-01-31T09:05:07.123456+02:00', '2026-01-31T09:05:07.123456+02:00'],
  ['2026-01-31T09:05:07', undefined],
  ['2026-02-30', undefined],
  ['31/01/2026', undefined],
  [2026, undefined],
])('the moment %s is %s', (given, instant) => {
  expect(momentSchema.safeParse(given).data).toBe(instant);
});
