import { randomUUID } from 'node:crypto';
import { jest } from '@jest/globals';
import { events } from '#contracts';
import {
  apiClient,
  describeWith,
  hasNeed,
  kafkaTopics,
  kcat,
  query,
  startBylaw,
  testEnvironment,
  until,
} from '#testing';
import { Cluster, healthOf } from '../../../tools/cluster/cluster.js';
import { addProject, artifactBreaches, DOCUMENT_TYPES, endedJobs, orderDocuments } from './test/cluster/documents.js';
import {
  announcementBreaches,
  logBreaches,
  publishBreaches,
  ruleBreaches,
  versionBreaches,
} from './test/cluster/invariants.js';
import { Load } from './test/cluster/load.js';
import { mainJob } from './test/cluster/main-job.js';

const MODEL_TOPIC = events.modelUpdated.type;
const DECISION_TOPIC = events.decisionRecorded.type;
/** How many answers show that a path works, or that it does not. */
const ENOUGH = 10;
/** Marks the events that the suite itself puts on Kafka. */
const FORGED = 'forged';

jest.setTimeout(400_000);

describeWith('kafka', 'separate services', () => {
  const startedAt = Date.now();
  let cluster, api, topics, load: Load;
  let evaluators;
  const jobIds: string[] = [];

  const decidedSince = (time, via = 'gateway') => load.decided.filter((one) => one.askedAt > time && one.via === via);
  const failedSince = (time, path = '') =>
    load.failed.filter((one) => one.at > time && one.via === 'gateway' && one.path.includes(path));
  const decisionsGoOn = (time, via?) => until('decisions', () => decidedSince(time, via).length >= ENOUGH);
  const refusalsCome = (time, path, status = 503) =>
    until(
      `${status} on ${path}`,
      () => failedSince(time, path).filter((one) => one.status === status).length >= ENOUGH,
    );
  const statusesOf = (programs) => Promise.all(programs.map(async ({ url }) => (await healthOf(url)).status));
  const become = (programs, status) =>
    until(`services to be ${status}`, async () => (await statusesOf(programs)).every((one) => one === status));
  /** Through one gateway a client reads its own writes, so long as the gateway and the registry run. */
  const behindSince = (time) => decidedSince(time).filter(({ version, known }) => version < known);

  /** Waits for a publish that began after `time` to be enforced by each of these, with no help from the gateway. */
  async function publishesGoOn(time, enforcers = evaluators) {
    const { version } = await until('a publish', () => load.published.find(({ askedAt }) => askedAt > time));
    for (const { url } of enforcers) {
      await until(`v${version} on ${url}`, () => decidedSince(time, url).some((one) => one.version >= version));
    }
  }

  async function kill(...programs) {
    for (const program of programs) expect(await program.stop('SIGKILL')).toBeNull();
    return Date.now();
  }

  beforeAll(async () => {
    const env = await testEnvironment({ KAFKA_BROKERS: process.env.KAFKA_BROKERS });
    cluster = await Cluster.start({ env });
    const client = ({ url }) => apiClient(url, () => cluster.settings.BYLAW_JWT_SECRET);
    api = client(cluster);
    evaluators = cluster.services.evaluator;
    topics = await kafkaTopics(cluster.settings.KAFKA_BROKERS);
    load = new Load(api, evaluators.map(client));
  });
  afterAll(async () => {
    await load?.stop('abandoned');
    await cluster?.stop('SIGKILL');
  });

  test('the main job and the version contract get the same answers as from one process', async () => {
    const single = await startBylaw();
    const expected = await mainJob(single);
    await single.stop();
    expect(await mainJob(api)).toEqual(expected);
    expect([...new Set(expected.map(({ status }) => status))].sort()).toEqual([200, 201, 400, 401, 403, 405, 409, 413]);
    const engine = process.env.BYLAW_ENGINE === 'builtin' || !hasNeed('opa') ? 'builtin' : 'opa-wasm';
    expect(expected[2].body).toContain(`"engine":"${engine}"`);
  });

  test('the registry has the evaluator test and replay a proposal, however deep its rules nest', async () => {
    const when = `${Array(40).fill('n').join(' + ')} > 40`;
    const rule = { id: 'deep', scope: 'action', trigger: 'before_commit', when, outcome: 'block' };
    const cases = [{ name: 'two', entity: 'probe', action: 'create', record: { n: 2 }, expect: { rules: ['deep'] } }];
    const files = [
      {
        path: 'm.json',
        content: JSON.stringify({ entity: 'probe', fields: { n: 'integer' }, governance: { rules: [rule] } }),
      },
      { path: 'm.test.json', content: JSON.stringify({ cases }) },
    ];
    const { id } = await api.resource('POST', '/proposals', { files });
    const checked = await until('the checks', async () => {
      const proposal = await api.resource('GET', `/proposals/${id}`);
      return proposal.status !== 'checking' && proposal;
    });
    expect(checked).toMatchObject({ status: 'open', tests: { passed: 1 }, impact: { replayed: 0 } });
  });

  test("each service checks tokens itself, and keeps its peers' routes from users", async () => {
    const [registry] = cluster.services.registry;
    const direct = apiClient(registry.url, () => cluster.settings.BYLAW_JWT_SECRET);
    expect((await direct.call('GET', '/dsl/version', undefined, { as: null })).status).toBe(401);
    expect((await direct.call('GET', '/internal/model/manifest')).status).toBe(403);
    expect((await api.call('GET', '/internal/model/manifest')).status).toBe(404);
  });

  describe('under load', () => {
    beforeAll(() => Promise.all([addProject(api), load.start()]));
    afterEach(async () => {
      await Promise.all([...cluster.brokers, ...cluster.programs].map((one) => !one.pid && one.start()));
      await cluster.healthy();
      const time = Date.now();
      await Promise.all([decisionsGoOn(time), publishesGoOn(time)]);
    });

    test('with one evaluator killed no request fails, and with both none is answered', async () => {
      const before = Date.now();
      await decisionsGoOn(before);
      const time = await kill(evaluators[0]);
      await Promise.all([decisionsGoOn(time), publishesGoOn(time, [evaluators[1]])]);
      expect([failedSince(before), behindSince(before)]).toEqual([[], []]);

      const later = await kill(evaluators[1]);
      await refusalsCome(later, 'decisions');
      expect(decidedSince(later)).toEqual([]);
      await become(cluster.services.gateway, 'degraded');
    });

    test('with the registry killed, evaluators stay ready and decide on the last version', async () => {
      const time = await kill(...cluster.services.registry);
      await Promise.all([refusalsCome(time, 'changes'), decisionsGoOn(time), become(evaluators, 'degraded')]);
      await Promise.all(evaluators.map(({ url }) => decisionsGoOn(time, url)));
      const question = { entity: 'ticket', action: 'create', record: {} };
      expect((await api.call('POST', `/api/v1/decisions?version=${load.version + 2}`, question)).status).toBe(503);
    });

    test('with the gateway killed, the services behind it go on', async () => {
      const time = await kill(...cluster.services.gateway);
      await Promise.all([refusalsCome(time, 'decisions', 0), ...evaluators.map(({ url }) => decisionsGoOn(time, url))]);
    });

    test('with analytics and one documentation replica killed, only reports fail', async () => {
      const { analytics, documentation } = cluster.services;
      jobIds.push(...(await orderDocuments(api)));
      const time = await kill(...analytics, documentation[0]);
      jobIds.push(...(await orderDocuments(api)));
      await Promise.all([decisionsGoOn(time), publishesGoOn(time), endedJobs(api, jobIds)]);
      expect((await api.call('GET', '/api/v1/analytics/noisy-rules')).status).toBe(503);
      expect(failedSince(time)).toEqual([]);
    });

    // A broker that KAFKA_BROKERS names is not the suite's to stop.
    (process.env.KAFKA_BROKERS ? test.skip : test)(
      'with Kafka killed, publishes still reach every evaluator',
      async () => {
        const time = await kill(...cluster.brokers);
        await become([...evaluators, ...cluster.services.registry], 'degraded');
        await Promise.all([decisionsGoOn(time), publishesGoOn(time)]);
        expect([failedSince(time), behindSince(time)]).toEqual([[], []]);
      },
    );

    test('with PostgreSQL crashed, nothing is answered and no service ends', async () => {
      await cluster.crashDatabase();
      const time = Date.now();
      try {
        await Promise.all([refusalsCome(time, 'decisions'), refusalsCome(time, 'changes')]);
        expect(await statusesOf([...evaluators, ...cluster.services.registry])).toEqual(['down', 'down', 'down']);
        expect([...load.decided, ...load.published].filter(({ askedAt }) => askedAt > time)).toEqual([]);
      } finally {
        await cluster.startDatabase();
      }
      await cluster.healthy();
    });

    test('duplicate, swapped, false and malformed events change no answer', async () => {
      const time = Date.now();
      const [last, before] = await api.resource('GET', `/events?filter[type]=${MODEL_TOPIC}&limit=2`);
      const future = { ...last, id: randomUUID(), data: { ...last.data, currentVersion: 1_000_000 } };
      const copies = [last, before, last, future].map((event) => ({ ...event, [FORGED]: true }));
      const malformed = [`${FORGED}, and not JSON`, { ...copies[0], id: undefined }, { ...copies[0], data: {} }];
      await topics.write(MODEL_TOPIC, [malformed[0], ...copies, ...malformed.slice(1)]);

      // Each evaluator reads every message, and the documentation replicas read it once between them.
      const texts = malformed.map((value) => (typeof value === 'string' ? value : JSON.stringify(value)));
      const readers = ['evaluator.model', 'evaluator.model', 'documentation.upkeep'];
      const expected = readers.flatMap((reader) => texts.map((text) => `${reader} ${text}`));
      const letters = await until('the dead letters', async () => {
        const all = await topics.read('bylaw.dead-letters', time);
        const found = all.filter(({ headers }) => readers.includes(headers['bylaw-subscription']));
        return found.length >= expected.length && found;
      });
      const found = letters.map(({ headers, value }) => `${headers['bylaw-subscription']} ${value}`);
      expect(found.sort()).toEqual(expected.sort());
      await Promise.all([decisionsGoOn(Date.now()), publishesGoOn(Date.now())]);
      expect([failedSince(time), behindSince(time)]).toEqual([[], []]);
    });
  });

  describe('afterwards', () => {
    const genuine = (values: string[]) =>
      values.filter((value) => !value.includes(FORGED)).map((value) => JSON.parse(value));
    const eventsOn = async (topic) => genuine((await topics.read(topic, startedAt)).map(({ value }) => value));

    beforeAll(() => load.stop());

    test('every request was answered as the contract says, or with 503', () => {
      expect(load.surprises).toEqual([]);
    });

    test('every answered publish made one version, and has its event on Kafka, in order', async () => {
      const sent = await until('the last event', async () => {
        const found = await eventsOn(MODEL_TOPIC);
        return found.some(({ data }) => data.currentVersion === load.version) && found;
      });
      expect(publishBreaches(load, await api.version(), sent)).toEqual([]);
    });

    test('every answered decision is in the log exactly once, and has its event on Kafka', async () => {
      const { text } = await api.call('GET', '/api/v1/decisions/export?filter[entity]=ticket');
      expect(logBreaches(load, genuine(text.trim().split('\n')))).toEqual([]);
      await until(
        'an event for each decision',
        async () => announcementBreaches(load, await eventsOn(DECISION_TOPIC)).length === 0,
      );
    });

    test('no evaluator went back a version', () => {
      expect(versionBreaches(load)).toEqual([]);
      for (const { url } of evaluators) {
        expect(new Set(decidedSince(0, url).map(({ version }) => version)).size).toBeGreaterThan(5);
      }
    });

    test('nothing was allowed that its version blocks, and a pinned decision had its version', () => {
      expect(ruleBreaches(load)).toEqual([]);
      const pinned = load.decided.filter(({ isPinned }) => isPinned);
      expect(new Set(pinned.map(({ allowed }) => allowed))).toEqual(new Set([true, false]));
    });

    test('no good event became a dead letter', async () => {
      const letters = await topics.read('bylaw.dead-letters', startedAt);
      expect(letters.filter(({ value }) => !value.includes(FORGED))).toEqual([]);
    });

    test('every documentation job made one artifact, and the documents come to rest on the last version', async () => {
      expect(await artifactBreaches(api, await endedJobs(api, jobIds))).toEqual([]);
      await until('the last version of each document', async () => {
        const latest = await api.resource('GET', '/artifacts?filter[latest]=true');
        return (
          latest.length === DOCUMENT_TYPES.length &&
          latest.every(({ semanticVersion }) => semanticVersion === load.version)
        );
      });
      // Were the false event believed, they would be made again and again.
      const [noted] = await query(cluster.settings.DATABASE_URL, 'SELECT semantic_version FROM documentation.model');
      expect(noted.semantic_version).toBe(load.version);
    });

    test('reports count each decision once', async () => {
      const { rows } = await api.resource('GET', '/analytics/data-quality?filter[entity]=ticket');
      expect(rows).toMatchObject([{ decisions: load.decided.length }]);
    });

    describeWith('kcat', 'an independent client', () => {
      test('reads the CloudEvents of the event log, in structured mode', async () => {
        const args = ['-C', '-e', '-J', '-t', MODEL_TOPIC, '-o', `s@${startedAt}`];
        const records = genuine((await kcat(cluster.settings.KAFKA_BROKERS, args)).trim().split('\n'));
        const logged = await api.resource('GET', `/events?filter[type]=${MODEL_TOPIC}&sort=time&limit=1000`);
        expect([...new Set(records.map(({ payload }) => payload))].map((text) => JSON.parse(text))).toEqual(logged);
        expect(logged).toHaveLength(load.version - 1);
        expect(records[0]).toMatchObject({
          key: '//core/semantic-registry',
          headers: ['content-type', 'application/cloudevents+json; charset=utf-8'],
        });
      });
    });

    test('every service stops in good order', async () => {
      const codes = await Promise.all(cluster.programs.map((program) => program.stop()));
      expect(codes).toEqual(cluster.programs.map(() => 0));
    });
  });

  test('one process sends its events to Kafka too, and still enforces a publish at once', async () => {
    const single = await startBylaw({ KAFKA_BROKERS: cluster.settings.KAFKA_BROKERS });
    await single.publish({ entity: 'alone', fields: {} });
    const { id } = await single.decide({ entity: 'alone', record: {} });
    for (const [topic, mark] of [
      [MODEL_TOPIC, '"alone"'],
      [DECISION_TOPIC, id],
    ]) {
      await until(topic, async () => (await topics.read(topic, startedAt)).some(({ value }) => value.includes(mark)));
    }
    expect((await single.stop()).code).toBe(0);
  });
});
