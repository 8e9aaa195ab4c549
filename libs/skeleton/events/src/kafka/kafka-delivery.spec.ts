import { randomBytes, randomUUID } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { Refusal } from '#contracts';
import { Database } from '#skeleton/database';
import { createLogger, Health, noMetrics, readSettings, systemClock, timeOrderedIds } from '#skeleton/runtime';
import { createDatabase, describeWith, kafkaTopics, kcat, scratchFolder, startProcess, until } from '#testing';
import { EventDelivery, Outbox, outboxMigration } from '../index.js';
import { createKafka } from './client.js';
import { PASSWORD, startSecureBroker } from './test/secure-broker.js';

const logger = createLogger('test', 'silent');
const kindOf = (type) => ({ type, source: '//test', service: 'registry', summary: '', data: z.unknown() });
const eventOf = ({ type }, data) => ({ specversion: '1.0', id: randomUUID(), source: '//test', type, data });
const upTo = (count) => Array.from({ length: count }, (_, n) => n);

describeWith('secureKafka', 'events on Kafka', () => {
  let broker, server, client, issuer, outsider, admin, database;
  let running = [];

  async function start(env, outboxes, subscription?) {
    const health = new Health();
    const settings = readSettings({ KAFKA_BROKERS: broker.address, ...env });
    const delivery = new EventDelivery({ name: 'test', settings, outboxes, health, logger, metrics: noMetrics });
    if (subscription) delivery.subscribe(subscription);
    running.push(delivery);
    await delivery.start();
    const checks = async () => (await health.report()).checks;
    const settled = (status) =>
      until(`Kafka to be ${status}`, async () =>
        Object.values(await checks()).every((check) => check.status === status && !/starting/.test(check.detail ?? '')),
      );
    return { health, checks, settled, stop: () => delivery.stop() };
  }

  async function producer(env = {}) {
    const outbox = new Outbox(database, systemClock, timeOrderedIds);
    const publish = (kind, ...all) => outbox.publish(kind, ...all.map((data) => ({ data })));
    return { ...(await start(env, new Map([['registry', outbox]]))), outbox, publish };
  }

  async function consumer(kind, delivery, inspect: (data: unknown) => void = () => undefined) {
    const heard = [];
    const handle = async (events) => {
      for (const { data } of events) inspect(data);
      heard.push(...events.map(({ data }) => data));
    };
    const replica = await start({}, new Map(), { name: kind.type, kind, delivery, handle });
    await replica.settled('up');
    return { ...replica, heard, hears: (data) => until(`event ${data}`, () => heard.includes(data)) };
  }

  const deadLetters = async ({ type }) =>
    (await outsider.read('bylaw.dead-letters')).filter(({ headers }) => headers['bylaw-topic'] === type);
  const groupsOf = async ({ type }) =>
    (await admin.listGroups()).groups.map(({ groupId }) => groupId).filter((id) => id.startsWith(`bylaw.${type}`));

  beforeAll(async () => {
    ({ broker, server, client, issuer } = await startSecureBroker());
    outsider = await kafkaTopics(broker.address);
    admin = (await createKafka('test', readSettings({ KAFKA_BROKERS: broker.address }), logger)).admin();
    const { url } = await createDatabase();
    const migrations = [outboxMigration('registry')];
    database = await Database.connect({ url, schema: 'registry', migrations, poolSize: 10, logger });
    await admin.connect();
  }, 300_000);
  afterEach(async () => {
    await Promise.all(running.map((delivery) => delivery.stop()));
    running = [];
  });
  afterAll(async () => {
    await Promise.all([admin?.disconnect(), database?.close()]);
    await broker?.stop('SIGKILL');
    issuer?.close();
  });

  test('two relays send each event once and in order, and every replica hears them in a group that it takes away', async () => {
    const kind = kindOf('ordered');
    const listeners = await Promise.all([consumer(kind, 'every-replica'), consumer(kind, 'every-replica')]);
    const relays = [await producer(), await producer()];
    for (const n of upTo(40)) await relays[n % 2].publish(kind, n);
    await Promise.all(listeners.map(({ hears }) => hears(39)));
    expect(listeners.map(({ heard }) => heard)).toEqual([upTo(40), upTo(40)]);
    expect((await admin.fetchTopicMetadata({ topics: [kind.type] })).topics[0].partitions).toHaveLength(3);

    const groups = await groupsOf(kind);
    expect(groups).toHaveLength(2);
    // A group without offsets is one that the broker forgets, should its replica be killed.
    for (const groupId of groups) expect(await admin.fetchOffsets({ groupId })).toEqual([]);
    await Promise.all(listeners.map(({ stop }) => stop()));
    expect(await groupsOf(kind)).toEqual([]);
  });

  test('shared replicas divide the events, and miss none that came while they were stopped', async () => {
    const kind = kindOf('divided');
    const workers = await Promise.all([consumer(kind, 'shared'), consumer(kind, 'shared')]);
    await until('both to have their partitions', async () => {
      const [{ state, members }] = (await admin.describeGroups(await groupsOf(kind))).groups;
      return state === 'Stable' && members.length === 2;
    });
    const { outbox, publish } = await producer();
    await outbox.publish(kind, ...upTo(60).map((n) => ({ data: n, subject: `s-${n}` })));
    const all = () => workers.flatMap(({ heard }) => heard).sort((a, b) => a - b);
    await until('sixty events', () => all().length >= 60);
    await Promise.all(workers.map(({ stop }) => stop()));
    expect(all()).toEqual(upTo(60));
    for (const { heard } of workers) expect(heard).not.toEqual([]);

    await publish(kind, 60);
    const next = await consumer(kind, 'shared');
    await next.hears(60);
    expect(next.heard).toEqual([60]);
  });

  test('a malformed or poisonous event becomes a dead letter, and its neighbours are handled', async () => {
    const kind = kindOf('poisoned');
    const worker = await consumer(kind, 'shared', (data) => {
      if (data === 'poison') throw new Error('It cannot be digested.');
    });
    const poison = eventOf(kind, 'poison');
    await outsider.write(kind.type, [eventOf(kind, 1), '{"half', eventOf(kind, 2), poison, eventOf(kind, 3)]);
    await worker.hears(3);
    expect(worker.heard).toEqual([1, 2, 3]);
    expect(await deadLetters(kind)).toMatchObject([
      { value: '{"half', headers: { 'bylaw-offset': '1', 'bylaw-reason': expect.stringMatching(/not valid JSON/) } },
      { value: JSON.stringify(poison), headers: { 'bylaw-offset': '3', 'bylaw-reason': 'It cannot be digested.' } },
    ]);
  });

  describeWith('kcat', 'from another client', () => {
    const CODECS = ['none', 'gzip', 'snappy', 'lz4', 'zstd'];
    /** Several blocks of any codec, and far smaller once compressed. */
    const longText = (mark) => `${mark} `.repeat(60_000);

    test('an event is read in binary mode, in each codec, from a topic that keeps what producers send', async () => {
      const kind = kindOf('foreign');
      const worker = await consumer(kind, 'shared');
      for (const codec of CODECS) {
        const { data, ...attributes } = eventOf(kind, longText(codec));
        const headers = Object.entries(attributes).flatMap(([name, text]) => ['-H', `ce_${name}=${text}`]);
        await kcat(broker.address, ['-P', '-t', kind.type, '-z', codec, ...headers], `${JSON.stringify(data)}\n`);
        await worker.hears(data);
      }
      const topic = { type: 2, name: kind.type, configNames: ['compression.type'] };
      const { resources } = await admin.describeConfigs({ resources: [topic], includeSynonyms: false });
      expect(resources[0].configEntries).toMatchObject([{ configValue: 'producer' }]);
    });

    test.each(CODECS)('what is sent with KAFKA_COMPRESSION=%s is read there', async (codec) => {
      const topic = `sent-as-${codec}`;
      await admin.createTopics({ topics: [{ topic, numPartitions: 1 }] });
      const { publish } = await producer({ KAFKA_COMPRESSION: codec });
      await publish(kindOf(topic), longText(codec));
      const { stdout, stderr } = await startProcess('kcat', [
        '-b',
        broker.address,
        '-C',
        '-c1',
        '-t',
        topic,
        '-d',
        'fetch',
      ]).ended;
      expect(JSON.parse(stdout).data).toBe(longText(codec));
      expect(stderr).toMatch(new RegExp(`Enqueue 1 message.*, ${codec === 'none' ? 'uncompressed' : codec}\\)`));
    });

    // The broker compresses them anew with the Java client's own code, which frames them otherwise than kcat does.
    test.each(['snappy', 'lz4', 'zstd'])('a topic with compression.type=%s is read', async (value) => {
      const kind = kindOf(`stored-as-${value}`);
      await admin.createTopics({
        topics: [{ topic: kind.type, numPartitions: 1, configEntries: [{ name: 'compression.type', value }] }],
      });
      const worker = await consumer(kind, 'shared');
      await outsider.write(kind.type, [eventOf(kind, longText(value)), eventOf(kind, 2)]);
      await worker.hears(2);
      expect(worker.heard).toEqual([longText(value), 2]);
    });
  });

  test.each([
    ['the database', Object.assign(new Error('the database system is starting up'), { code: '57P03' }), false],
    ['a peer', new Refusal('UNAVAILABLE', 'The registry service does not answer.'), false],
    ['anything vital', new Error('password authentication failed'), true],
  ])('an outage of %s is waited out, and shows in health', async (what, error, isVital) => {
    const kind = kindOf(`outage-of-${what.replace(' ', '-')}`);
    let failures = 0;
    const fail = () => {
      if (failures < 5) throw error;
      return undefined;
    };
    const worker = await consumer(kind, 'shared', () => {
      failures++;
      fail();
    });
    if (isVital) worker.health.watch('database', { vital: true, probe: fail });
    await outsider.write(kind.type, [eventOf(kind, 1)]);
    await until('health to tell', async () => (await worker.checks())[`kafka.${kind.type}`].detail === error.message);
    await worker.hears(1);
    expect(await deadLetters(kind)).toEqual([]);
  });

  test('an event that is too large for the broker is reported, and holds up no other', async () => {
    const kind = kindOf('large');
    const worker = await consumer(kind, 'shared');
    const { outbox, publish } = await producer();
    const noise = (bytes) => randomBytes(bytes).toString('base64');
    const fitting = upTo(4).map(() => noise(400_000));
    await publish(kind, 1, noise(1_500_000), ...fitting, 2);
    await worker.hears(2);
    expect(worker.heard).toEqual([1, ...fitting, 2]);
    const [{ headers }, ...others] = await deadLetters(kind);
    expect([headers['bylaw-reason'], others]).toEqual(['It is larger than the topic allows.', []]);
    const { items } = await outbox.search({ id: headers['bylaw-event-id'], newestFirst: true, offset: 0, limit: 1 });
    expect(items[0].data).toHaveLength(2_000_000);
  });

  describe('with TLS and SASL', () => {
    const tls = () => ({ KAFKA_BROKERS: broker.addresses.SSL, KAFKA_TLS: 'true', KAFKA_TLS_CA_FILE: server.cert });
    const mutual = () => ({ ...tls(), KAFKA_TLS_CERT_FILE: client.cert, KAFKA_TLS_KEY_FILE: client.key });
    const sasl = (mechanism, password = PASSWORD) => ({
      ...tls(),
      KAFKA_BROKERS: broker.addresses.SASL_SSL,
      KAFKA_SASL_MECHANISM: mechanism,
      KAFKA_SASL_USERNAME: 'bylaw',
      KAFKA_SASL_PASSWORD: password,
    });

    const oauth = (secret?) => ({
      ...sasl('oauthbearer', secret),
      KAFKA_OAUTH_TOKEN_URL: issuer.tokenUrl,
      KAFKA_OAUTH_SCOPE: 'events',
      KAFKA_OAUTH_EXTENSIONS: 'logicalCluster=lkc-1',
    });
    const tokenFile = async (audience) => {
      const file = join(scratchFolder(), 'token');
      writeFileSync(file, `${await issuer.sign(audience)}\n`);
      return { ...sasl('oauthbearer', ''), KAFKA_SASL_USERNAME: '', KAFKA_OAUTH_TOKEN_FILE: file };
    };

    test('connections share a token from the provider', async () => {
      const before = issuer.granted();
      await (await producer(oauth())).settled('up');
      expect(issuer.granted() - before).toBe(1);
    });

    test.each([
      ["a client's certificate", mutual],
      ['PLAIN', () => sasl('plain')],
      ['SCRAM-SHA-256', () => sasl('scram-sha-256')],
      ['SCRAM-SHA-512', () => sasl('scram-sha-512')],
      ['OAuth client credentials', oauth],
      ['a token in a file', () => tokenFile('kafka')],
    ])('events get through by %s', async (name, settings) => {
      const kind = kindOf('governance.semantic-model.updated');
      const { publish, settled } = await producer(await settings());
      await publish(kind, name);
      await settled('up');
      await until(name, async () => (await outsider.read(kind.type)).some(({ value }) => value.includes(name)));
    });

    test.each([
      ['a wrong password', () => sasl('scram-sha-512', 'wrong'), /authentication failed/i],
      ['a wrong client secret', () => oauth('wrong'), /answered 401 and no token: invalid_client/],
      ['a token for something else', () => tokenFile('mail'), /OAUTHBEARER authentication failed.*invalid_token/],
      ['a broker that is not trusted', () => ({ ...mutual(), KAFKA_TLS_CA_FILE: client.cert }), /self.signed/],
      ["no client's certificate", tls, /certificate|Connection error|Closed connection/],
    ])('health names %s', async (_, settings, reason) => {
      const { checks } = await producer(await settings());
      const detail = async () => (await checks()).kafka.detail;
      await until('the first attempt', async () => (await detail()) !== 'It is starting.');
      expect(await detail()).toMatch(reason);
    });

    test('a file that is missing stops the start', async () => {
      await expect(producer({ ...tls(), KAFKA_TLS_CA_FILE: '/none.pem' })).rejects.toThrow(/^KAFKA_TLS_CA_FILE cannot/);
    });
  });

  test('a broker that is down stops no start, and after its return nothing is missing', async () => {
    const kind = kindOf('interrupted');
    const [listener, worker] = await Promise.all([consumer(kind, 'every-replica'), consumer(kind, 'shared')]);
    await outsider.write(kind.type, [eventOf(kind, 0)]);
    await listener.hears(0);
    await broker.stop();
    const { publish, health } = await producer();
    await publish(kind, 1, 2);
    await Promise.all([listener.settled('down'), worker.settled('down')]);
    expect((await health.report()).status).toBe('degraded');

    await broker.start();
    await Promise.all([listener.hears(2), worker.hears(2), listener.settled('up'), worker.settled('up')]);
    expect(listener.heard).toEqual([0, 1, 2]);
    expect([...new Set(worker.heard)].sort()).toEqual([0, 1, 2]);
  });
});
