import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { person, query, startBylaw, until, type Api } from '#testing';
import { audit, claim, CLAIMS, everyRow, exportedLines, overriding, reportOf, voteOn } from './test/audit.js';
import { generate, PRD } from './test/documents.js';
import { replayOf } from './test/replays.js';

const GONE = 'zelda.k@example.org';
const zelda = { as: person(GONE, 'bylaw:admin', 'boss') };
let api: Api, own, others, pending: string, requested: string;
const erase = (body: object) => api.resource('POST', '/audit/erasures', { reason: 'Asked for', ...body });
const figures = () =>
  Promise.all(['rule-hits', 'exception-frequency'].map((name) => api.resource('GET', `/analytics/${name}`)));
const ofAnalytics = () =>
  readdirSync(join(api.dataDir, 'analytics/0'))
    .map((name) => readFileSync(join(api.dataDir, 'analytics/0', name), 'latin1'))
    .join();

const refusing = createServer((_request, response) => response.writeHead(500).end());
afterAll(() => refusing.close().closeAllConnections());

beforeAll(async () => {
  await new Promise<void>((resolve) => refusing.listen(0, '127.0.0.1', resolve));
  const hook = `http://127.0.0.1:${(refusing.address() as AddressInfo).port}`;
  api = await startBylaw({ BYLAW_WEBHOOK_URL: hook, BYLAW_WEBHOOK_SECRET: 's'.repeat(32), BYLAW_LOG_LEVEL: 'error' });
  await api.publish(CLAIMS, zelda);
  await api.resource('PUT', '/projects/claims', { files: [PRD], commits: [] }, zelda);
  await generate(api, { project: 'claims', type: 'CHANGELOG' });
  await api.resource('POST', '/guidance', { title: 'Refunds', text: 'Ask for the receipt.' }, zelda);
  await api.resource(
    'POST',
    '/relationships',
    { add: [{ from: `user:${GONE}`, relation: 'member_of', to: 'team:a' }] },
    zelda,
  );

  const herOverride = overriding(GONE, 'My cousin vouches');
  own = await api.decide(
    claim('C-1', { amount: -5, note: 'kept' }, { ...herOverride, actor: { ...herOverride.actor, phone: '555-0100' } }),
  );
  others = await api.decide(
    claim('C-2', { amount: -5, owner: GONE.toUpperCase() }, overriding('max', `Agreed with ${GONE}.`)),
  );
  await api.decide(claim('C-3', { amount: 7, note: GONE, owner: `x-${GONE}-2`.replace('zelda', 'elda') }), zelda);
  await api.decide(claim('C-3', { amount: 1 }, { checkpoint: 'before_render' }), zelda);
  await api.resource('POST', '/decisions/batch', {
    decisions: [claim('C-4', { amount: -1, note: GONE }, { action: 'create' })],
  });
  ({ approvalId: pending } = await api.decide(claim('C-5', { amount: 2000 })));
  await voteOn(api, pending, GONE, 'Between us, fine');

  const secret = { amount: -7, note: 'chemotherapy', iban: 'DE-4711' };
  await api.decide(
    claim('SECRET-9', secret, { action: 'update', previous: secret, ...overriding('max', 'For oncology') }),
  );
  await api.decide(claim('SECRET-9', { ...secret, amount: 7 }));
  await api.decide(claim('SECRET-9', secret, { checkpoint: 'before_render' }));
  await api.decide({ entity: 'claim', record: { ...secret, id: 'SECRET-9' } });
  await api.decide(claim('C-6', { amount: 1 }, { context: { claim: { id: 'SECRET-9', ...secret } } }));
  await api.resource('POST', '/decisions/batch', {
    decisions: [claim('SECRET-9', secret, { action: 'create', checkpoint: 'before_render' })],
  });
  ({ approvalId: requested } = await api.decide(claim('SECRET-9', { ...secret, amount: 5000 })));
  await voteOn(api, requested, 'bo', 'Oncology is covered');

  const rules = [{ ...CLAIMS.governance.rules[0], when: 'amount < 10' }];
  await replayOf(
    api,
    {
      files: [{ path: 'c.json', content: JSON.stringify({ ...CLAIMS, governance: { ...CLAIMS.governance, rules } }) }],
    },
    zelda,
  );
  await until(
    'the deliveries',
    async () => (await query(api.databaseUrl!, 'SELECT FROM evaluator.webhook_deliveries')).length === 2,
  );
});

const tablesWith = async (pattern: RegExp) => [
  ...new Set((await everyRow(api)).filter(({ row }) => pattern.test(row)).map(({ table }) => table)),
];

test('it is for administrators, and needs a reason and one subject', async () => {
  const status = async (body: object, options = {}) =>
    (await api.call('POST', '/api/v1/audit/erasures', body, options)).status;
  expect(await status({ actor: GONE, reason: 'x' }, { as: person('au', 'bylaw:auditor', 'bylaw:service') })).toBe(403);
  const bad = [
    { actor: GONE, reason: ' ' },
    { actor: ' ', reason: 'x' },
    { entity: 'claim', reason: 'x' },
    { actor: GONE, entity: 'claim', recordId: 'C-1', reason: 'x' },
  ];
  expect(await Promise.all(bad.map((body) => status(body)))).toEqual([400, 400, 400, 400]);
  expect(await api.resource('GET', '/audit/erasures')).toEqual([]);
});

test("a person's id and words leave every table and analytics, the counts stay, and the log verifies", async () => {
  const traces = /zelda|cousin|between us|555-0100/i;
  const [before, hashes] = [
    await figures(),
    await query(api.databaseUrl!, 'SELECT salt, fingerprint FROM evaluator.decisions WHERE id = $1', [own.id]),
  ];
  expect((await tablesWith(traces)).length).toBeGreaterThanOrEqual(13);
  expect(ofAnalytics()).toContain('zelda');

  const { code, stdout } = await audit(api, 'erase', '--actor', GONE, '--reason', `Request of ${GONE}`, '--json');
  const { pseudonym, id } = JSON.parse(stdout);
  expect(code).toBe(0);
  expect(await tablesWith(traces)).toEqual([]);
  expect(await tablesWith(new RegExp(Object.values(hashes[0]).join('|')))).toEqual([]);
  expect(await figures()).toEqual(before);
  expect(ofAnalytics()).not.toContain('zelda');
  expect(await reportOf(api)).toMatchObject({ verified: true, erased: 6 });
  expect(await api.resource('GET', '/audit/erasures')).toMatchObject([
    { id, by: 'admin', of: 'actor', reason: `Request of ${pseudonym}` },
  ]);

  expect(await api.resource('GET', `/decisions?filter[actor]=${pseudonym}&filter[overridden]=true`)).toMatchObject([
    {
      id: own.id,
      actor: { roles: ['lead'] },
      override: { reason: '[erased]' },
      record: { note: 'kept' },
      outcome: own.outcome,
    },
  ]);
  expect(await api.resource('GET', `/decisions/${others.id}`)).toMatchObject({
    override: { by: 'max', reason: `Agreed with ${pseudonym}.` },
    record: { owner: pseudonym },
  });
  expect(await api.resource('GET', '/search?q=agreed')).toHaveLength(1);
});

test('an open approval that was erased from is closed, so the person cannot vote twice', async () => {
  await expect(voteOn(api, pending, GONE, 'Again')).rejects.toThrow('is expired');
});

test("a record's values leave every table, and replays pass it over", async () => {
  const traces = /SECRET-9|chemotherapy|oncology|DE-4711/i;
  const before = await figures();
  expect((await tablesWith(traces)).length).toBeGreaterThanOrEqual(7);
  const { rows, pseudonym } = await erase({ entity: 'claim', recordId: 'SECRET-9' });
  expect(await tablesWith(traces)).toEqual([]);
  expect(rows).toMatchObject({ decisions: 5, approvals: 1 });
  expect(await figures()).toEqual(before);
  expect(ofAnalytics()).not.toContain('SECRET-9');
  expect(await reportOf(api)).toMatchObject({ verified: true });
  expect(await api.resource('GET', `/decisions?filter[recordId]=${pseudonym}&filter[overridden]=true`)).toMatchObject([
    { actor: { id: 'max' }, record: {}, findings: [{ rule: 'no-refunds', message: 'No refund for [erased].' }] },
  ]);
  expect(await api.resource('GET', `/approvals/${requested}`)).toMatchObject({
    status: 'expired',
    votes: [{ voter: 'bo' }],
  });
  const { total } = await replayOf(api, {
    files: [{ path: 'c.json', content: JSON.stringify({ ...CLAIMS, governance: undefined }) }],
  });
  expect(total).toBe(1);
});

test('an entry can be erased from twice, and so can whoever erased', async () => {
  await erase({ actor: 'max' });
  await erase({ actor: 'admin' });
  expect(await tablesWith(/"(max|admin)"|[(,](max|admin)[,)]/)).toEqual([]);
  expect(await reportOf(api)).toMatchObject({ verified: true });
  expect((await exportedLines(api)).find(({ id }) => id === others.id).replaces).toHaveLength(3);
});

test('an erasure does not launder an edit or an insertion', async () => {
  const { id } = await api.decide(claim('C-8', { amount: -1 }, overriding('eve', 'As it was')));
  const forged = id.replace(/.{4}$/, '0000');
  await query(
    api.databaseUrl!,
    `INSERT INTO evaluator.decisions SELECT made.* FROM evaluator.decisions AS real,
       json_populate_record(real, '{"id": "${forged}", "key": null}') AS made WHERE real.id = '${id}';
     UPDATE evaluator.decisions SET action = 'delete' WHERE id = '${id}'`,
  );
  await erase({ actor: 'eve' });
  expect((await reportOf(api)).faults.map((fault) => fault.id)).toEqual([id, forged]);
});
