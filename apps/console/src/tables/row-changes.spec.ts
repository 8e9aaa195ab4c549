import { rowChanges } from './row-changes.js';

const changesOf = (before, after) =>
  rowChanges(
    before.map((cell) => [cell]),
    after.map((cell) => [cell]),
  ).map((one) => [one.before?.number, one.after?.number]);

test('an inserted row does not change those after it, and a changed one has its number in each version', () => {
  expect(changesOf([...'abcde'], [...'XabYd'])).toEqual([
    [undefined, 1],
    [3, 4],
    [5, undefined],
  ]);
});

test('where nearly everything differs, the rows that stay in place are still left out', () => {
  const before = Array.from({ length: 1100 }, (_, index) => index);
  expect(
    changesOf(
      before,
      before.map((cell) => (cell === 7 ? cell : -cell - 1)),
    ),
  ).toHaveLength(1099);
});
