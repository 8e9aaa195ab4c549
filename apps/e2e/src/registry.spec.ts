import { gunzipSync } from 'node:zlib';
import { exampleFile, person, query, runCli, startBylaw } from '#testing';

const YAML = { type: 'application/yaml' };
const MODEL_EVENTS = '/events?filter[type]=governance.semantic-model.updated&limit=1000';
let api;

const define = (name, type, attributes) => api.call('POST', '/dsl/define', { concept: { name, type, attributes } });
const limitRule = (entity, limit) => ({
  entity,
  fields: { total: 'decimal' },
  governance: {
    rules: [
      {
        id: `${entity}-limit`,
        scope: 'action',
        trigger: 'before_commit',
        when: `total > ${limit}`,
        outcome: 'block',
        message: 'Too much.',
      },
    ],
  },
});

beforeAll(async () => {
  api = await startBylaw({ TZ: 'Pacific/Auckland' });
});
afterAll(() => api.stop());

test('the empty model is version 1, dated in UTC under any time zone', async () => {
  const { json } = await api.call('GET', '/dsl/version');
  expect(json.semanticVersion).toBe(1);
  expect(Math.abs(Date.parse(json.lastUpdated) - Date.now())).toBeLessThan(30 * 60_000);
});

describe('defining concepts', () => {
  test('all five types can be defined and queried', async () => {
    const concepts = [
      ['Buyer', 'Entity', { name: 'string', age: 'int' }],
      ['Seller', 'entity', {}],
      ['Money', 'Resource', { unit: 'USD' }],
      ['Pay', 'Flow', { resource: 'Money', from: 'Buyer', to: 'Seller', quantity: 5 }],
      ['first-buyer', 'Instance', { of: 'Buyer', fields: { name: 'Acme' } }],
      ['minimum', 'Policy', { expression: 'totalValue >= 10', message: 'Too little.' }],
    ];
    for (const concept of concepts) expect((await define(...concept)).status).toBe(201);
    const { json } = await api.call('GET', '/dsl/concepts?type=Entity');
    expect([json.semanticVersion, json.concepts.map(({ name }) => name)]).toEqual([7, ['Buyer', 'Seller']]);
    expect(Object.keys(json.concepts[0].attributes.fields)).toEqual(['name', 'age']);
  });

  test.each([
    ['the same in other words', 'Buyer', 'Entity', { fields: { name: { type: 'text' }, age: 'integer' } }, 200],
    ['another definition', 'Buyer', 'Entity', { name: 'text' }, 409],
    ['the name of another type', 'Buyer', 'Resource', {}, 409],
    ['a dangling flow', 'Lost', 'Flow', { resource: 'Money', from: 'Buyer', to: 'Nobody', quantity: 1 }, 409],
    ['bad syntax', 'broken', 'Policy', { expression: 'a >=', message: 'x' }, 400],
    ['bad syntax under a taken name', 'minimum', 'Policy', { expression: 'a >=', message: 'x' }, 400],
    ['an unknown type', 'x', 'Thing', {}, 400],
    ['no name', undefined, 'Entity', {}, 400],
  ])('%s makes no version', async (_, name, type, attributes, status) => {
    expect([(await define(name, type, attributes)).status, await api.version()]).toEqual([status, 7]);
  });

  test('a concept cannot be removed while another needs it', async () => {
    const remove = async (name) => (await api.call('DELETE', `/api/v1/concepts/${name}`)).status;
    expect([await remove('Money'), await remove('Pay'), await remove('Money'), await remove('Money')]).toEqual([
      409, 204, 204, 404,
    ]);
  });

  test.each(['Größe / 尺寸 100%', 'constructor'])('the name %s is a name like any other', async (name) => {
    await api.publish({ entity: name, fields: { a: 'text' } });
    const { json } = await api.call('GET', `/api/v1/concepts?filter[name]=${encodeURIComponent(name)}`);
    expect((await api.call('GET', json.data[0].links.self)).json.data.id).toBe(name);
  });
});

describe('publishing', () => {
  test('a change makes one version and one event, and repeating it makes neither', async () => {
    const before = await api.version();
    const first = await api.call('POST', '/api/v1/changes', exampleFile('purchasing.yaml'), YAML);
    const again = await api.call('POST', '/api/v1/changes', exampleFile('purchasing.yaml'), YAML);
    expect([first.status, again.status, await api.version()]).toEqual([201, 200, before + 1]);
    const [event] = await api.resource('GET', MODEL_EVENTS);
    expect(event).toMatchObject({ specversion: '1.0', source: '//core/semantic-registry' });
    expect(event.data).toEqual({
      previousVersion: before,
      currentVersion: before + 1,
      changedConcepts: expect.arrayContaining(['vendor', 'purchase_order']),
      changedPolicies: expect.arrayContaining(['po-large-order']),
      timestamp: (await api.call('GET', '/dsl/version')).json.lastUpdated,
    });
  });

  test('one bad file refuses them all, with every fault placed', async () => {
    const before = await api.version();
    const { status, json } = await api.call('POST', '/api/v1/changes', {
      files: [
        { path: 'good.yaml', content: 'entity: good\nfields: {a: text}' },
        { path: 'bad.yaml', content: 'entity: bad\nfields:\n  a: txet\n  b: {type: text, requierd: true}' },
      ],
    });
    expect([status, await api.version()]).toEqual([400, before]);
    expect(json.error.details.filter(({ severity }) => severity === 'error')).toMatchObject([
      { file: 'bad.yaml', line: 3, column: 6, suggestion: expect.stringContaining('text') },
      { file: 'bad.yaml', line: 4, column: 19, suggestion: expect.stringContaining('required') },
    ]);
  });

  const bomb = ['a0: &a0 [x, x]', ...Array.from({ length: 40 }, (_, i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`)];
  test.each([
    ['malformed YAML', 'entity: [a', YAML, 400],
    ['malformed JSON', '{"entity": ', {}, 400],
    ['an alias bomb', `entity: bomb\n${bomb.join('\n')}`, YAML, 400],
    ['NUL', '{"entity": "a", "description": "\\u0000"}', {}, 400],
    ['a name too long to index', JSON.stringify({ entity: 'n'.repeat(9000) }), {}, 400],
    ['only a comment', '# nothing', YAML, 400],
    ['an unknown media type', 'entity: a', { type: 'text/csv' }, 415],
    ['more than 16 MiB', '#'.repeat(16 * 2 ** 20 + 1), YAML, 413],
  ])('%s is refused and changes nothing', async (_, body, options, status) => {
    const before = await api.version();
    const answer = await api.call('POST', '/api/v1/changes', body, options);
    expect([answer.status, await api.version()]).toEqual([status, before]);
  });

  test('a dry run needs no key and stores nothing', async () => {
    const before = await api.version();
    const change = await api.resource('POST', '/changes?dryRun=true', limitRule('draft', 1), { key: null });
    expect(change).toMatchObject({ dryRun: true, changedConcepts: ['draft'], changedPolicies: ['draft-limit'] });
    expect(await api.version()).toBe(before);
  });

  test('a pinned change is refused once the model has moved on', async () => {
    const current = await api.version();
    const pinned = (version) => api.call('POST', `/api/v1/changes?version=${version}`, limitRule('pinned', 1));
    expect((await pinned(current - 1)).json.error.message).toBe(`Semantic model has advanced to v${current}`);
    expect([(await pinned(current + 1)).status, (await pinned(current)).status]).toEqual([400, 201]);
  });

  test('concurrent publishes on two replicas get consecutive versions, with their events in order', async () => {
    const other = await startBylaw({ DATABASE_URL: api.databaseUrl });
    const before = await api.version();
    const changes = await Promise.all(
      Array.from({ length: 24 }, (_, n) => (n % 2 ? api : other).publish({ resource: `stock${n}` })),
    );
    const expected = Array.from({ length: 24 }, (_, n) => before + 1 + n);
    expect(changes.map(({ semanticVersion }) => semanticVersion).sort((a, b) => a - b)).toEqual(expected);
    const events = await api.resource('GET', `${MODEL_EVENTS}&sort=time`);
    expect(events.slice(-24).map(({ data }) => data.currentVersion)).toEqual(expected);
    expect((await other.call('GET', '/dsl/concepts')).json).toEqual((await api.call('GET', '/dsl/concepts')).json);
    await other.stop();
  });
});

describe('history', () => {
  let strict, lenient;
  const outcome = async () =>
    (await api.decide({ entity: 'invoice', action: 'create', record: { total: 50 } })).outcome;

  beforeAll(async () => {
    strict = (await api.publish(limitRule('invoice', 10))).semanticVersion;
    const author = { as: person('editor', 'bylaw:author') };
    lenient = (await api.resource('POST', '/changes', limitRule('invoice', 100), author)).semanticVersion;
  });

  test('versions are listed by author and by what they changed', async () => {
    const numbers = async (search) => (await api.resource('GET', `/versions?${search}`)).map((v) => v.semanticVersion);
    expect(await numbers('filter[author]=editor')).toEqual([lenient]);
    expect(await numbers('filter[changed]=invoice-limit&sort=semanticVersion')).toEqual([strict, lenient]);
    expect(await numbers('limit=1')).toEqual([lenient]);
  });

  test('a diff names just what differs', async () => {
    const { changes } = await api.resource('GET', `/versions/${lenient}/diff`);
    expect(changes).toMatchObject([
      { name: 'invoice', change: 'changed', differences: [{ before: 'total > 10', after: 'total > 100' }] },
    ]);
    expect((await api.call('GET', `/api/v1/versions/${lenient + 1}/diff`)).status).toBe(404);
  });

  test('a rule shows its Rego, and a version its bundle', async () => {
    expect((await api.call('GET', '/api/v1/policies/invoice-limit/rego')).text).toMatch(/# .*invoice-limit[^]*100/);
    expect(await api.resource('GET', '/policies?filter[entity]=invoice')).toMatchObject([
      { id: 'invoice-limit', outcome: 'block' },
    ]);
    const bundle = await api.call('GET', `/api/v1/versions/${strict}/bundle`);
    expect(gunzipSync(bundle.bytes).toString()).toContain('total > 10\n');
  });

  test('restoring makes a new version that decides as the old one did', async () => {
    expect(await outcome()).toBe('allow');
    const { semanticVersion } = await api.resource('POST', `/versions/${strict}/restorations`);
    const [old, restored] = [
      await api.resource('GET', `/versions/${strict}`),
      await api.resource('GET', `/versions/${semanticVersion}`),
    ];
    expect(restored).toMatchObject({ semanticVersion: lenient + 1, restoredFrom: strict, concepts: old.concepts });
    expect(await outcome()).toBe('block');
  });

  test('a patch changes part of a concept, and is checked like any change', async () => {
    const patch = (attributes) => api.call('PATCH', '/api/v1/concepts/invoice', { attributes });
    expect(Object.keys((await patch({ fields: { note: 'text' } })).json.data.attributes.attributes.fields)).toEqual([
      'total',
      'note',
    ]);
    expect((await patch({ fields: { total: { type: 'boolean' } } })).status).toBe(400);
    expect(await outcome()).toBe('block');
  });

  test('pruning leaves just the documents given, and the past stays readable', async () => {
    const before = await api.version();
    await api.resource('POST', '/changes?prune=true', limitRule('invoice', 10));
    expect((await api.resource('GET', '/concepts')).map(({ id }) => id)).toEqual(['invoice']);
    expect((await api.resource('GET', `/versions/${before}`)).concepts.length).toBeGreaterThan(24);
  });
});

test('a database that a later release has upgraded is refused', async () => {
  await query(api.databaseUrl, `INSERT INTO registry.migrations (timestamp, name) VALUES (1, 'Later1900000000000')`);
  const env = { DATABASE_URL: api.databaseUrl, BYLAW_DATA_DIR: api.dataDir, BYLAW_ENGINE: 'builtin' };
  expect(await runCli(['serve', '--port', '0'], { env })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('A later release of Bylaw has upgraded it (registry: Later1900000000000)'),
  });
});
