import { counted, listed } from './english.js';

test.each([
  [0, '0 people'],
  [1, '1 person'],
  [999, '999 people'],
  [1_234_567, '1,234,567 people'],
  [1.0625, '1.0625 people'],
])('%d is counted as "%s"', (count, text) => {
  expect(counted(count, 'person', 'people')).toBe(text);
});

test('a list has its conjunction before the last item', () => {
  expect([listed([]), listed(['a']), listed(['a', 'b']), listed([1, 2, 3], 'or')]).toEqual([
    '',
    'a',
    'a and b',
    '1, 2 or 3',
  ]);
});
