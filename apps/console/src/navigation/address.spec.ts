import { href, parseAddress } from './address.js';

test.each(['a/b?c#d', '100%', 'Größe 注文', '..', 'a+b & c=d'])('%s survives in an address', (name) => {
  const { path, query } = parseAddress(new URL(href(['model', name], { rule: name }), 'http://localhost').hash);
  expect([path, query.get('rule')]).toEqual([['model', name], name]);
});
