import { routes } from '#contracts';
import { createLogger, noTracer, readSettings, systemClock } from '#skeleton/runtime';
import { freePort } from '#testing';
import { Admission, Directory, HttpPeers, HttpServer, issueToken, ServiceTokens, TokenVerifier } from './index.js';

const [USERS, SERVICES] = ['u'.repeat(32), 's'.repeat(32)];
const HEAD = { semanticVersion: 4, compiled: true };
const tokensOf = (secret, clock = systemClock) => new ServiceTokens('test', { BYLAW_SERVICE_SECRET: secret }, clock);
const peersOf = (urls, secret = SERVICES) =>
  new HttpPeers(new Directory(readSettings({ BYLAW_REGISTRY_URL: urls }), systemClock), tokensOf(secret), noTracer);
let server, url, absent;

beforeAll(async () => {
  const tokens = new TokenVerifier(readSettings({ BYLAW_JWT_SECRET: USERS }), systemClock);
  const admission = new Admission({ tokens, clock: systemClock, services: tokensOf(SERVICES) });
  server = new HttpServer({ admission, keyStores: new Map(), logger: createLogger('test', 'silent') });
  server.mount({ route: routes.modelHead, handle: () => HEAD });
  server.mount({ route: routes.modelPart, handle: () => undefined });
  url = await server.fastify.listen({ host: '127.0.0.1', port: 0 });
  absent = `http://127.0.0.1:${await freePort()}`;
});
afterAll(() => server.drain());

test('a call goes to whichever replica answers', async () => {
  const peers = peersOf(`${absent},${url}`);
  for (let n = 0; n < 3; n++) expect(await peers.call(routes.modelHead, {})).toEqual(HEAD);
});

test("a route's refusal arrives as it would in one process", async () => {
  await expect(peersOf(url).call(routes.modelPart, { params: { hash: 'x' } })).rejects.toMatchObject({
    name: 'Refusal',
    code: 'VALIDATION_ERROR',
    details: [{ field: expect.stringContaining('hash') }],
  });
});

test.each([
  ['is down', () => peersOf(absent), /^The registry service does not answer\.$/],
  ['is not deployed', () => peersOf(undefined), /set BYLAW_REGISTRY_URL/],
  ['has another secret', () => peersOf(url, 'x'.repeat(32)), /the same BYLAW_SERVICE_SECRET/],
])('a service that %s is unavailable', async (_, peers, message) => {
  const refusal = { code: 'UNAVAILABLE', message: expect.stringMatching(message) };
  await expect(peers().call(routes.modelHead, {})).rejects.toMatchObject(refusal);
});

const admin = { id: 'bylaw', roles: ['bylaw:admin'] };

test.each([
  ["an administrator's token", async () => `Bearer ${await issueToken(USERS, admin, 60)}`, 403],
  [
    "one with the services' audience",
    async () => `Service ${await issueToken(USERS, admin, 60, { audience: 'urn:bylaw:services' })}`,
    401,
  ],
  ["one with the services' key", async () => `Service ${await issueToken(SERVICES, admin, 60)}`, 401],
  [
    'a service token of two minutes ago',
    () => tokensOf(SERVICES, { now: () => new Date(Date.now() - 120_000) }).issue(),
    401,
  ],
])('a peer route refuses %s', async (_, authorization, status) => {
  const response = await fetch(url + routes.modelHead.path, { headers: { authorization: await authorization() } });
  expect(response.status).toBe(status);
});

test('the two secrets must differ', () => {
  expect(() => readSettings({ BYLAW_JWT_SECRET: USERS, BYLAW_SERVICE_SECRET: USERS })).toThrow(/must differ/);
});

test('a lone address gets a second try', async () => {
  server.fastify.server.prependOnceListener('request', ({ socket }) => socket.destroy());
  expect(await peersOf(url).call(routes.modelHead, {})).toEqual(HEAD);
});
