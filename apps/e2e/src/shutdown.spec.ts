import { once } from 'node:events';
import { connect } from 'node:net';
import pg from 'pg';
import { exampleFile, query, startBylaw, until, type Api } from '#testing';
import { NO_RATE_LIMIT, startLoad } from './test/load.js';

const isReady = async (api: Api) => (await api.call('GET', '/health/ready')).ok;
const isListening = (api: Api) =>
  api.call('GET', '/health/live').then(
    () => true,
    () => false,
  );

test('under load it stops being ready, serves on, and answers every request that it has taken', async () => {
  const api = await startBylaw({ ...NO_RATE_LIMIT, BYLAW_SHUTDOWN_DELAY: '15' });
  await api.publish(exampleFile('purchasing.yaml'));
  const load = startLoad(api);
  await until('some decisions', () => load.answered.length > 50);
  const blocker = new pg.Client(api.databaseUrl);
  await blocker.connect();

  const ended = api.stop();
  await until('readiness to fail', async () => !(await isReady(api)));
  const whenUnready = load.answered.length;
  expect((await api.call('GET', '/health/live')).headers.get('connection')).toBe('close');
  await until('more decisions', () => load.answered.length > whenUnready + 8);

  // While the log is locked, each client has a decision that waits for its commit.
  await blocker.query('BEGIN; LOCK TABLE evaluator.decisions');
  await until('the port to close', async () => !(await isListening(api)));
  const whenClosed = load.answered.length;
  await blocker.end();

  expect((await ended).code).toBe(0);
  await load.ended;
  expect(load.answered.length).toBe(whenClosed + 8);
  expect(load.failures).toMatchObject(Array(8).fill({ cause: { code: 'ECONNREFUSED' } }));
  const logged = await query(api.databaseUrl, 'SELECT id FROM evaluator.decisions');
  expect(logged.map(({ id }) => id).sort()).toEqual(load.answered.sort());
});

test('a request that never ends is cut off at the deadline', async () => {
  const api = await startBylaw({ BYLAW_SHUTDOWN_TIMEOUT: '0.2' });
  const socket = connect(Number(new URL(api.url).port), '127.0.0.1').on('error', () => undefined);
  const headers = [`authorization: Bearer ${api.token()}`, 'content-type: application/json', 'content-length: 9'];
  socket.write(['POST /dsl/define HTTP/1.1', 'host: bylaw', 'expect: 100-continue', ...headers, '', ''].join('\r\n'));
  await once(socket, 'data');
  expect(await api.stop()).toMatchObject({ code: 0, stderr: expect.stringContaining('are cut off') });
});
