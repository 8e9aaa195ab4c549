import { jest } from '@jest/globals';
import { validate, version } from 'uuid';
import { timeOrderedIds } from './system.js';

test('ids are of version 7, and count up within a millisecond and across a step back of the clock', () => {
  const now = Date.now();
  const clock = jest.spyOn(Date, 'now');
  const ids = [now, now - 5000, now + 1].flatMap((time) => {
    clock.mockReturnValue(time);
    return Array.from({ length: 1000 }, () => timeOrderedIds.next());
  });
  clock.mockRestore();
  expect(ids.filter((id) => !validate(id) || version(id) !== 7)).toEqual([]);
  expect(ids).toEqual([...new Set(ids)].sort());
  expect(new Set(ids.map((id) => id.slice(-10))).size).toBe(ids.length);
});
