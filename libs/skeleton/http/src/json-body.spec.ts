import { parseJsonBody } from './json-body.js';

const parse = (text) => parseJsonBody(Buffer.from(text));
const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);

test.each([
  ['a byte-order mark', '\uFEFF{"a":1}', { a: 1 }],
  ['the largest safe integer', '[9007199254740991,-0.1,1.5e3]', [9007199254740991, -0.1, 1500]],
  ['digits and brackets in text', `["9007199254740993 ${'['.repeat(99)}\\""]`, [`9007199254740993 ${'['.repeat(99)}"`]],
  ['an escaped backslash before u0000', '["\\\\u0000"]', ['\\u0000']],
  ['a whole surrogate pair', '["\\ud83d\\ude00"]', ['😀']],
])('accepts %s', (_, text, value) => {
  expect(parse(text)).toEqual(value);
});

test('accepts nesting up to the limit', () => {
  expect(JSON.stringify(parse(nested(64)))).toBe(nested(64));
});

test.each([
  ['{"a":', /not valid JSON/],
  ['{"id":9007199254740993}', /9007199254740993 cannot be held exactly/],
  ['[0.12345678901234567890123]', /cannot be held exactly/],
  ['[1e400]', /1e400 cannot be held exactly/],
  ['[-1E-400]', /cannot be held exactly/],
  ['{"a":{"b":"x\\u0000"}}', /body\.a\.b holds a NUL/],
  ['{"a\\u0000":1}', /A key in body holds a NUL/],
  ['["\\uD800"]', /half of a surrogate pair/],
  [nested(65), /limit of 64 levels/],
  [nested(200_000), /limit of 64 levels/],
])('refuses case %#', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test('refuses bytes that are not UTF-8', () => {
  expect(() => parseJsonBody(Buffer.from('["é"]', 'latin1'))).toThrow(/not UTF-8/);
});
