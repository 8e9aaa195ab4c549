import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { query, runCli, startBylaw, until } from '#testing';
import { eventsOf } from './test/orders.js';

const SECRET = 'a webhook secret of thirty-two bytes or more';
const rule = { scope: 'action', trigger: 'before_commit' };
const MODEL = {
  entity: 'ticket',
  fields: { title: 'text' },
  governance: {
    rules: [
      { ...rule, id: 'tell', when: 'title is not null', outcome: 'notify', notify: ['ops'], message: '{{title}}' },
      { ...rule, id: 'ask', actions: ['delete'], outcome: 'require_approval', approval: { roles: ['ops'] } },
    ],
  },
};

test('the webhook is signed and retried, follows no redirect, and loses nothing in a restart', async () => {
  const posts: { path?: string; headers: IncomingHttpHeaders; body: string; status: number }[] = [];
  let stubborn = 307;
  const receiver = createServer(async (request, response) => {
    const body = await text(request);
    const status = body.includes('Stubborn') ? stubborn : 204;
    posts.push({ path: request.url, headers: request.headers, body, status });
    response.writeHead(status, { location: '/elsewhere' }).end();
  }).listen(0, '127.0.0.1');
  await once(receiver, 'listening');
  const url = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/hook`;
  const settings = { BYLAW_WEBHOOK_URL: url, BYLAW_WEBHOOK_SECRET: SECRET };
  const accepted = () => posts.filter(({ status }) => status === 204).map(({ body }) => JSON.parse(body).data.message);

  try {
    const api = await startBylaw(settings);
    await api.publish(MODEL);
    for (const title of ['Stubborn', 'Easy']) await api.decide({ entity: 'ticket', record: { title } });
    await until('a retry', () => posts.filter(({ status }) => status === 307).length >= 2);
    expect(accepted()).toEqual(['Easy']);
    expect((await api.call('GET', '/health/ready')).json.status).toBe('degraded');

    await api.stop();
    stubborn = 204;
    await startBylaw({ ...settings, DATABASE_URL: api.databaseUrl });
    await until('the delivery', () => accepted().includes('Stubborn'));
  } finally {
    receiver.close().closeAllConnections();
  }
  for (const { path, headers, body } of posts) {
    const signed = `${JSON.parse(body).id}.${headers['webhook-timestamp']}.${body}`;
    const signature = `v1,${createHmac('sha256', SECRET).update(signed).digest('base64')}`;
    expect([path, headers['webhook-signature']]).toEqual(['/hook', signature]);
  }
});

test('retention removes old decisions and delivered events, and spares what is still needed', async () => {
  const api = await startBylaw({ BYLAW_DECISION_RETENTION: '3600', BYLAW_IDEMPOTENCY_TTL: '1' });
  const sql = (statement: string) => query(api.databaseUrl!, statement);
  await api.publish(MODEL);
  await sql(`INSERT INTO evaluator.outbox_cursors (reader, type) VALUES ('slow', 'governance.approval.requested')`);
  await api.decide({ entity: 'ticket', action: 'delete', recordId: 'old', record: {} });
  await sql(`
    UPDATE evaluator.decisions SET created_at = created_at - interval '2 hours';
    UPDATE evaluator.approvals SET created_at = created_at - interval '2 hours', updated_at = updated_at - interval '2 hours';
    UPDATE evaluator.outbox SET time = time - interval '2 hours'`);
  await api.decide({ entity: 'ticket', recordId: 'new', record: {} });
  await api.decide({ entity: 'ticket', checkpoint: 'before_render', record: {} });

  await until('the rows to go', async () => (await sql('SELECT FROM evaluator.decisions')).length === 1);
  await until('the event to go', async () => (await eventsOf(api, 'decision.recorded')).length === 1);
  expect(await api.resource('GET', '/decisions')).toMatchObject([{ recordId: 'new' }]);
  expect(await api.resource('GET', '/approvals')).toMatchObject([{ status: 'pending' }]);
  expect(await eventsOf(api, 'approval.requested')).toHaveLength(1);
});

test('an unsigned webhook, or a retention shorter than the life of a key, stops the start', async () => {
  const env = { BYLAW_WEBHOOK_URL: 'http://127.0.0.1:1/hook', BYLAW_DECISION_RETENTION: '60' };
  const { code, stderr } = await runCli(['serve'], { env });
  expect(code).not.toBe(0);
  expect(stderr).toMatch(/BYLAW_WEBHOOK_SECRET: is required.*BYLAW_DECISION_RETENTION: must be at least/);
});
