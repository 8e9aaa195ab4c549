import { readSettings } from './index.js';

test('unset and empty variables take their defaults', () => {
  expect(readSettings({ PORT: '', BYLAW_RATE_REFILL: '0.5' })).toMatchObject({
    PORT: 8000,
    HOST: '127.0.0.1',
    BYLAW_ENGINE: 'auto',
    BYLAW_RATE_REFILL: 0.5,
  });
});

test.each([
  [['true', 'on', 'ON', 'yes', '1'], { BYLAW_ANALYTICS: true, BYLAW_ACCESS_LOG: true }],
  [['false', 'off', 'False', 'no', '0'], { BYLAW_ANALYTICS: false, BYLAW_ACCESS_LOG: false }],
])('every switch takes %j alike', (words, read) => {
  for (const word of words) expect(readSettings({ BYLAW_ANALYTICS: word, BYLAW_ACCESS_LOG: word })).toMatchObject(read);
});

test('every bad setting is named at once, without its value', () => {
  const read = () => readSettings({ PORT: 'eighty', BYLAW_JWT_SECRET: 'hunter2', DATABASE_URL: 'mysql://u:hunter2@h' });
  expect(read).toThrow(/PORT: must be a number.*DATABASE_URL: must be a URL.*BYLAW_JWT_SECRET: must be at least 32/);
  expect(read).not.toThrow(/hunter2/);
});

test('a key set needs an issuer and an audience', () => {
  expect(() => readSettings({ BYLAW_JWKS_URL: 'https://id.example/keys' })).toThrow(/ISSUER.*AUDIENCE/);
});
