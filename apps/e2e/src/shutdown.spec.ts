import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { json } from 'node:stream/consumers';
import { exampleFile, query, startBylaw, until, type Api } from '#testing';
import { NO_RATE_LIMIT, startLoad } from './test/load.js';
import { orderUpdate } from './test/orders.js';

const isReady = async (api: Api) => (await api.call('GET', '/health/ready')).ok;
const isListening = (api: Api) =>
  api.call('GET', '/health/live').then(
    () => true,
    () => false,
  );

/** A decision that the server has taken, and whose body is sent when the result is called. */
async function beginDecision(api: Api) {
  const headers = {
    authorization: `Bearer ${api.token()}`,
    'content-type': 'application/json',
    'x-idempotency-key': randomUUID(),
    expect: '100-continue',
  };
  const sent = request(`${api.url}/api/v1/decisions`, { method: 'POST', headers });
  await once(sent, 'continue');
  return async () => {
    const [answer] = await once(sent.end(JSON.stringify(orderUpdate(randomUUID(), {}, {}))), 'response');
    return (await json(answer)).data.id;
  };
}

test('under load it stops being ready, serves on, and answers every request that it has taken', async () => {
  const api = await startBylaw({ ...NO_RATE_LIMIT, BYLAW_SHUTDOWN_DELAY: '10' });
  await api.publish(exampleFile('purchasing.yaml'));
  const begun = [await beginDecision(api), await beginDecision(api)];
  const load = startLoad(api);
  await until('some decisions', () => load.answered.length > 50);

  const ended = api.stop();
  await until('readiness to fail', async () => !(await isReady(api)));
  const whenUnready = load.answered.length;
  expect((await api.call('GET', '/health/live')).headers.get('connection')).toBe('close');
  await until('more decisions', () => load.answered.length > whenUnready + 8);
  await load.stop();
  expect(load.failures).toEqual([]);

  await until('the port to close', async () => !(await isListening(api)));
  const late = await Promise.all(begun.map((finish) => finish()));
  expect((await ended).code).toBe(0);
  const logged = await query(api.databaseUrl, 'SELECT id FROM evaluator.decisions');
  expect(logged.map(({ id }) => id).sort()).toEqual([...load.answered, ...late].sort());
});

test('a request that never ends is cut off at the deadline', async () => {
  const api = await startBylaw({ BYLAW_SHUTDOWN_TIMEOUT: '0.2' });
  const socket = connect(Number(new URL(api.url).port), '127.0.0.1').on('error', () => undefined);
  const headers = [`authorization: Bearer ${api.token()}`, 'content-type: application/json', 'content-length: 9'];
  socket.write(['POST /dsl/define HTTP/1.1', 'host: bylaw', 'expect: 100-continue', ...headers, '', ''].join('\r\n'));
  await once(socket, 'data');
  expect(await api.stop()).toMatchObject({ code: 0, stderr: expect.stringContaining('are cut off') });
});
