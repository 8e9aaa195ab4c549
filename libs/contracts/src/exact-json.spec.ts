import { exactJson } from './exact-json.js';

test('a copy means the same as the value', () => {
  const value = { at: new Date(0), zero: -0, big: 2n ** 70n, gone: undefined, ...JSON.parse('{"__proto__": [1.5]}') };
  expect(Object.entries(exactJson(value, 'body'))).toEqual([
    ['at', '1970-01-01T00:00:00.000Z'],
    ['zero', 0],
    ['big', '1180591620717411303424'],
    ['__proto__', [1.5]],
  ]);
});

const endless = { toJSON: () => endless };

test.each([
  [{ lines: [{ price: 1 }, { price: NaN }] }, 'body.lines[1].price is NaN'],
  [{ tags: new Array(1) }, 'body.tags[0] is undefined'],
  [{ due: new Date(NaN) }, 'body.due is an invalid date'],
  [{ row: { toJSON: () => ({ n: Infinity }) } }, 'body.row.n is Infinity'],
  [{ endless }, 'body.endless is circular'],
])('what JSON cannot carry is refused by its path: %#', (value, message) => {
  expect(() => exactJson(value, 'body')).toThrow(message);
});
