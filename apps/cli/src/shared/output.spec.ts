import { print, styled } from './output.js';

function printed(isTTY, env) {
  const before = process.env;
  let text = '';
  process.env = env;
  print([[styled('red', 'a\x1b[0m'), 'b\n']], { isTTY, write: (more) => (text += more) });
  process.env = before;
  return text;
}

test('colour is for a terminal that has not declined it, and is never the text’s own', () => {
  const plain = 'a\\u001b[0mb\\u000a\n';
  expect(printed(true, {})).toBe('\x1b[31ma\\u001b[0m\x1b[39mb\\u000a\n');
  expect([printed(false, {}), printed(true, { NO_COLOR: '1' }), printed(true, { TERM: 'dumb' })]).toEqual([
    plain,
    plain,
    plain,
  ]);
});
