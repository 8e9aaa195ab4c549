import { readSettings } from '#skeleton/runtime';

const PROVIDER = {
  BYLAW_JWKS_URL: 'https://id.example/jwks.json',
  BYLAW_JWT_ISSUER: 'https://id.example/realms/acme',
  BYLAW_JWT_AUDIENCE: 'bylaw',
  BYLAW_CONSOLE_CLIENT_ID: 'console',
};

test.each([
  [{ BYLAW_JWKS_URL: '' }, 'BYLAW_JWKS_URL: is required with BYLAW_CONSOLE_CLIENT_ID'],
  [{ BYLAW_JWT_ISSUER: 'urn:acme' }, "BYLAW_JWT_ISSUER: must be the provider's URL"],
  [{ BYLAW_CONSOLE_SCOPE: 'profile' }, 'BYLAW_CONSOLE_SCOPE: must include openid'],
  // It is written into the content security policy.
  [{ BYLAW_CONSOLE_ORIGINS: 'https://login.example; script-src *' }, 'BYLAW_CONSOLE_ORIGINS: must be a list'],
])("the console's sign-in is refused with %j", (fault, message) => {
  expect(() => readSettings({ ...PROVIDER, ...fault })).toThrow(message);
});
