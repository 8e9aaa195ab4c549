import { once } from 'node:events';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { exampleFile, person, query, runCli, scratchFolder, startBylaw, until, type Api } from '#testing';
import { orderUpdate } from './test/orders.js';

/** `plain` ranks by words. `hybrid`, on the same database, also has the stand-in endpoint. */
let plain: Api;
let hybrid: Api;

const CLERK = person('clerk');
const AUDITOR = person('auditor', 'bylaw:auditor');
const ON_HOLD = { entity: 'shipment', record: { status: 'draft' }, context: { customer: { credit_status: 'hold' } } };

const NOTES = {
  desk: { title: 'Whom to call', text: 'Ring extension 4411.', rules: ['shipment-customer-on-hold', 'misspelt'] },
  credit: { title: 'Credit holds', text: 'Finance lifts the hold on a customer account once it is paid.' },
  arrears: { title: 'Arrears', text: 'Debtors get three reminders.' },
  parking: { title: 'Parking', text: 'Visitors park behind the warehouse.' },
};

/** Words of one topic share a dimension, so it knows synonyms that no stemmer does. */
const TOPICS = [/hold|arrears|\bowing/i, /parking|car\b/i];
const endpoint = { mode: 'up', requests: [] };
const server = createServer(async (request, response) => {
  const body = await json(request);
  endpoint.requests.push({ ...body, url: request.url, key: request.headers.authorization });
  if (endpoint.mode === 'failing') return response.writeHead(500).end('secret detail');
  const refuse = (status, message) => response.writeHead(status).end(JSON.stringify({ error: { message } }));
  if (endpoint.mode === 'misconfigured') return refuse(400, 'No such model for the key sesame');
  if (body.input.length > 8) return refuse(413, 'At most 8 inputs');
  if (body.input.some((text) => text.length > 900)) return refuse(500, 'The input is too large to process');
  const data = body.input.map((text, index) => {
    const hits = TOPICS.map((topic) => Number(topic.test(text)));
    return { index, embedding: endpoint.mode === 'garbled' ? 'AAAA' : [...hits, Number(!hits.includes(1))] };
  });
  response.end(JSON.stringify({ data: data.reverse() }));
});

const startHybrid = () =>
  startBylaw({
    DATABASE_URL: plain.databaseUrl,
    BYLAW_EMBEDDINGS_URL: `http://127.0.0.1:${server.address().port}/v1`,
    BYLAW_EMBEDDINGS_MODEL: 'topics',
    BYLAW_EMBEDDINGS_KEY: 'sesame',
    BYLAW_ANALYTICS: 'off',
  });

async function ask(path: string, text: string, { api = plain, as = CLERK, more = '' } = {}) {
  const { status, json } = await api.call('GET', `/api/v1/${path}?q=${encodeURIComponent(text)}${more}`, undefined, {
    as,
  });
  const { requestId: _id, ...meta } = json.meta;
  return { status, meta, total: json.pagination?.total, ids: json.data?.map(({ id }) => id), data: json.data };
}

async function guidanceOnHold(api: Api) {
  const { findings } = await api.decide(ON_HOLD);
  return findings.find(({ rule }) => rule === 'shipment-customer-on-hold').guidance;
}
const notesOnHold = async (api: Api) => (await guidanceOnHold(api)).map(({ id }) => id);
const health = async (api: Api) => (await api.call('GET', '/health/ready')).json;

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  plain = await startBylaw({ BYLAW_ANALYTICS: 'off' });
  await plain.publish(exampleFile('purchasing.yaml'));
  for (const [id, note] of Object.entries(NOTES)) await plain.resource('PUT', `/guidance/${id}`, note);
  await plain.publish(exampleFile('shipment.yaml'));
  hybrid = await startHybrid();
});
afterAll(() => server.close().closeAllConnections());

describe('notes', () => {
  test('are created, replaced and deleted by authors, and leave the version alone', async () => {
    const version = await plain.version();
    const note = { title: 'Pallets', text: 'Stack two high.' };
    expect((await plain.call('POST', '/api/v1/guidance', note, { as: CLERK })).status).toBe(403);
    expect((await plain.call('POST', '/api/v1/guidance', { ...note, title: ' ' })).status).toBe(400);
    const { id, createdAt } = await plain.resource('POST', '/guidance', note);
    await plain.resource(
      'PUT',
      `/guidance/${id}`,
      { ...note, text: 'Wrap in foil.' },
      { as: person('eve', 'bylaw:author') },
    );
    expect(await plain.resource('GET', `/guidance/${id}`)).toMatchObject({
      text: 'Wrap in foil.',
      createdAt,
      updatedBy: 'eve',
    });
    expect([(await ask('guidance', 'stack')).ids, (await ask('guidance', 'foil')).ids]).toEqual([[], [id]]);
    for (const status of [204, 404]) expect((await plain.call('DELETE', `/api/v1/guidance/${id}`)).status).toBe(status);
    expect(await plain.version()).toBe(version);
  });

  test('are listed by rule, and show a pin that the model lacks', async () => {
    expect(await plain.resource('GET', '/guidance?filter[rule]=misspelt')).toMatchObject([
      { id: 'desk', unknownRules: ['misspelt'] },
    ]);
  });

  test('are loaded from a folder, which prunes only its own', async () => {
    const folder = join(scratchFolder(), 'handbook');
    mkdirSync(join(folder, 'yard'), { recursive: true });
    writeFileSync(
      join(folder, 'yard/Tōwing rules.md'),
      '\ufeff---\r\nrules: [NO]\r\n---\r\n# Towing\r\n\r\nUse a rigid bar.\r\n',
    );
    writeFileSync(join(folder, 'gates.md'), 'Gates shut at six.');
    const load = (...flags) =>
      runCli(['guidance', 'load', folder, '--url', plain.url, '--token', plain.token(), ...flags]);
    const loaded = () => plain.resource('GET', '/guidance?filter[source]=handbook');

    writeFileSync(join(folder, 'bad.md'), '---\nrule: x\n---\nText');
    expect(await load()).toMatchObject({ code: 1, stderr: expect.stringMatching(/bad\.md.*rule/) });
    expect(await loaded()).toEqual([]);
    rmSync(join(folder, 'bad.md'));

    expect((await load()).stdout).toMatch(/pinned to NO/);
    expect(await loaded()).toMatchObject([
      { id: 'handbook/gates', title: 'gates' },
      { id: 'handbook/yard/Tōwing rules', title: 'Towing', text: 'Use a rigid bar.', rules: ['NO'] },
    ]);
    rmSync(join(folder, 'gates.md'));
    expect(JSON.parse((await load('--prune', '--json')).stdout)).toMatchObject({ added: 0, unchanged: 1, removed: 1 });
    expect(await plain.resource('GET', '/guidance')).toHaveLength(5);
  });
});

describe('a finding', () => {
  test('lists its pinned notes and then the relevant ones, also for a rule that came later', async () => {
    expect(await guidanceOnHold(plain)).toEqual([
      { id: 'desk', title: 'Whom to call' },
      { id: 'credit', title: 'Credit holds' },
    ]);
  });

  test('follows a change at once here, and soon on another replica', async () => {
    await plain.resource('PUT', '/guidance/more', { ...NOTES.desk, title: 'After hours' });
    expect(await notesOnHold(plain)).toEqual(['more', 'desk', 'credit']);
    await until('the other replica', async () => (await notesOnHold(hybrid)).includes('more'));
    await plain.call('DELETE', '/api/v1/guidance/more');
    expect(await notesOnHold(plain)).toEqual(['desk', 'credit']);
  });
});

describe('a search', () => {
  test('need not match every word, and prefers more of them', async () => {
    expect(await ask('guidance', 'how is a customer hold lifted, and where to park?')).toMatchObject({
      ids: ['credit', 'parking'],
      meta: { ranking: 'text' },
    });
  });

  test.each([
    "'); DROP TABLE notes; --",
    'a & | ! ( <-> :* \\',
    "x@y.z/it's\\",
    '{"a",NULL}',
    'the of',
    '日本語 😀',
    'z'.repeat(2000),
  ])('takes any text as words (%#)', async (text) => {
    expect((await ask('search', text, { as: AUDITOR })).status).toBe(200);
    expect((await ask('guidance', `visitors ${text}`.slice(0, 2000))).ids).toContain('parking');
  });

  test('minds neither accents, capitals nor typographic marks', async () => {
    await plain.resource('PUT', '/guidance/abroad', { title: 'Équipe', text: 'The “tachograph”—see ТАМОЖНЯ.' });
    for (const text of ['equipe', 'ÉQUIPE', 'tachographs', 'таможня'])
      expect((await ask('guidance', text)).ids).toEqual(['abroad']);
    await plain.call('DELETE', '/api/v1/guidance/abroad');
  });

  test('shows a note as its reader sees it, without the marks of Markdown', async () => {
    const text = '## Steps\n\n- **Weigh** the [crate](https://example.com/x)\n  if `a_b < 2` &amp; ![full](i.png) <b>';
    await plain.resource('PUT', '/guidance/marked', { title: 'Scales', text });
    const [hit] = (await ask('search', 'crate')).data;
    expect(hit.attributes.excerpt).toBe('Steps\nWeigh the crate if a_b < 2 & full <b>');
    expect((await plain.resource('GET', '/guidance/marked')).text).toBe(text);
    await plain.call('DELETE', '/api/v1/guidance/marked');
  });

  test('finds rules by their wording and their fields, and links to them', async () => {
    const { data } = await ask('search', 'customer.credit_status', { more: '&filter[kind]=rule' });
    expect(data[0].attributes).toMatchObject({
      ref: 'shipment-customer-on-hold',
      entity: 'shipment',
      excerpt: 'Customer account is on hold.',
    });
    expect((await plain.call('GET', data[0].links.related)).status).toBe(200);
  });

  test('shows reasons and comments to auditors, and leaves no mark of them for others', async () => {
    const before = await ask('search', 'zeppelin visitors warehouse finance');
    const override = { rules: ['shipment-customer-on-hold'], reason: 'The zeppelin left the warehouse' };
    const { id } = await plain.decide({ ...ON_HOLD, actor: person('sue', 'supervisor'), override });
    const { approvalId } = await plain.decide(orderUpdate('PO-1', { total: 25_000 }, { status: 'submitted' }));
    const ballot = { vote: 'approve', comment: 'Zeppelins are in the budget' };
    await plain.resource('POST', `/approvals/${approvalId}/votes`, ballot, { as: person('max', 'manager') });

    const { data } = await ask('search', 'zeppelin warehouse', { as: AUDITOR });
    expect(data.map(({ attributes }) => attributes)).toMatchObject([
      { kind: 'note', ref: 'parking' },
      { kind: 'override', ref: id, by: 'sue', excerpt: override.reason },
      { kind: 'approval', ref: approvalId, by: 'max', excerpt: ballot.comment },
    ]);
    for (const as of [CLERK, person('host', 'bylaw:service', 'bylaw:author')]) {
      expect(await ask('search', 'zeppelin visitors warehouse finance', { as })).toEqual(before);
      expect((await ask('search', 'zeppelin', { as, more: '&filter[kind]=override' })).status).toBe(403);
    }

    await query(plain.databaseUrl, 'DELETE FROM evaluator.decisions; DELETE FROM evaluator.approvals');
    expect((await ask('search', 'zeppelin', { as: AUDITOR })).total).toBe(0);
  });
});

describe('with embeddings', () => {
  const hybridAnswer = (text: string) =>
    until('a hybrid ranking', async () => {
      const answer = await ask('guidance', text, { api: hybrid });
      return answer.meta.ranking === 'hybrid' && answer;
    });

  test('a search and a finding get notes that share no word with them', async () => {
    expect((await ask('guidance', 'owing')).ids).toEqual([]);
    expect((await hybridAnswer('owing reminders')).ids).toEqual(['arrears', 'credit']);
    expect(await notesOnHold(hybrid)).toEqual(['desk', 'credit', 'arrears']);
    expect(endpoint.requests.at(-1)).toMatchObject({ url: '/v1/embeddings', model: 'topics', key: 'Bearer sesame' });
    expect(JSON.stringify(endpoint.requests)).not.toMatch(/left the warehouse|in the budget/);
  });

  test.each([
    ['failing', 'The embeddings endpoint answered 500.'],
    ['misconfigured', 'The embeddings endpoint answered 400.'],
    ['garbled', 'The embeddings endpoint did not answer a vector for each text.'],
  ])('a %s endpoint leaves the words, and says so', async (mode, fallback) => {
    endpoint.mode = mode;
    expect(await ask('guidance', 'owing reminders', { api: hybrid })).toMatchObject({
      ids: ['arrears'],
      meta: { ranking: 'text', fallback },
    });
    expect(await health(hybrid)).toMatchObject({
      status: 'degraded',
      checks: { 'evaluator.embeddings': { status: 'down' } },
    });
    endpoint.mode = 'up';
    await until('health to recover', async () => (await health(hybrid)).status === 'up');
  });

  test('a note that is saved during an outage is found by its words, and embedded afterwards', async () => {
    endpoint.mode = 'failing';
    await hybrid.resource('PUT', '/guidance/fleet', { title: 'Fleet', text: 'Book a car early.' });
    expect(await ask('guidance', 'fleet', { api: hybrid })).toMatchObject({
      ids: ['fleet'],
      meta: { ranking: 'text' },
    });
    endpoint.mode = 'up';
    expect((await hybridAnswer('parking')).ids).toEqual(['parking', 'fleet']);
  });

  test('a restart embeds nothing again', async () => {
    await hybrid.stop();
    endpoint.requests = [];
    hybrid = await startHybrid();
    await hybridAnswer('owing');
    expect(endpoint.requests.flatMap(({ input }) => input)).toEqual(['owing']);
  });

  test('a text that is too long is skipped, and the rest is still ranked by meaning', async () => {
    const long = 'Gangways stay clear. '.repeat(45);
    await hybrid.resource('PUT', '/guidance/long', {
      title: 'Safety',
      text: `${long}\n\n${'Mind the car. '.repeat(9)}`,
    });
    expect((await hybridAnswer('parking')).ids).toContain('long');
    expect((await hybridAnswer('gangways')).ids).toContain('long');
    expect((await ask('guidance', long, { api: hybrid })).meta.fallback).toMatch(/refused this query/);
    expect(await health(hybrid)).toMatchObject({
      status: 'up',
      checks: { 'evaluator.embeddings': { detail: expect.stringContaining('1 of them with text skipped') } },
    });
    expect(hybrid.output()).toMatch(/too large to process[^]*"passage":"note:long","parts":2,"skipped":1/);
  });

  test('an endpoint that refuses everything is an outage: no note is skipped for it, and its key is not logged', async () => {
    endpoint.mode = 'misconfigured';
    await hybrid.resource('PUT', '/guidance/vans', { title: 'Vans', text: 'A van counts as a car.' });
    await until('health to notice', async () => (await health(hybrid)).status === 'degraded');
    endpoint.mode = 'up';
    expect((await hybridAnswer('parking')).ids).toContain('vans');
    expect(hybrid.output()).toContain('No such model for the key [key]');
  });
});
