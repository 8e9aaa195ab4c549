import { parseBatchBody } from './batch-body.js';

const parse = (text) => parseBatchBody(Buffer.from(text));
const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);

test('each unreadable item becomes its refusal, and its neighbours stay as they are', () => {
  const good = { text: 'é ], \\" {', list: [1, { a: [] }] };
  const items = [JSON.stringify(good), '{"a":"\\u0000"}', '{"n":9007199254740993}', nested(65), nested(64), '7'];
  const { decisions } = parse(`\uFEFF{ "decisions": [ ${items.join(' , ')} ] }`);
  expect(decisions.map((item) => item.details?.[0].code ?? item)).toEqual([
    good,
    'INVALID_TEXT',
    'INEXACT_NUMBER',
    'TOO_DEEP',
    JSON.parse(nested(64)),
    7,
  ]);
});

test('an item past the limit of a decision fails alone, and one at the limit passes', () => {
  const ofBytes = (bytes) => JSON.stringify('é'.repeat((bytes - 2) / 2));
  const { decisions } = parse(`{"decisions": [ ${ofBytes(2 ** 20)} , ${ofBytes(2 ** 20 + 2)}, 7]}`);
  expect(decisions.map((item) => item.code ?? typeof item)).toEqual(['string', 'PAYLOAD_TOO_LARGE', 'number']);
});

test.each([
  ['{"decisions": [{"a": }]}', /not valid JSON/],
  ['{"decisions\\u0000": [1]}', /NUL/],
  ['{"decisions": {"a": 1e400}}', /exactly/],
  ['{"decisions": [1e400], "more": [1]}', /exactly/],
  ['{"decisions": [1e400], "decisions": [1]}', /exactly/],
  ['[[1e400]]', /exactly/],
])('%s fails whole', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});
