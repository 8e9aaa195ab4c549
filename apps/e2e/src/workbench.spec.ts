import { exampleFile, person, startBylaw } from '#testing';

const AUTHOR = person('ann', 'bylaw:author');

let api;
beforeAll(async () => {
  api = await startBylaw({ BYLAW_ENGINE: 'builtin' });
  await api.publish(exampleFile('purchasing.yaml'));
});
afterAll(() => api?.stop());

const source = (name) => api.resource('GET', `/concepts/${name}/source`);
const post = (path, body) => api.call('POST', `/api/v1${path}?dryRun=true`, body, { as: AUTHOR, key: null });
const preview = async (files) => (await post('/previews', { files })).json.data.attributes;
const total = async (path) => (await api.call('GET', `/api/v1${path}`)).json.pagination.total;

async function edited(from, to) {
  const { path, content } = await source('purchase_order');
  return [{ path, content: content.replace(from, to) }];
}

describe('an outline', () => {
  test('has the kind of each field, and the facts that a form must ask for', async () => {
    const { fields, facts } = await api.resource('GET', '/concepts/purchase_order/outline');
    const field = (name) => fields.find((one) => one.name === name);
    expect(field('total')).toMatchObject({ type: 'decimal', kind: 'number', required: true });
    expect(field('status').options).toEqual(['draft', 'submitted', 'approved', 'closed']);
    expect(facts.map(({ path }) => path.join('.'))).toEqual(['vendor.id', 'vendor.name', 'vendor.rating']);
  });

  test('has written and built-in rules in words, each with its Rego', async () => {
    const { rules } = await api.resource('GET', '/concepts/purchase_order/outline');
    const rule = (id) => rules.find((one) => one.id === id);
    expect(rule('po-large-order')).toMatchObject({ firesWhen: 'total is more than 10000', approvers: ['manager'] });
    const overriders = ['po-large-order', 'po-not-own-approval', 'purchase_order.total.required'].map(
      (id) => rule(id).overriders,
    );
    expect(overriders).toEqual([[], [], ['supervisor']]);
    const rego = (id) => api.call('GET', `/api/v1/concepts/purchase_order/rego?rule=${id}`);
    expect((await rego('purchase_order.total.required')).text).toContain('# Rule: purchase_order.total.required');
    expect((await rego('constructor')).status).toBe(404);
  });
});

describe('a preview', () => {
  test("of a concept's own source changes nothing", async () => {
    const answer = await preview(await edited('', ''));
    expect(answer).toMatchObject({ valid: true, changes: [], affected: [], entities: [{ name: 'purchase_order' }] });
  });

  test('lists the differences, and stores none', async () => {
    const { changes, affected } = await preview(await edited('total > 10000', 'total > 500'));
    const path = 'governance.rules[po-large-order].when';
    expect(changes).toMatchObject([{ differences: [{ path, before: 'total > 10000', after: 'total > 500' }] }]);
    expect([affected, await api.version()]).toEqual([['purchase_order'], 2]);
  });

  test('of a faulty draft has its diagnostics', async () => {
    const files = await edited('total > 10000', 'total > > 1');
    const line = files[0].content.split('\n').findIndex((text) => text.includes('> > 1')) + 1;
    const { valid, diagnostics } = await preview(files);
    expect(valid).toBe(false);
    expect(diagnostics.filter(({ severity }) => severity === 'error')).toMatchObject([{ line }]);
  });
});

describe('a trial', () => {
  const stored = { vendor_id: 'V', total: 900, submitted_by: 'bo', quote: 'q.pdf', details: { cost_centre: 'A' } };
  const request = {
    ...{ entity: 'purchase_order', action: 'update', checkpoint: 'before_transition', actor: { id: 'bo' } },
    ...{ previous: { ...stored, status: 'draft' }, record: { ...stored, status: 'submitted' } },
  };

  test('follows the draft, and leaves no decision, approval or event', async () => {
    const traces = () => Promise.all(['/decisions', '/approvals', '/events'].map(total));
    const before = await traces();
    const outcome = async (files) => (await post('/trials', { files, request })).json.data.attributes.outcome;
    expect(await outcome(await edited('', ''))).toBe('allow');
    expect(await outcome(await edited('total > 10000', 'total > 500'))).toBe('require_approval');
    expect(await traces()).toEqual(before);
  });

  test('like a preview, needs a key unless it is a dry run, and gives its first answer again', async () => {
    const files = await edited('', '');
    for (const [path, body] of Object.entries({ trials: { files, request }, previews: { files } })) {
      const send = (key) => api.call('POST', `/api/v1/${path}`, body, { key });
      const [keyless, first, again] = [await send(null), await send(path), await send(path)];
      expect([keyless.status, first.status, again.json.data]).toEqual([400, 200, first.json.data]);
    }
  });

  test('is refused for a faulty draft, or an entity that it lacks', async () => {
    const faulty = await post('/trials', { files: await edited('total > 10000', 'total >'), request });
    const astray = await post('/trials', { files: await edited('', ''), request: { ...request, entity: 'order' } });
    expect([faulty.status, astray.status, astray.json.error.details[0].code]).toEqual([400, 400, 'UNKNOWN_ENTITY']);
  });
});

test('a concept is read as it stood in an earlier version, also once it is gone', async () => {
  const claim = (limit) => `
entity: claim
context: { budget: { left: decimal } }
fields: { amount: integer, lines: { type: list, of: { cost: decimal } } }
governance:
  fields: { 'lines[].cost': { log: never } }
  rules: [{ id: cap, scope: action, trigger: before_commit, when: amount > ${limit}, outcome: block }]`;
  const { semanticVersion: at } = await api.publish(claim(80));
  await api.publish(claim(50));
  await api.resource('DELETE', '/concepts/claim');
  const { rules, members, declaredFacts } = await api.resource('GET', `/concepts/claim/outline?at=${at}`);
  expect(rules.find(({ id }) => id === 'cap').firesWhen).toBe('amount is more than 80');
  expect(members).toMatchObject([{ name: 'lines[].cost', kind: 'number', inList: true, neverLogged: true }]);
  expect(declaredFacts).toEqual([{ source: 'context', path: ['budget', 'left'], kind: 'number' }]);
  expect((await api.resource('GET', `/concepts/claim/source?at=${at + 1}`)).content).toContain('amount > 50');
  expect((await api.call('GET', `/api/v1/concepts/claim/rego?rule=cap&at=${at}`)).text).toContain('amount > 80');
  expect((await api.call('GET', '/api/v1/concepts/claim/outline?at=999')).status).toBe(404);
});
