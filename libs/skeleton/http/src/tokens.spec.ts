import { once } from 'node:events';
import { createServer } from 'node:http';
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { readSettings, systemClock } from '#skeleton/runtime';
import { issueToken, TokenVerifier } from './tokens.js';

const SECRET = 'a'.repeat(32);
const signed = (claims, key = Buffer.from(SECRET), header = { alg: 'HS256' }) =>
  new SignJWT({ sub: 'u1', exp: Date.now() / 1000 + 60, ...claims }).setProtectedHeader(header).sign(key);
const verify = async (verifier, token) => verifier.verify(`Bearer ${await token}`);

describe('with a shared secret', () => {
  const settings = readSettings({ BYLAW_JWT_SECRET: SECRET });
  const verifier = new TokenVerifier(settings, systemClock);

  test('a token gives its subject and roles', async () => {
    const principal = { id: 'u1', roles: ['finance'] };
    expect(await verify(verifier, issueToken(SECRET, principal, 60))).toEqual(principal);
  });

  test.each([
    ['another key', () => signed({}, Buffer.from('b'.repeat(32))), /signature/],
    ['no signature', () => new UnsecuredJWT({ sub: 'u1', exp: 9e9 }).encode(), /refused/],
    ['a past expiry', () => signed({ exp: 1 }), /expired/],
    ['no expiry', () => signed({ exp: undefined }), /"exp"/],
    ['no subject', () => signed({ sub: undefined }), /"sub"/],
    ['NUL in the subject', () => signed({ sub: 'a\0' }), /"sub"/],
    ['roles as text', () => signed({ roles: 'bylaw:admin' }), /list of role names/],
    ['no structure', () => 'abc', /refused/],
  ])('a token with %s is refused', async (_, token, message) => {
    const refusal = { code: 'UNAUTHENTICATED', message: expect.stringMatching(message) };
    await expect(verify(verifier, token())).rejects.toMatchObject(refusal);
  });

  test('a verified token is remembered, but not past its expiry', async () => {
    let now = Date.now();
    const remembering = new TokenVerifier(settings, { now: () => new Date(now) });
    const header = `Bearer ${await signed({ exp: now / 1000 + 10 })}`;
    expect(remembering.recall(header)).toBeUndefined();
    await remembering.verify(header);
    expect(remembering.recall(header)).toEqual({ id: 'u1', roles: [] });
    now += 10_001;
    expect(remembering.recall(header)).toBeUndefined();
  });
});

describe('with a key set', () => {
  let provider, keys, url;
  const verifierFor = (path, rolesClaim) =>
    new TokenVerifier(
      readSettings({
        BYLAW_JWKS_URL: url + path,
        BYLAW_JWT_ISSUER: 'idp',
        BYLAW_JWT_AUDIENCE: 'bylaw',
        BYLAW_JWT_ROLES_CLAIM: rolesClaim,
      }),
      systemClock,
    );
  const issued = (claims, kid = 'k1') =>
    signed({ iss: 'idp', aud: 'bylaw', ...claims }, keys.privateKey, { alg: 'ES256', kid });

  beforeAll(async () => {
    keys = await generateKeyPair('ES256');
    const set = JSON.stringify({ keys: [{ ...(await exportJWK(keys.publicKey)), kid: 'k1' }] });
    provider = createServer((request, response) => response.writeHead(request.url === '/keys' ? 200 : 500).end(set));
    await once(provider.listen(0, '127.0.0.1'), 'listening');
    url = `http://127.0.0.1:${provider.address().port}`;
  });
  afterAll(() => provider.close());

  test.each([
    ['realm_access.roles', { realm_access: { roles: ['finance'] } }],
    ['https://bylaw.example/roles', { 'https://bylaw.example/roles': ['finance'] }],
  ])('roles are read from %s', async (claim, claims) => {
    expect(await verify(verifierFor('/keys', claim), issued(claims))).toEqual({ id: 'u1', roles: ['finance'] });
  });

  test.each([
    ['another issuer', () => issued({ iss: 'other' })],
    ['another audience', () => issued({ aud: 'other' })],
    ['an unknown key', () => issued({}, 'k2')],
    ['a shared-secret signature', () => signed({ iss: 'idp', aud: 'bylaw' })],
  ])('a token with %s is refused', async (_, token) => {
    await expect(verify(verifierFor('/keys'), token())).rejects.toMatchObject({ code: 'UNAUTHENTICATED' });
  });

  test('a provider that is down is an outage, not a bad token', async () => {
    await expect(verify(verifierFor('/down'), issued({}))).rejects.toMatchObject({ code: 'UNAVAILABLE' });
  });
});

test('there is no default key', () => {
  expect(() => new TokenVerifier(readSettings({}), systemClock)).toThrow(/no default key/);
});
