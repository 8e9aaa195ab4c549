import { randomBytes } from 'node:crypto';
import { createDatabase, exampleFile, freePort, query, runCli, startBylaw, until, type Api } from '#testing';
import { ACCOUNT, orderUpdate } from './test/orders.js';
import { logOf, scrape, startCollector, traceHeaders } from './test/telemetry.js';

const newTraceId = () => randomBytes(16).toString('hex');

let collector: Awaited<ReturnType<typeof startCollector>>;
let api: Api;
let metricsPort: number;

beforeAll(async () => {
  [collector, metricsPort] = [await startCollector(), await freePort()];
  api = await startBylaw({ ...collector.settings, BYLAW_METRICS_PORT: `${metricsPort}`, BYLAW_ACCESS_LOG: 'true' });
  await api.publish(exampleFile('purchasing.yaml'));
});

test('metrics count each decision once, and time requests by route', async () => {
  const { engine } = await api.decide(orderUpdate('M-1', {}, {}), { key: 'once' });
  await api.decide(orderUpdate('M-1', {}, {}), { key: 'once' });
  const decisions = [orderUpdate('M-2', {}, {}), orderUpdate('M-3', {}, { total: 'much' })];
  await api.resource('POST', '/decisions/batch', { decisions });
  await api.call('GET', '/api/v1/concepts/chosen-by-a-caller');

  const samples = await scrape(metricsPort);
  expect(samples).toMatchObject({
    [`bylaw_decisions_total{outcome="allow",checkpoint="before_commit",engine="${engine}"}`]: 2,
    [`bylaw_decisions_total{outcome="block",checkpoint="before_commit",engine="${engine}"}`]: 1,
    'bylaw_http_request_duration_seconds_count{method="POST",route="/api/v1/decisions",status="200"}': 2,
    'bylaw_health{check="evaluator.database"}': 1,
    bylaw_published_version: 2,
    bylaw_model_version: 2,
    bylaw_model_version_lag: 0,
    bylaw_audit_queue_length: 0,
  });
  expect(Object.keys(samples).join()).not.toContain('chosen-by-a-caller');
});

test("a reader's backlog counts only the events that it reads", async () => {
  const readers = `('all', NULL, 0), ('other', 'no.such.type', 0), ('done', NULL, 1)`;
  await query(api.databaseUrl, `INSERT INTO registry.outbox_cursors VALUES ${readers}`);
  const samples = await scrape(metricsPort);
  const backlogs = (metric) =>
    ['all', 'other', 'done'].map((reader) => samples[`${metric}{outbox="registry",reader="${reader}"}`]);
  expect(backlogs('bylaw_outbox_backlog')).toEqual([1, 0, 0]);
  expect(backlogs('bylaw_outbox_backlog_age_seconds').map(Math.sign)).toEqual([1, 0, 0]);
});

test('decisions that share a commit keep their own traces', async () => {
  const ids = Array.from({ length: 20 }, newTraceId);
  await Promise.all(ids.map((id) => api.decide(orderUpdate(id, {}, {}), { headers: traceHeaders(id) })));
  const events = await api.resource('GET', '/events?filter[type]=governance.decision.recorded&limit=20');
  expect(events.map(({ data }) => data.recordId).sort()).toEqual(ids.sort());
  for (const { traceparent, data } of events) expect(traceparent).toContain(data.recordId);
  await until('the spans', () =>
    collector.paths(ids[0]).includes('bylaw: POST /api/v1/decisions > bylaw: store decision'),
  );
});

test('a trace that is not sampled is passed on as it is, and makes no span', async () => {
  const [unsampled, sampled] = [newTraceId(), newTraceId()];
  const headers = { traceparent: `00-${unsampled}-00f067aa0ba902b7-00`, tracestate: 'acme=1' };
  await api.decide(orderUpdate('U-1', {}, {}), { headers });
  const latest = '/events?filter[type]=governance.decision.recorded&limit=1';
  expect(await api.resource('GET', latest, undefined, { headers: traceHeaders(sampled) })).toMatchObject([
    { traceparent: expect.stringMatching(`^00-${unsampled}-[0-9a-f]{16}-00$`), tracestate: 'acme=1' },
  ]);
  await until('a later span', () => collector.paths(sampled).length > 0);
  expect(collector.paths(unsampled)).toEqual([]);
});

test('the access log joins a request to its trace, and neither holds a token or a value', async () => {
  const [traceId, as] = [newTraceId(), api.token()];
  const headers = { ...traceHeaders(traceId), 'x-request-id': 'r-1' };
  await api.call('GET', '/health/ready');
  await api.call('GET', `/api/v1/decisions?filter[recordId]=${ACCOUNT}`, undefined, { as, headers });
  const line = await until('the line', () => logOf(api.output()).find(({ requestId }) => requestId === 'r-1'));
  expect(line).toMatchObject({ level: 'info', traceId, client: 'admin', path: '/api/v1/decisions', status: 200 });
  await until('the span', () => collector.spans.some(({ attributes }) => attributes['bylaw.request_id'] === 'r-1'));
  const told = JSON.stringify([logOf(api.output()), collector.spans]);
  for (const untold of [ACCOUNT, as, '/health/']) expect(told).not.toContain(untold);
});

test('a reading that fails is left out, and the others stay', async () => {
  await query(api.databaseUrl, 'ALTER TABLE registry.versions RENAME TO hidden');
  const samples = await scrape(metricsPort);
  expect(samples).not.toHaveProperty('bylaw_published_version');
  expect(samples).toMatchObject({ bylaw_model_version: 2 });
});

test('spans go as protobuf unless told otherwise, and the last are sent at shutdown', async () => {
  const { endpoint, exports } = await startCollector();
  const traced = await startBylaw({
    OTEL_EXPORTER_OTLP_ENDPOINT: endpoint,
    OTEL_EXPORTER_OTLP_HEADERS: 'x-tenant=acme',
    OTEL_SERVICE_NAME: 'rules-of-acme',
    OTEL_BSP_SCHEDULE_DELAY: '600000',
  });
  await traced.version();
  await traced.stop();
  expect(exports).toMatchObject([
    { url: '/v1/traces', headers: { 'content-type': 'application/x-protobuf', 'x-tenant': 'acme' } },
  ]);
  expect(`${exports[0].bytes}`).toMatch(/rules-of-acme[^]*GET \/dsl\/version/);
});

test('what is off loads no library and logs no request', async () => {
  const listLoaded = `import { createRequire } from 'node:module';
    process.on('exit', () => console.log(Object.keys(createRequire('/').cache).join()));`;
  const plain = await startBylaw({ NODE_OPTIONS: `--import=data:text/javascript,${encodeURIComponent(listLoaded)}` });
  await plain.publish({ entity: 'site', fields: {} }, { headers: traceHeaders(newTraceId()) });
  expect((await plain.resource('GET', '/events'))[0]).not.toHaveProperty('traceparent');
  const { stdout, stderr } = await plain.stop();
  expect(stdout).toContain('node_modules/fastify/');
  expect(stdout).not.toMatch(/@opentelemetry|prom-client/);
  expect(stderr).not.toContain('Answered a request');
});

test.each([
  [
    'a metrics port that is taken',
    () => ({ BYLAW_METRICS_PORT: `${metricsPort}` }),
    'BYLAW_METRICS_PORT cannot be opened',
    1,
  ],
  [
    'gRPC',
    () => ({ ...collector.settings, OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc' }),
    'must be http/protobuf or http/json',
    2,
  ],
])('%s stops the start', async (_, settings, reason, code) => {
  const env = { ...settings(), PORT: '0', BYLAW_ENGINE: 'builtin', DATABASE_URL: (await createDatabase()).url };
  expect(await runCli(['serve'], { env })).toMatchObject({ code, stderr: expect.stringContaining(reason) });
});
