import { publicRoutes } from '#contracts';
import { person, startBylaw, type Api } from '#testing';

let api: Api;
const define = (body: unknown, type?: string) => api.call('POST', '/dsl/define', body, { type });
const fieldsOf = ({ json }) =>
  json.error.details.filter(({ severity = 'error' }) => severity === 'error').map(({ field }) => field);

beforeAll(async () => {
  api = await startBylaw({ BYLAW_ENGINE: 'builtin', BYLAW_ANALYTICS: 'off' });
});

describe('/dsl/define', () => {
  test.each([
    ['application/yaml', 'concept:\n  name: Customer\n  type: Entity\n  attributes: {name: text}\n', ['Customer']],
    ['text/yaml', 'entity: site\nfields: {code: text}\n---\nentity: dock\nfields: {code: text}\n', ['site', 'dock']],
    ['text/x-sea', 'Entity "Warehouse"\nResource "Cameras" units\n', ['Warehouse', 'Cameras']],
  ])('takes %s as one version, and again without one', async (type, text, names) => {
    const semanticVersion = (await api.version()) + 1;
    const json = { semanticVersion, concept: { name: names[0] }, concepts: names.map((name) => ({ name })) };
    expect(await define(text, type)).toMatchObject({ status: 201, json });
    expect(await define(text, type)).toMatchObject({ status: 200, json });
  });

  test('replaces nothing, and adds nothing beside a conflict', async () => {
    await api.publish({ entity: 'bay', fields: { code: 'text' } });
    const answer = await define(
      'entity: gate\nfields: {}\n---\nentity: bay\nfields: {code: integer}\n',
      'application/yaml',
    );
    expect([answer.status, fieldsOf(answer)]).toEqual([409, ['bay']]);
    expect((await api.call('GET', '/api/v1/concepts/gate')).status).toBe(404);
  });

  test.each([
    ['application/yaml', 'entity: [', 400],
    ['application/yaml', '# nothing', 400],
    ['text/x-sea', 'Entity', 400],
    ['application/json', { mediaType: 'application/yaml', bytes: 'entity: a' }, 400],
    ['application/xml', '<concept/>', 415],
  ])('refuses %s %j', async (type, body, status) => {
    expect((await define(body, type)).status).toBe(status);
  });
});

test('POST /api/v1/concepts creates a concept once', async () => {
  const concept = { name: 'truck', type: 'Entity', attributes: { plate: 'text' } };
  const post = (query = '', options = {}) => api.call('POST', `/api/v1/concepts${query}`, concept, options);
  expect((await post('', { as: person('clerk') })).status).toBe(403);
  expect((await post('?dryRun=true')).status).toBe(200);
  const { status, json } = await post('', { key: 'truck' });
  expect([status, json.data.id, json.data.attributes.semanticVersion]).toEqual([201, 'truck', await api.version()]);
  expect((await api.call('GET', json.data.links.self)).json.data.attributes.attributes.fields).toHaveProperty('plate');
  expect([(await post('', { key: 'truck' })).status, (await post()).status]).toEqual([201, 409]);
});

test('each error of a model names its field', async () => {
  const attributes = { fields: { total: { type: 'decimal', requird: true } } };
  const rules = [
    { id: 'r', scope: 'action', trigger: 'before_commit', when: 'total >', outcome: 'block', message: 'No.' },
  ];
  const publish = (body: unknown, type?: string) => api.call('POST', '/api/v1/changes', body, { type });
  expect(fieldsOf(await define({ concept: { name: 'order', type: 'Entity', attributes } }))).toEqual([
    'order.fields.total.requird',
  ]);
  expect(fieldsOf(await publish({ entity: 'order', fields: { total: 'decimal' }, governance: { rules } }))).toEqual([
    'order.governance.rules.0.when',
  ]);
  expect(new Set(fieldsOf(await publish('entity: [', 'application/yaml')))).toEqual(new Set(['body']));
});

test('every list that sorts by a time sorts by createdAt', async () => {
  for (const { path } of [publicRoutes.listArtifacts, publicRoutes.listProjects, publicRoutes.listVersions]) {
    expect((await api.call('GET', `${path}?sort=-createdAt`)).status).toBe(200);
  }
  for (const entity of ['first', 'second']) await api.publish({ entity, fields: {} });
  const versions = async (sort: string) =>
    (await api.resource('GET', `/events?filter[type]=governance.semantic-model.updated&sort=${sort}`)).map(
      ({ data }) => data.currentVersion,
    );
  const rising = await versions('createdAt');
  expect(rising.at(-1)).toBe(await api.version());
  expect(await versions('-createdAt')).toEqual(rising.toReversed());
  expect((await api.call('GET', '/api/v1/concepts?sort=createdAt')).status).toBe(400);
});
