import { filledIn, keyOf, valueOf } from './inputs.js';

test.each([
  ['number', '10.50', 10.5],
  ['number', ' -3 ', -3],
  ['number', '9007199254740993', '9007199254740993'],
  ['number', '0.1000000000000000000001', '0.1000000000000000000001'],
  ['number', '1e400', '1e400'],
  ['number', '1e-400', '1e-400'],
  ['number', '1,5', '1,5'],
  ['number', '', undefined],
  ['text', '007', '007'],
  ['boolean', 'false', false],
  [
    'list',
    '[{"n": 9007199254740993, "m": 2, "t": "9007199254740993 \\" 1"}]',
    [{ n: '9007199254740993', m: 2, t: '9007199254740993 " 1' }],
  ],
  ['any', 'quote.pdf', 'quote.pdf'],
  ['any', '007', '007'],
  ['names', 'a, b,', ['a', 'b']],
])('a %s typed as %j is sent as %j', (kind, typed, value) => {
  expect(valueOf({ kind }, typed)).toEqual(value);
});

test('what is typed goes over the seed, under any name', () => {
  const inputs = [
    ['record', '__proto__'],
    ['record', 'gone'],
    ['context', 'vendor', 'name'],
  ].map((path) => ({ path, kind: 'text' }));
  const typed = Object.fromEntries(inputs.map((input, index) => [keyOf(input), index === 0 ? 'x' : '']));
  const seed = { record: { kept: 1, gone: 2 }, context: { vendor: { name: 'Acme' } } };
  expect(JSON.stringify(filledIn({ seed, typed }, inputs))).toBe('{"record":{"kept":1,"__proto__":"x"}}');
});
