import SwaggerParser from '@apidevtools/swagger-parser';
import { requiresKey, routes, takesKey } from '#contracts';
import { person, startBylaw } from '#testing';

let api;
const publish = (target, name, options) => target.call('POST', '/api/v1/changes', { resource: name }, options);

beforeAll(async () => {
  api = await startBylaw();
  await api.publish(['a', 'b', 'c', 'd', 'e'].map((name) => ({ entity: name, fields: { note: 'text' } })));
});
afterAll(() => api.stop());

describe('lists', () => {
  test('a page has the envelope, and links that keep its filter and order', async () => {
    const { json } = await api.call('GET', '/api/v1/concepts?filter[type]=Entity&sort=-name&limit=2&page=2');
    const link = (page) => `/api/v1/concepts?filter[type]=Entity&sort=-name&limit=2&page=${page}`;
    expect(json).toMatchObject({
      data: [{ id: 'c', type: 'concept', links: { self: '/api/v1/concepts/c' } }, { id: 'b' }],
      pagination: { page: 2, limit: 2, total: 5, totalPages: 3 },
      links: { self: link(2), first: link(1), prev: link(1), next: link(3), last: link(3) },
    });
  });

  test('a page past the end is empty', async () => {
    const { json } = await api.call('GET', '/api/v1/concepts?page=9');
    expect([json.data, json.links.next]).toEqual([[], undefined]);
  });

  test.each([
    ['page=0', 'page'],
    ['limit=1001', 'limit'],
    ['limit=ten', 'limit'],
    ['sort=colour', 'sort'],
    ['filter[colour]=red', 'filter[colour]'],
    ['filter[name]=a&filter[name]=b', 'filter[name]'],
    ['filter[name]=%00', 'url.query.filter[name]'],
  ])('?%s is refused by name', async (query, field) => {
    const { status, json } = await api.call('GET', `/api/v1/concepts?${query}`);
    expect([status, json.error.code, json.error.details[0].field]).toEqual([400, 'VALIDATION_ERROR', field]);
  });

  test('an event can be read through its link', async () => {
    const [event] = (await api.call('GET', '/api/v1/events')).json.data;
    expect((await api.call('GET', event.links.self)).json.data).toEqual(event);
  });
});

describe('errors', () => {
  test.each([
    ['GET', '/api/v1/nothing', 404, 'NOT_FOUND'],
    ['GET', '/api/v1/events/not-an-id', 404, 'NOT_FOUND'],
    ['PUT', '/api/v1/concepts', 405, 'METHOD_NOT_ALLOWED'],
    ['GET', '/api/v1/concepts/%E0%A4%A', 400, 'VALIDATION_ERROR'],
    ['POST', '/dsl/define', 400, 'VALIDATION_ERROR'],
    ['GET', '/internal/model/head', 403, 'FORBIDDEN'],
  ])('%s %s has the error shape', async (method, path, status, code) => {
    const answer = await api.call(method, path, undefined, { headers: { 'x-request-id': 'req-7' } });
    expect([answer.status, answer.headers.get('x-request-id')]).toEqual([status, 'req-7']);
    expect(answer.json).toEqual({
      error: { code, message: expect.any(String), details: expect.any(Array) },
      meta: { requestId: 'req-7' },
    });
  });

  test('a missing member is named', async () => {
    const { json } = await api.call('POST', '/dsl/define', { concept: { type: 'Entity' } });
    expect(json.error.details).toEqual([
      { field: 'concept.name', code: 'REQUIRED', message: 'concept.name is required' },
    ]);
  });
});

describe('access', () => {
  const all = Object.values(routes);
  const status = async ({ method, path }, as) =>
    (await api.call(method, path.replace(/:\w+/g, '1'), undefined, { as })).status;

  test('every route but the open ones needs a token', async () => {
    for (const route of all.filter(({ access }) => access !== 'open' && access !== 'peer')) {
      expect([route.path, await status(route, null)]).toEqual([route.path, 401]);
    }
    const open = all.filter(({ access }) => access === 'open');
    expect(open.filter(({ path }) => /^\/(api|dsl|policy|internal)\//.test(path))).toEqual([]);
  });

  test('every route that names roles refuses a token without them', async () => {
    for (const route of all.filter(({ access }) => Array.isArray(access))) {
      expect([route.path, await status(route, person('u1', 'admin'))]).toEqual([route.path, 403]);
    }
  });

  test('an author publishes but does not audit, and an auditor the reverse', async () => {
    const may = async (role) => [
      (await publish(api, role, { as: person('u1', role) })).status,
      await status(routes.listEvents, person('u1', role)),
    ];
    expect([await may('bylaw:author'), await may('bylaw:auditor')]).toEqual([
      [201, 403],
      [403, 200],
    ]);
  });
});

describe('idempotency keys', () => {
  test('a key is required under /api/v1', async () => {
    const { status, json } = await publish(api, 'keyless', { key: null });
    expect([status, json.error.details[0].field]).toEqual([400, 'X-Idempotency-Key']);
  });

  test('no route there is exempt from the envelope, and only an erasure from the key', () => {
    const exempt = Object.values(routes).filter(
      (route) =>
        route.path.startsWith('/api/') && (route.answer.kind === 'bare' || (requiresKey(route) && !takesKey(route))),
    );
    expect(exempt.map(({ path }) => path)).toEqual(['/api/v1/audit/erasures']);
  });

  test('racing retries on two replicas all get the first answer', async () => {
    const other = await startBylaw({ DATABASE_URL: api.databaseUrl });
    const before = await api.version();
    const answers = await Promise.all(
      [api, other, api, other].map((target) => publish(target, 'raced', { key: 'race' })),
    );
    expect(answers.map(({ status, json }) => [status, json.data])).toEqual(Array(4).fill([201, answers[0].json.data]));
    expect([await api.version(), (await publish(other, 'changed', { key: 'race' })).status]).toEqual([before + 1, 409]);
    await other.stop();
  });

  test('a key belongs to its client, and a refused request does not use it up', async () => {
    const author = { as: person('editor', 'bylaw:author'), key: 'race' };
    expect((await api.call('POST', '/api/v1/changes', { entity: 'x', feilds: {} }, author)).status).toBe(400);
    expect((await publish(api, 'own', author)).status).toBe(201);
  });
});

test('each client has its own bucket, and health checks cost nothing', async () => {
  const limited = await startBylaw({ BYLAW_RATE_LIMIT: '2', BYLAW_RATE_REFILL: '0.01' });
  const ask = (id) => limited.call('GET', '/dsl/version', undefined, { as: person(id) });
  const answers = [await ask('a'), await ask('a'), await ask('a'), await ask('b')];
  expect(answers.map(({ status, headers }) => [status, headers.get('x-ratelimit-remaining')])).toEqual([
    [200, '1'],
    [200, '0'],
    [429, '0'],
    [200, '1'],
  ]);
  const { json, headers } = answers[2];
  expect(json.error).toMatchObject({ code: 'RATE_LIMITED', retryAfter: Number(headers.get('retry-after')) });
  expect(Number(headers.get('x-ratelimit-reset'))).toBeGreaterThan(Date.now() / 1000);
  expect((await limited.call('GET', '/health/ready', undefined, { as: person('a') })).status).toBe(200);
  await limited.stop();
});

describe('the API documents', () => {
  test('the OpenAPI document is valid 3.0 and holds every public route', async () => {
    const { json } = await api.call('GET', '/openapi.json', undefined, { as: null });
    await SwaggerParser.validate(structuredClone(json), { resolve: { external: false } });
    const operations = Object.values(json.paths).flatMap((path) => Object.values(path).map((one) => one.operationId));
    expect(operations.sort()).toEqual(
      Object.keys(routes)
        .filter((id) => routes[id].access !== 'peer')
        .sort(),
    );
    expect(json.paths['/api/v1/concepts'].get.parameters).toContainEqual(
      expect.objectContaining({ name: 'filter[type]', in: 'query', required: false }),
    );
  });

  test('/docs loads local files only', async () => {
    const { text } = await api.call('GET', '/docs', undefined, { as: null });
    const files = [...text.matchAll(/(?:src|href)="(?!data:)([^"]+)"/g)].map(([, path]) => path);
    expect(files).toHaveLength(3);
    for (const path of files) expect((await api.call('GET', path, undefined, { as: null })).status).toBe(200);
  });
});
