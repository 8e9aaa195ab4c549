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
    ['an expiry of a second ago', () => signed({ exp: Date.now() / 1000 - 1 }), /expired/],
    ['a start far in the future', () => signed({ nbf: Date.now() / 1000 + 3600 }), /"nbf"/],
    ['roles as a map', () => signed({ roles: { 'bylaw:admin': false } }), /list of role names/],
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

describe('claims', () => {
  const read = (settings, claims, clock = systemClock) =>
    verify(new TokenVerifier(readSettings({ BYLAW_JWT_SECRET: SECRET, ...settings }), clock), signed(claims));

  test.each([
    ['roles', { roles: 'bylaw:author' }, ['bylaw:author']],
    ['roles', { roles: 'Sales Admin' }, ['Sales Admin']],
    ['roles', { roles: null }, []],
    ['scope', { scope: 'openid  bylaw:author' }, ['openid', 'bylaw:author']],
    ['scp', { scp: '' }, []],
    ['roles, groups,scp', { roles: ['a'], groups: ['b', 'a'], scp: 'c' }, ['a', 'b', 'c']],
    ['resource_access.com.acme.erp.roles', { resource_access: { com: {}, 'com.acme.erp': { roles: ['a'] } } }, ['a']],
    ['constructor.name', {}, []],
  ])('%s of %j gives %j', async (claim, claims, roles) => {
    expect(await read({ BYLAW_JWT_ROLES_CLAIM: claim }, claims)).toEqual({ id: 'u1', roles });
  });

  test.each([
    [{ roles: ['g-1', 'constructor'] }, ['g-1', 'constructor', 'manager', 'bylaw:auditor']],
    [{ sub: 'erp' }, ['bylaw:service']],
    [{ sub: 'ada' }, ['bylaw:admin']],
    [{ roles: ['ada', 'subject:ada'] }, ['ada', 'subject:ada']],
    [{ sub: 'subject:ada' }, []],
  ])('the role map turns %j into %j', async (claims, roles) => {
    const map = { 'g-1': ['manager', 'bylaw:auditor'], erp: 'bylaw:service', 'subject:ada': 'bylaw:admin' };
    expect((await read({ BYLAW_ROLE_MAP: JSON.stringify(map) }, claims)).roles).toEqual(roles);
  });

  test.each([{ _claim_names: { groups: 'src1' } }, { hasgroups: true }])(
    'groups that were left out (%j) are named',
    async (claims) => {
      await expect(read({ BYLAW_JWT_ROLES_CLAIM: 'groups' }, claims)).rejects.toThrow(/left "groups" out/);
    },
  );

  test('the subject claim may be a number, and `sub` never stands in for it', async () => {
    const settings = { BYLAW_JWT_SUBJECT_CLAIM: 'employee.number' };
    expect((await read(settings, { employee: { number: 17 } })).id).toBe('17');
    await expect(read(settings, {})).rejects.toThrow('no "employee.number" claim');
  });

  test('`client_id` counts only where there is no `aud`', async () => {
    const settings = { BYLAW_JWT_AUDIENCE: 'web, erp' };
    for (const claims of [{ client_id: 'erp' }, { aud: ['other', 'web'] }])
      expect((await read(settings, claims)).id).toBe('u1');
    for (const claims of [
      {},
      { client_id: 'other' },
      { aud: 'other', client_id: 'erp' },
      { aud: [], client_id: 'erp' },
    ]) {
      await expect(read(settings, claims)).rejects.toThrow(/"aud"|"client_id"/);
    }
  });

  test("the issuer's clock may be 30 seconds ahead", async () => {
    const clock = { now: () => new Date(1_000_000) };
    expect((await read({}, { nbf: 1030 }, clock)).id).toBe('u1');
    await expect(read({}, { nbf: 1031 }, clock)).rejects.toThrow(/"nbf"/);
  });

  test.each([
    [{ BYLAW_ROLE_MAP: '{g: 1}' }, 'BYLAW_ROLE_MAP: must be JSON'],
    [{ BYLAW_ROLE_MAP: '{"g": 1}' }, 'BYLAW_ROLE_MAP.g: must be a role or a list of roles'],
    [{ BYLAW_EXTRA_ISSUERS: '[' }, 'BYLAW_EXTRA_ISSUERS: must be JSON'],
    [{ BYLAW_EXTRA_ISSUERS: '{"k8s": {"issuer": "i", "jwksUrl": "file:///k"}}' }, 'k8s.audience'],
    [{ BYLAW_EXTRA_ISSUERS: '{"a:b": {"issuer": "i", "jwksUrl": "file:///k", "audience": "a"}}' }, 'the name "a:b"'],
    [
      { BYLAW_JWT_ISSUER: 'i', BYLAW_EXTRA_ISSUERS: '{"a": {"issuer": "i", "jwksUrl": "file:///k", "audience": "a"}}' },
      'repeats an issuer',
    ],
  ])('%j stops the start', (settings, message) => {
    expect(() => readSettings(settings)).toThrow(message);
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
