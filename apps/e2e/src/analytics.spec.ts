import { randomBytes } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { REPORTS } from '#contracts';
import { person, query, runCli, startBylaw, until, type Api } from '#testing';
import { replayOf } from './test/replays.js';

const settings = { BYLAW_JWT_SECRET: randomBytes(32).toString('hex'), BYLAW_ENGINE: 'builtin' };
const OWN = { entity: 'ticket', fields: { title: { type: 'text', required: true } } };

let api: Api;
const demo = (...args: string[]) => runCli(['demo', '--url', api.url, '--seconds', '0', ...args], { env: settings });
/** A report answers 503 while it catches up with the log, which takes as long as the machine needs. */
const rowsOf = (report: string, server = api) =>
  until(report, async () => {
    const { status, json } = await server.call('GET', `/api/v1/analytics/${report}`);
    return status !== 503 && json.data.attributes.rows;
  });
const everyReport = (server = api) => Promise.all(Object.keys(REPORTS).map((report) => rowsOf(report, server)));
const listed = async (log: Record<string, string>) =>
  (await api.call('GET', `/api/v1/decisions?limit=1&${new URLSearchParams(log)}`)).json.pagination.total;

beforeAll(async () => {
  api = await startBylaw(settings);
  await api.publish(OWN);
  expect(await api.resource('GET', '/analytics/recommendations')).toEqual([]);
  expect(await demo()).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Sent \d,\d{3} synthetic decisions/) });
}, 120_000);

test('after the demo, every report has something to show, in JSON and CSV', async () => {
  const index = await api.resource('GET', '/analytics');
  expect(index).toHaveLength(11);
  for (const { name, columns } of index) {
    const { length } = await rowsOf(name);
    const csv = await api.call('GET', `/api/v1/analytics/${name}`, undefined, { headers: { accept: 'text/csv' } });
    const [heading, ...lines] = csv.text.trimEnd().split('\r\n');
    expect([name, length > 0, heading, lines.length]).toEqual([name, true, columns.join(), length]);
  }
  const waits = (await rowsOf('process-bottlenecks')).filter(({ kind }) => kind === 'approval');
  expect(waits[0].completed).toBeGreaterThan(10);
});

test.each([
  ['rule-hits', 'hits'],
  ['blocked-operations', 'blocked'],
  ['exception-frequency', 'decisions'],
  ['override-hotspots', 'overrides'],
  ['form-friction', 'decisions'],
  ['data-quality', 'faulty'],
  ['shadow-rules', 'hits'],
])('each row of %s counts what PostgreSQL finds behind it', async (report, column) => {
  for (const row of await rowsOf(report)) expect([row.log, await listed(row.log)]).toEqual([row.log, row[column]]);
});

test('the other rows lead to their decisions too', async () => {
  for (const { log, rule, hitsAfter, decisionsAfter } of await rowsOf('version-comparison')) {
    expect(await listed(log)).toBe(rule === null ? decisionsAfter : hitsAfter);
  }
  const { log, completed } = (await rowsOf('process-bottlenecks')).find(({ name }) => name === 'approved');
  expect(await listed(log)).toBe(completed);
});

test('a report includes the decision just made, and a name stays text in CSV', async () => {
  await api.decide({ entity: 'ticket', form: '=HYPERLINK("x")', record: {} });
  const { text } = await api.call('GET', '/api/v1/analytics/form-friction?format=csv&filter[entity]=ticket');
  expect(text.split('\r\n')[1]).toBe(`ticket,"'=HYPERLINK(""x"")",1,1,0,0,0,1,ticket.title.required`);
});

test('every report is found by its title, and can be sorted by each column and paged', async () => {
  for (const { name, title, columns } of await api.resource('GET', '/analytics')) {
    const { report, rows } = await api.resource('GET', `/analytics/${title}?sort=${columns}&filter[since]=2020-01-01`);
    expect([report, rows.length]).toEqual([name, (await rowsOf(name)).length]);
  }
  const hits = (await rowsOf('rule-hits')).map((row) => row.hits).sort((a, b) => a - b);
  const page = (number: number) => api.resource('GET', `/analytics/ruleHits?sort=hits&limit=2&page=${number}`);
  expect((await page(2)).rows.map((row) => row.hits)).toEqual(hits.slice(2, 4));
  expect(await page(99)).toMatchObject({ rows: [], totalRows: hits.length });
});

test('what is asked wrongly is refused by name', async () => {
  const answer = (path: string, as?) => api.call('GET', `/api/v1/analytics/${path}`, undefined, { as });
  expect((await answer('rule-hts')).json.error.message).toContain('rule-hits');
  expect((await answer('rules')).status).toBe(404);
  expect((await answer('drift?sort=hits')).json.error.message).toContain('Choose from: entity, field');
  expect((await answer('drift?filter[since]=yesterday')).status).toBe(400);
  expect((await answer('drift', person('ann', 'bylaw:author'))).status).toBe(403);
  expect((await answer('export', person('ann', 'bylaw:auditor'))).bytes.subarray(0, 4).toString()).toBe('PAR1');
});

test('the figures outlast repeated events, a rebuild, a second replica, a crash and the loss of the file', async () => {
  const figures = await everyReport();
  const again =
    'INSERT INTO evaluator.outbox (id, type, time, event, subjects) SELECT id, type, time, event, subjects FROM evaluator.outbox';
  await query(api.databaseUrl, `${again} ORDER BY position DESC`);
  expect(await everyReport()).toEqual(figures);

  const shared = { ...settings, DATABASE_URL: api.databaseUrl, BYLAW_DATA_DIR: api.dataDir };
  const replica = await startBylaw(shared);
  expect(await everyReport(replica)).toEqual(figures);
  expect(readdirSync(join(api.dataDir, 'analytics'))).toEqual(['0', '1']);
  await replica.stop();

  expect((await api.call('DELETE', '/api/v1/analytics/mirror')).status).toBe(204);
  expect(await everyReport()).toEqual(figures);
  await api.call('DELETE', '/api/v1/analytics/mirror');
  await api.stop('SIGKILL');
  api = await startBylaw(shared);
  expect(await everyReport()).toEqual(figures);
  rmSync(join(api.dataDir, 'analytics'), { recursive: true });
  expect(await everyReport()).toEqual(figures);
}, 120_000);

test('each recommendation can be replayed and published as it is, and is then gone', async () => {
  const advice = () => api.resource('GET', '/analytics/recommendations');
  const all = await advice();
  expect(all.map(({ id }) => id)).toEqual([
    'soften:demo-over-budget',
    'review:demo-sanctioned-vendor',
    'promote:demo-quote-needed',
  ]);
  const [soften, review, promote] = all;
  expect(await listed(soften.log)).toBe(soften.evidence.count);

  const replay = ({ files }) => replayOf(api, { files, entity: 'demo_order' });
  const { wouldBlock } = (await rowsOf('shadow-rules')).find(({ rule }) => rule === promote.rule);
  expect(await replay(promote)).toMatchObject({ newlyBlocked: wouldBlock, newlyAllowed: 0, undecidable: 0 });
  expect(await replay(review)).toMatchObject({ replayed: review.evidence.sample, changed: 0, undecidable: 0 });

  expect((await api.publish({ files: soften.files })).changedPolicies).toEqual([soften.rule]);
  expect((await advice()).map(({ kind }) => kind)).toEqual(['review', 'promote']);
});

test("the demo repeats itself for a seed, and leaves the user's model alone", async () => {
  const run = async () => JSON.parse((await demo('--count', '200', '--seed', '7', '--json')).stdout);
  const [first, second] = [await run(), await run()];
  const hitsUnder = async ({ versions }) =>
    (await rowsOf(`rule-hits?filter[version]=${versions[1]}`)).map(({ rule, hits }) => [rule, hits]);
  expect(await hitsUnder(second)).toEqual(await hitsUnder(first));

  expect((await demo('--remove')).code).toBe(0);
  await api.publish({ ...OWN, entity: 'demo_order' });
  const model = await api.resource('GET', '/concepts');
  expect(model.map(({ name }) => name)).toEqual(['demo_order', 'ticket']);
  for (const args of [[], ['--remove']]) {
    expect(await demo(...args)).toMatchObject({ code: 1, stderr: expect.stringContaining('will not touch') });
  }
  expect(await api.resource('GET', '/concepts')).toEqual(model);
}, 120_000);

const moduleOf = (source: string) => `data:text/javascript,${encodeURIComponent(source)}`;
const HIDE_DUCKDB = moduleOf(
  `export const resolve = (name, context, next) => next(name.replace('@duckdb', '@absent'), context)`,
);
const WITHOUT_DUCKDB = moduleOf(`import { register } from 'node:module'; register(${JSON.stringify(HIDE_DUCKDB)})`);

test.each([
  ['turned off', { BYLAW_ANALYTICS: 'off' }, 'Analytics is turned off', false],
  ['without DuckDB', { NODE_OPTIONS: `--import=${WITHOUT_DUCKDB}` }, 'DuckDB cannot be loaded', true],
])('%s, it says so, and decisions go on', async (_, env, reason, isFault) => {
  const plain = await startBylaw({ ...settings, ...env, DATABASE_URL: api.databaseUrl });
  const { status, json } = await plain.call('GET', '/api/v1/analytics/drift');
  expect([status, json.error.message]).toEqual([503, expect.stringContaining(reason)]);
  expect((await plain.decide({ entity: 'ticket', record: { title: 'A' } })).allowed).toBe(true);
  expect((await plain.stop()).stderr.includes('A request failed')).toBe(isFault);
});

test('what retention removes from the log leaves the reports too', async () => {
  const brief = { BYLAW_DECISION_RETENTION: '1', BYLAW_IDEMPOTENCY_TTL: '1' };
  expect(await rowsOf('data-quality')).toHaveLength(3);
  await startBylaw({ ...settings, ...brief, DATABASE_URL: api.databaseUrl });
  await until('the reports to empty', async () => (await rowsOf('data-quality')).length === 0);
});
