import { once } from 'node:events';
import { createServer } from 'node:http';
import Big from 'big.js';
import { freePort, until } from '#testing';
import { BylawClient, BylawError, BylawUnreachableError, routes } from './index.js';

const QUESTION = { entity: 'order', action: 'create', record: {} };
const ALLOW = { outcome: 'allow', allowed: true, semanticVersion: 2, engine: 'builtin', now: '2026-01-01T00:00:00Z' };

const reply = (status, body, headers?) => (response) =>
  response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
const decision = (attributes = {}) =>
  reply(200, { data: { id: 'd1', attributes: { ...ALLOW, findings: [], patches: {}, ...attributes } } });
const refusal = (status, code, headers?) =>
  reply(status, { error: { code, message: 'No.', details: [] }, meta: { requestId: 'r1' } }, headers);
const hangUp = (response) => response.destroy();
const silence = () => undefined;
const brokenOff = (response) => response.writeHead(200).write('{"data":', () => response.destroy());

/** A server that plays a script, one step for each request, and repeats the last. */
let script, seen, url;
const server = createServer(async (request, response) => {
  const body = Buffer.concat(await request.toArray()).toString();
  seen.push({ url: request.url, headers: request.headers, body, at: performance.now() });
  script[Math.min(seen.length, script.length) - 1](response);
});

function clientOf(steps, options = {}) {
  [script, seen] = [steps, []];
  return new BylawClient({ url, token: 't', ...options });
}

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  url = `http://127.0.0.1:${server.address().port}`;
});
afterAll(() => void server.close().closeAllConnections());

describe('retries', () => {
  it('repeat one key and body with a fresh token, and the next operation has its own key', async () => {
    let tokens = 0;
    const options = { token: async () => `t${++tokens}`, headers: () => ({ traceparent: 'p' }), version: 2 };
    const client = clientOf([hangUp, refusal(503, 'UNAVAILABLE'), decision()], options);
    expect(await client.decide(QUESTION)).toMatchObject({ id: 'd1', allowed: true, failedOpen: false });
    await client.decide(QUESTION);
    const keys = seen.map(({ headers }) => headers['x-idempotency-key']);
    expect(keys.map((key) => key === keys[0])).toEqual([true, true, true, false]);
    expect(seen[2]).toMatchObject({
      url: '/api/v1/decisions?version=2',
      body: seen[0].body,
      headers: { authorization: 'Bearer t3', traceparent: 'p' },
    });
  });

  it('wait as long as Retry-After says', async () => {
    await clientOf([refusal(429, 'RATE_LIMITED', { 'retry-after': '1' }), decision()]).decide(QUESTION);
    expect(seen[1].at - seen[0].at).toBeGreaterThanOrEqual(1000);
  });

  it('end where Retry-After asks for more than the caller will wait', async () => {
    const client = clientOf([refusal(429, 'RATE_LIMITED', { 'retry-after': '60' })]);
    await expect(client.decide(QUESTION)).rejects.toMatchObject({ status: 429, retryAfter: 60, requestId: 'r1' });
    expect(seen).toHaveLength(1);
  });

  it.each([400, 409, 500])('leave a %i alone', async (status) => {
    await expect(clientOf([refusal(status, 'X')]).decide(QUESTION)).rejects.toMatchObject({ status, code: 'X' });
    expect(seen).toHaveLength(1);
  });
});

describe('when Bylaw is unreachable', () => {
  let reported;
  const open = { whenUnreachable: 'allow', onFailOpen: (question) => reported.push(question), retries: 1 };
  beforeEach(() => void (reported = []));

  it('throws by default, and says why', async () => {
    const client = new BylawClient({ url: `http://127.0.0.1:${await freePort()}`, retries: 0 });
    const error = await client.decide(QUESTION).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BylawUnreachableError);
    expect(error.message).toContain('ECONNREFUSED');
  });

  it.each([
    ['a dropped connection', hangUp],
    ['a timeout', silence],
    ["a proxy's 502", reply(502, '<html>')],
  ])('may fail open on %s, marked and reported', async (_, step) => {
    const decided = await clientOf([step], { ...open, timeoutMs: 100 }).decide(QUESTION);
    expect(decided).toMatchObject({ allowed: true, failedOpen: true });
    expect(reported).toEqual([QUESTION]);
  });

  it.each([
    ['401', [refusal(401, 'UNAUTHENTICATED')]],
    ["a proxy's 404", [reply(404, 'Not found')]],
    ['429', [refusal(429, 'RATE_LIMITED')]],
    ['429 and then no answer', [refusal(429, 'RATE_LIMITED'), hangUp]],
    ['500', [refusal(500, 'INTERNAL_ERROR')]],
    ['a redirect', [reply(302, '', { location: '/elsewhere' }), decision()]],
    ['a sign-in page', [reply(200, '<html>')]],
    ['a 200 that breaks off', [brokenOff]],
    ['a decision without a verdict', [decision({ allowed: undefined })]],
    ['an outcome that is unknown', [decision({ outcome: 'defer' })]],
    ['a block that claims to allow', [decision({ outcome: 'block' })]],
  ])('never fails open on %s', async (_, steps) => {
    await expect(clientOf(steps, open).decide(QUESTION)).rejects.toBeInstanceOf(BylawError);
    expect(reported).toEqual([]);
  });

  it.each([{ checkpoint: 'before_render' }, { override: { rules: ['r'] } }, { approvalId: 'a' }])(
    'never fails open for %j',
    (more) => expect(clientOf([hangUp], open).decide({ ...QUESTION, ...more })).rejects.toThrow(BylawUnreachableError),
  );

  it('stays closed if the failure cannot be reported', async () => {
    const onFailOpen = () => Promise.reject(new Error('disk full'));
    await expect(clientOf([hangUp], { ...open, onFailOpen }).decide(QUESTION)).rejects.toThrow('disk full');
    expect(() => new BylawClient({ url, whenUnreachable: 'allow' })).toThrow('needs onFailOpen');
  });

  it("does not take the caller's abort for an outage", async () => {
    const controller = new AbortController();
    const asked = clientOf([silence], open).decide(QUESTION, { signal: controller.signal });
    await until('the request', () => seen.length > 0);
    controller.abort(new Error('left'));
    await expect(asked).rejects.toThrow('left');
    expect([seen.length, reported]).toEqual([1, []]);
  });
});

describe('values', () => {
  it('are converted exactly', async () => {
    const odd = JSON.parse('{"__proto__": 1}');
    const record = { at: new Date(0), small: 7n, large: 2n ** 53n + 1n, sum: Big('0.1'), absent: undefined, odd };
    await clientOf([decision()]).decide({ ...QUESTION, record });
    expect(seen[0].body).toContain(
      '{"at":"1970-01-01T00:00:00.000Z","small":7,"large":"9007199254740993","sum":"0.1","odd":{"__proto__":1}}',
    );
  });

  const circular = { self: {} };
  circular.self = circular;
  it.each(
    [NaN, Infinity, new Date(NaN), [undefined], new Map(), Promise.resolve(), () => 1, Buffer.of(1), circular].map(
      (x) => [x],
    ),
  )('are refused by name rather than mangled: %p', async (total) => {
    await expect(clientOf([decision()]).decide({ ...QUESTION, record: { total } })).rejects.toThrow(
      /^body.record.total/,
    );
    expect(seen).toEqual([]);
  });
});

it('keeps a member that a later server has added, and still refuses a wrong one beside it', async () => {
  const concept = { name: 'order', type: 'Entity', attributes: {}, revision: 3 };
  const read = (one) => clientOf([reply(200, { semanticVersion: 2, concepts: [one] })]).call(routes.queryConcepts);
  expect((await read(concept)).concepts).toEqual([concept]);
  await expect(read({ ...concept, attributes: 1 })).rejects.toThrow(/concepts\.0\.attributes/);
});

describe('values that a later server has added to an enum', () => {
  const finding = {
    ...{ rule: 'r', outcome: 'quarantine', message: 'Held.', next: 'Wait.', fields: [], because: [], missing: [] },
    ...{ indeterminate: false, overridden: false, shadow: false, guidance: [] },
    override: { available: false, roles: [], reasonRequired: false },
  };

  it('are accepted, also in a batch', async () => {
    const later = { ...ALLOW, engine: 'cedar', findings: [finding], patches: {} };
    expect(await clientOf([decision(later)]).enforce(QUESTION)).toMatchObject({ allowed: true, engine: 'cedar' });
    const results = [
      { status: 200, id: 'd1', decision: later },
      { status: 418, error: { code: 'TEAPOT', message: 'No.', details: [] } },
    ];
    const client = clientOf([reply(200, { data: { id: 'b', attributes: { semanticVersion: 2, results } } })]);
    expect(await client.decideBatch([QUESTION, QUESTION])).toMatchObject([{ allowed: true }, { allowed: false }]);
  });

  it('reach the caller as the code of a refusal', () =>
    expect(clientOf([refusal(418, 'TEAPOT')]).decide(QUESTION)).rejects.toMatchObject({ code: 'TEAPOT' }));

  it('allow nothing, where they are the outcome', async () => {
    const client = clientOf([decision({ outcome: 'defer', allowed: false, findings: [finding] })]);
    await expect(client.enforce(QUESTION)).rejects.toThrow('is not allowed (defer):\n- Held. Wait. (r)');
  });

  it('must still be text', () =>
    expect(clientOf([decision({ engine: 7 })]).decide(QUESTION)).rejects.toMatchObject({ code: 'BAD_ANSWER' }));
});

it('exports what the manual names, and no route between services', async () => {
  const entries = [];
  for (const path of ['.', './nest', './typeorm', './prisma']) entries.push(await import(`${path}/index.js`));
  expect(entries.map((entry) => Object.keys(entry).sort())).toEqual([
    ['BylawClient', 'BylawDeniedError', 'BylawError', 'BylawUnreachableError', 'jsonUpload', 'routes'],
    ['BylawExceptionFilter', 'BylawModule', 'withBylaw'],
    ['BylawSubscriber', 'BylawUnjudgedError', 'withBylaw'],
    ['BylawUnjudgedError', 'bylawExtension', 'withBylaw'],
  ]);
  expect(Object.values(routes).filter(({ access }) => access === 'peer')).toEqual([]);
});

it('streams a download, and fails one that breaks off', async () => {
  let held;
  const file = await clientOf([(response) => (held = response).write('first\n')]).call(routes.exportDecisions);
  const chunks = file.content[Symbol.asyncIterator]();
  expect(Buffer.from((await chunks.next()).value).toString()).toBe('first\n');
  held.destroy();
  await expect(chunks.next()).rejects.toMatchObject({ message: 'terminated' });
});

test('a page of approvals that ends early is read to its end', async () => {
  const client = clientOf([]);
  const ids = ['a', 'b', 'c'];
  client.call = async (_route, { query: { skip = 0, page } }) => ({
    items: [{ id: `${ids[skip]}${page}`, attributes: {} }],
    total: 9,
    ...(skip < 2 && { meta: { nextSkip: String(skip + 1) } }),
  });
  expect(await client.listApprovals({ page: 2 })).toEqual({
    items: [{ id: 'a2' }, { id: 'b2' }, { id: 'c2' }],
    total: 9,
  });
});

test('a key named __proto__ stays a member, and the value that was passed is left as it is', async () => {
  const record = Object.assign(JSON.parse('{"__proto__": {"a": 1}}'), { gone: undefined, big: 1n });
  await clientOf([decision()]).decide({ ...QUESTION, record });
  expect(seen[0].body).toContain('"record":{"__proto__":{"a":1},"big":1}');
  expect(Object.entries(record).slice(1)).toEqual([
    ['gone', undefined],
    ['big', 1n],
  ]);
});
