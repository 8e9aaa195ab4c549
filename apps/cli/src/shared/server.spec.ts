import { findServer } from './server.js';

// findServer only chooses an address and a token: it opens no connection.
test("makes no token for a server that is not this machine's", async () => {
  await expect(findServer({ url: 'https://rules.example', token: '' })).rejects.toThrow(/Give a token for/);
  await expect(findServer({ url: 'https://rules.example', token: 'abc' })).resolves.toEqual({
    url: 'https://rules.example',
    token: 'abc',
  });
});

test.each([
  [{ url: 'localhost:8000', token: 'abc' }, /not a URL/],
  [{ url: 'http://localhost:8000', token: 'a\nb' }, /characters/],
])('refuses %j', (flags, cause) => expect(findServer(flags)).rejects.toThrow(cause));
