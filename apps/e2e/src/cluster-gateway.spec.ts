import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request, type IncomingMessage, type ServerResponse } from 'node:http';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer, json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { LIMITS } from '#contracts';
import { ServiceTokens } from '#skeleton/http';
import { systemClock } from '#skeleton/runtime';
import { apiClient, person, startProcess, testEnvironment, until, WORKSPACE } from '#testing';
import { steadyPort } from '../../../tools/cluster/program.js';

const SECRETS = { BYLAW_JWT_SECRET: 'u'.repeat(32), BYLAW_SERVICE_SECRET: 's'.repeat(32) };
const MIB = 2 ** 20;
const digest = (bytes) => createHash('sha256').update(bytes).digest('hex');

type Behaviour = (incoming: IncomingMessage, response: ServerResponse) => unknown;

const echo: Behaviour = async (incoming, response) => {
  const { url, headers, socket } = incoming;
  const body = await buffer(incoming);
  const seen = {
    url,
    headers,
    bytes: body.length,
    digest: digest(body),
    from: socket.remotePort,
    at: socket.localPort,
  };
  response.setHeader('content-type', 'application/json').end(JSON.stringify(seen));
};
const dieAfterReading: Behaviour = (incoming) => buffer(incoming).then(() => incoming.socket.destroy());
/** It does not even confirm that it has the request. */
const frozen: Behaviour = () => undefined;
const unavailable: Behaviour = (_, response) => response.writeHead(503).end();

/** What the stand-ins do with their next requests. After those, they echo. */
let script: Behaviour[];
let heard: number;
const standIns = [];
let api, gateway;

/** It stands where a service would, and answers the gateway's own questions by itself. */
async function standIn(): Promise<string> {
  const server = createServer((incoming, response) => {
    if (incoming.url === '/health/ready') return response.end('{}');
    if (incoming.url === '/dsl/version')
      return response.end('{"semanticVersion":7,"lastUpdated":"2026-01-01T00:00:00Z"}');
    if (incoming.url.startsWith('/internal/')) return response.end('{"items":[],"total":1}');
    heard += 1;
    return Promise.resolve((script.shift() ?? echo)(incoming, response)).catch(() => undefined);
  });
  server.on('checkContinue', (incoming, response) => {
    if (script[0] !== frozen) response.writeContinue();
    server.emit('request', incoming, response);
  });
  standIns.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

const startGateway = async (env) =>
  startProcess(process.execPath, [join(WORKSPACE, 'dist/apps/gateway/src/main.js')], {
    env: await testEnvironment(env),
  });

/** Unlike `fetch`, this sends the path as it is given, and a body of no stated length. */
async function send(method: string, path: string, chunks: Iterable<Buffer> | AsyncIterable<Buffer> = []) {
  const headers = {
    authorization: `Bearer ${api.token()}`,
    'content-type': 'application/json',
    'transfer-encoding': 'chunked',
  };
  const outgoing = request(api.url, { method, path, headers, agent: false });
  Readable.from(chunks).pipe(outgoing);
  const [answer] = await once(outgoing, 'response');
  outgoing.on('error', () => undefined);
  return { status: answer.statusCode, json: await json(answer) };
}

beforeAll(async () => {
  const absent = `http://127.0.0.1:${await steadyPort()}`;
  const replicas = [await standIn(), absent, await standIn()].join();
  gateway = await startGateway({ ...SECRETS, PORT: '0', BYLAW_REGISTRY_URL: replicas, BYLAW_EVALUATOR_URL: replicas });
  const url = await until('the gateway', () => /"url":"([^"]+)","msg":"Listening"/.exec(gateway.output())?.[1]);
  api = apiClient(url, () => SECRETS.BYLAW_JWT_SECRET);
});
beforeEach(() => {
  script = [];
  heard = 0;
});
afterAll(async () => {
  await gateway.stop('SIGKILL');
  for (const server of standIns) server.close().closeAllConnections();
});

test('the URL, the key, the token and the request id arrive as they were sent', async () => {
  const path = `/api/v1/concepts/a%2fb%C3%a9?filter[x]=%7e+'"&&y`;
  expect((await send('GET', path)).json.url).toBe(path);
  const token = api.token(person('u1'));
  const { json, headers } = await api.call('POST', '/api/v1/decisions', '{ }', { as: token, key: 'k 1' });
  expect(json).toMatchObject({
    digest: digest('{ }'),
    headers: {
      authorization: `Bearer ${token}`,
      'x-idempotency-key': 'k 1',
      'x-request-id': headers.get('x-request-id'),
    },
  });
  expect(headers.has('x-ratelimit-remaining')).toBe(true);
});

test('requests are spread over the replicas that are there, on connections that are kept', async () => {
  const seen = [];
  for (let n = 0; n < 12; n++) seen.push((await api.call('GET', '/api/v1/decisions')).json);
  expect(new Set(seen.map(({ at }) => at)).size).toBe(2);
  expect(new Set(seen.map(({ from }) => from)).size).toBeLessThanOrEqual(4);
});

test("after a change, requests carry its version, and never a client's own hint", async () => {
  await api.call('POST', '/api/v1/changes', {});
  const { json } = await api.call('POST', '/api/v1/decisions', {}, { headers: { 'x-bylaw-version-hint': '99' } });
  expect(json.headers['x-bylaw-version-hint']).toBe('7');
});

test('a large body reaches the service while it is still being sent, and an answer likewise', async () => {
  const [first, rest] = [randomBytes(2 * MIB), randomBytes(3 * MIB)];
  async function* slowly() {
    yield first;
    await until('the service to hear of it', () => heard > 0);
    yield rest;
  }
  expect((await send('POST', '/api/v1/changes', slowly())).json.digest).toBe(digest(Buffer.concat([first, rest])));

  let open;
  script = [(_, response) => (open = response).write('first line\n')];
  const answer = await fetch(`${api.url}/api/v1/decisions/export`, {
    headers: { authorization: `Bearer ${api.token()}` },
  });
  const reader = answer.body.getReader();
  expect(Buffer.from((await reader.read()).value).toString()).toBe('first line\n');
  // A download that breaks off must not pass for a whole one.
  open.destroy();
  await expect(reader.read()).rejects.toThrow();
});

test.each([
  ['/api/v1/decisions', LIMITS.decisionBytes],
  ['/api/v1/changes', LIMITS.changeBytes],
])('%s takes a body up to its limit, stated or not', async (path, limit) => {
  expect((await send('POST', path, [Buffer.alloc(limit)])).json.bytes).toBe(limit);
  expect(await send('POST', path, [Buffer.alloc(limit + 1)])).toMatchObject({
    status: 413,
    json: { error: { message: expect.stringContaining(`${limit / MIB} MiB`) } },
  });
});

test('the body of a GET stays a body', async () => {
  const body = Buffer.from('GET /api/v1/concepts HTTP/1.1\r\nHost: x\r\n\r\n');
  expect((await send('GET', '/api/v1/concepts', [body])).json.bytes).toBe(body.length);
  expect(heard).toBe(1);
});

test('a client that leaves ends its request to the service', async () => {
  let isEnded = false;
  script = [(_, response) => response.on('close', () => (isEnded = true))];
  const leaving = request(`${api.url}/api/v1/decisions`, { headers: { authorization: `Bearer ${api.token()}` } });
  leaving.on('error', () => undefined).end();
  await until('the service to hear of it', () => heard > 0);
  leaving.destroy();
  await until('the request to end', () => isEnded);
  expect(heard).toBe(1);
});

test.each([
  ['a read', dieAfterReading, 'GET', '/api/v1/concepts', undefined, {}, 200, 2],
  ['a change with a key', dieAfterReading, 'POST', '/api/v1/changes', {}, {}, 200, 2],
  ['a question that changes nothing', dieAfterReading, 'POST', '/policy/evaluate', {}, { key: null }, 200, 2],
  ['a decision that gets 503', unavailable, 'POST', '/api/v1/decisions', {}, {}, 200, 2],
  ['no change without a key', dieAfterReading, 'DELETE', '/api/v1/concepts/a', undefined, { key: null }, 503, 1],
  ['no body too large to hold', dieAfterReading, 'POST', '/api/v1/changes', 'x'.repeat(2 * MIB), {}, 503, 1],
])('when a replica fails, the next one gets %s', async (_, failure, method, path, body, options, status, attempts) => {
  script = [failure];
  expect([(await api.call(method, path, body, options)).status, heard]).toEqual([status, attempts]);
  await until('the replica to be trusted again', async () => {
    const answers = [await api.call('GET', '/api/v1/concepts'), await api.call('GET', '/api/v1/concepts')];
    return answers[0].json.at !== answers[1].json.at;
  });
});

test('a caller is admitted before a service hears of it, and never as a service', async () => {
  const authorization = await new ServiceTokens('test', SECRETS, systemClock).issue();
  const statusOf = async (path, options) => (await api.call('GET', path, undefined, options)).status;
  expect(await statusOf('/api/v1/concepts', { as: null })).toBe(401);
  expect(await statusOf('/api/v1/decisions', { as: person('u1') })).toBe(403);
  expect(await statusOf('/api/v1/concepts', { headers: { authorization } })).toBe(401);
  expect(await statusOf('/internal/model/head', { headers: { authorization } })).toBe(404);
  expect(heard).toBe(0);
});

test('a service that is not deployed is named, and the event log does without it', async () => {
  const { status, json } = await api.call('GET', '/api/v1/analytics');
  expect([status, json.error.message]).toEqual([503, expect.stringMatching(/analytics.*set BYLAW_ANALYTICS_URL/)]);
  expect((await api.call('GET', '/api/v1/events')).json.pagination.total).toBe(2);
  expect((await api.call('GET', '/health/ready')).json).toEqual({
    status: 'up',
    checks: {
      'gateway.registry': { status: 'up', detail: '2 of 3 ready' },
      'gateway.evaluator': { status: 'up', detail: '2 of 3 ready' },
    },
  });
});

test('bad settings end an app with one line that names them all, and a port in use with another code', async () => {
  const bad = await (
    await startGateway({ ...SECRETS, BYLAW_EVALUATOR_URL: 'evaluator:8000', KAFKA_BROKERS: 'kafka' })
  ).ended;
  expect(bad.code).toBe(2);
  expect(JSON.parse(bad.stderr).msg).toMatch(
    /REGISTRY_URL: is required; BYLAW_EVALUATOR_URL: must .*; KAFKA_BROKERS: must/,
  );
  const urls = { BYLAW_REGISTRY_URL: api.url, BYLAW_EVALUATOR_URL: api.url };
  const second = await (await startGateway({ ...SECRETS, ...urls, PORT: new URL(api.url).port })).ended;
  expect([second.code, JSON.parse(second.stderr).msg]).toEqual([1, expect.stringContaining('already in use')]);
});

test('a decision that one replica never answers goes to another, and gets 503 if none does', async () => {
  const hang: Behaviour = (incoming) => buffer(incoming);
  script = [hang];
  expect((await api.call('POST', '/api/v1/decisions', {})).status).toBe(200);
  script = [hang, hang];
  expect((await api.call('POST', '/api/v1/decisions', {})).json.error.message).toMatch(/evaluator service does not/);
  expect(heard).toBe(4);
});

test('any other request leaves a replica that is frozen, and waits for one that is only slow', async () => {
  script = [frozen];
  expect([(await api.call('POST', '/api/v1/changes', {})).status, heard]).toEqual([200, 2]);
  script = [(incoming, response) => sleep(3500).then(() => echo(incoming, response))];
  expect([(await api.call('POST', '/api/v1/changes', {})).status, heard]).toEqual([200, 3]);
});
