import { compileSources } from '#language';
import { brief } from '../model/test/support.js';

const read = (content, path = 'm.yaml') => compileSources([{ path, content }]);
const described = (hex) => Buffer.concat([Buffer.from('resource: r\ndescription: '), Buffer.from(hex, 'hex')]);

test.each([
  ['Windows-1251', 'c7e0eae0e7', '2:14'],
  ['GBK', 'b6a9b5a5bacf', '2:14'],
  ['Shift JIS', '83418362', '2:14'],
  ['UTF-8 with a stray byte', 'c3a9c3a8e9', '2:16'],
])('%s is refused rather than garbled', (_, hex, place) => {
  expect(brief(read(described(hex)))).toEqual([`BAD_ENCODING ${place}`]);
});

test.each(['Informação', 'hääyö', '«Été» à ÷÷÷÷÷'])('%s is read from Windows-1252', (text) => {
  const { upserted } = read(described(Buffer.from(text, 'latin1').toString('hex')));
  expect(upserted[0].attributes.description).toBe(text);
});

test.each([
  ['entity:\u00a0a\nfields: {}', 'm.yaml', 'BAD_CHARACTER 1:8', /no-break space/],
  ['entity: a\nfields:\n\u00a0\u00a0b: text', 'm.yaml', 'BAD_CHARACTER 3:1', /no-break space/],
  ['```yaml\nentity: a\n```', 'm.yaml', 'WRONG_FORMAT 1:1', /code fence/],
  ['```sea\nEntity "a"', 'm.sea', 'WRONG_FORMAT 1:1', /code fence/],
  ['// Shops\nEntity "a"', 'm.yaml', 'WRONG_FORMAT 2:1', /SEA text/],
])('names what is wrong with %j', (text, path, fault, message) => {
  const plan = read(text, path);
  expect([brief(plan), plan.diagnostics[0].message]).toEqual([[fault], expect.stringMatching(message)]);
});

test('a no-break space inside a value is text', () => {
  expect(read('resource: r\ndescription: "Prix\u00a0: 5"').upserted[0].attributes.description).toBe('Prix\u00a0: 5');
});
