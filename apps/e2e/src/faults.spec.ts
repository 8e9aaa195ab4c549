// The cluster under load, through random faults. `npm test` runs a few; `npm run test:faults` as many as it is told.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { events } from '#contracts';
import { apiClient, describeWith, kafkaTopics, query, scratchFolder, testEnvironment, until } from '#testing';
import { Cluster } from '../../../tools/cluster/cluster.js';
import { audit, exportedLines } from './test/audit.js';
import { addProject, artifactBreaches, DOCUMENT_TYPES, endedJobs } from './test/cluster/documents.js';
import {
  announcementBreaches,
  deadlineBreaches,
  logBreaches,
  publishBreaches,
  ruleBreaches,
  versionBreaches,
  type Absence,
} from './test/cluster/invariants.js';
import { Load } from './test/cluster/load.js';
import { faultKindsOf, type FaultKind } from './test/faults/catalogue.js';
import { Random } from './test/faults/random.js';

const COUNT = Number(process.env.FAULT_COUNT ?? 4);
const SEED = process.env.FAULT_SEED ?? 'ci';
/** A decision's deadline is a promise about a machine that is not starved, which `npm test` cannot count on. */
const IS_TIMED = process.env.FAULT_COUNT !== undefined;
const RECOVERY_MS = IS_TIMED ? 60_000 : 240_000;
const PACE = { decisionPauseMs: 400, publishPauseMs: 1500 };
/** Most faults are short. One in ten outlasts every deadline of a decision. */
const LONG_FAULT_MS = 11_000;
const FAULTS_BETWEEN_JOBS = 25;

const say = (line: string) => IS_TIMED && process.stderr.write(`${line}\n`);
const seconds = (milliseconds: number) => `${(milliseconds / 1000).toFixed(1)} s`;

describeWith('ownKafka', `${COUNT} random faults, from the seed ${SEED}`, () => {
  const absences: Absence[] = [];
  const jobIds: string[] = [];
  let cluster, api, topics, load: Load;

  const eventsOn = async ({ type }) => (await topics.read(type)).map(({ value }) => JSON.parse(value));

  /** A publish succeeds, and the gateway and each evaluator decide on it. */
  async function recovery(what: string): Promise<void> {
    const time = Date.now();
    const { version } = await until(
      `a publish after ${what}`,
      () => load.published.find(({ askedAt }) => askedAt > time),
      RECOVERY_MS,
    );
    for (const via of ['gateway', ...cluster.services.evaluator.map(({ url }) => url)]) {
      const isEnforced = () => load.decided.findLast((one) => one.via === via).version >= version;
      await until(`v${version} on ${via} after ${what}`, isEnforced, RECOVERY_MS);
    }
  }

  /** Gives the time that recovery took. */
  async function inflict(kind: FaultKind, number: number): Promise<number> {
    const random = new Random(`${SEED} ${number}`);
    const holdMs = random.between(0, 10) === 0 ? LONG_FAULT_MS : random.between(500, 2500);
    const [from, failedBefore] = [Date.now(), load.failed.length];
    const fault = await kind.begin(random);
    await sleep(holdMs);
    await fault.end();
    const to = Date.now();
    if (fault.absent) absences.push({ via: fault.absent === cluster.url ? 'gateway' : fault.absent, from, to });
    const what = `fault ${number}, ${kind.name} (${fault.target}, ${seconds(holdMs)})`;
    await recovery(what);
    const recoveryMs = Date.now() - to;
    say(`${what}: ${load.failed.length - failedBefore} attempts failed, recovered in ${seconds(recoveryMs)}`);
    return recoveryMs;
  }

  async function orderDocument(number: number): Promise<void> {
    const order = { project: 'desk', type: DOCUMENT_TYPES[number % DOCUMENT_TYPES.length], format: 'MARKDOWN' };
    const { data } = await load.insist(api, '/api/v1/documentation-jobs', order, [200, 201, 202]);
    jobIds.push(data.id);
  }

  beforeAll(async () => {
    const env = await testEnvironment({ BYLAW_DOC_AUTO_REFRESH: 'false', BYLAW_LOG_LEVEL: 'warn' });
    const diskMiB = 256 + 2 * COUNT;
    cluster = await Cluster.start({ env, replicas: { documentation: 1 }, brokers: 3, hasLinks: true, diskMiB });
    if (!cluster.disk) say('No small disk can be mounted here, so none will be filled.');
    const client = ({ url }) => apiClient(url, () => cluster.settings.BYLAW_JWT_SECRET);
    api = client(cluster);
    topics = await kafkaTopics(cluster.settings.KAFKA_BROKERS);
    load = new Load(api, cluster.services.evaluator.map(client), PACE);
    await Promise.all([addProject(api), load.start()]);
  }, 600_000);
  afterAll(async () => {
    await load?.stop('abandoned');
    await cluster?.stop('SIGKILL');
  });

  test(
    'the cluster recovers from each by itself',
    async () => {
      const lag = monitorEventLoopDelay({ resolution: 100 });
      lag.enable();
      const deck = faultKindsOf(cluster).flatMap((kind) => Array(kind.weight).fill(kind));
      const kinds = new Random(SEED).rounds(deck);
      const recoveries: number[] = [];
      try {
        for (let number = 1; number <= COUNT; number++) {
          if (number % FAULTS_BETWEEN_JOBS === 1) await orderDocument(number);
          recoveries.push(await inflict(kinds.next().value, number));
        }
        await cluster.healthy();
      } catch (error) {
        for (const { name, lines } of cluster.programs)
          say([`The last lines of ${name}:`, ...lines.slice(-5)].join('\n'));
        await load.stop('abandoned');
        throw error;
      }
      await load.stop();
      recoveries.sort((a, b) => a - b);
      say(
        `${load.decided.length} decisions and ${load.published.length} publishes; ${load.failed.length} attempts failed.`,
      );
      say(`Recovery took ${seconds(recoveries[COUNT >> 1])} at the median, and ${seconds(recoveries.at(-1))} at most.`);
      say(`The longest stall of this process, a sign of a starved machine, was ${seconds(lag.max / 1e6)}.`);
    },
    600_000 + COUNT * 2 * RECOVERY_MS,
  );

  test('every request was answered as the contract says, or with 503', () => {
    expect(load.surprises).toEqual([]);
  });

  if (IS_TIMED) {
    test('every decision got its answer or a 503 within 10 s', () => {
      expect(deadlineBreaches(load, absences)).toEqual([]);
    });
  }

  test('every answered publish made one version, and has its event on Kafka, in order', async () => {
    const sent = await until(
      'the last event',
      async () => {
        const found = await eventsOn(events.modelUpdated);
        return found.some(({ data }) => data.currentVersion === load.version) && found;
      },
      180_000,
    );
    expect(publishBreaches(load, await api.version(), sent)).toEqual([]);
  });

  test('every answered decision is in the log exactly once, has its event on Kafka, and is counted once', async () => {
    const { text } = await api.call('GET', '/api/v1/decisions/export?filter[entity]=ticket');
    const entries = text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    expect(logBreaches(load, entries)).toEqual([]);
    const isAnnounced = async () => announcementBreaches(load, await eventsOn(events.decisionRecorded)).length === 0;
    await until('an event for each decision', isAnnounced, 180_000);
    const { rows } = await api.resource('GET', '/analytics/data-quality?filter[entity]=ticket');
    expect(rows).toMatchObject([{ decisions: entries.length }]);
  });

  test('no evaluator went back a version, and nothing was allowed that its version blocks', () => {
    expect([...versionBreaches(load), ...ruleBreaches(load)]).toEqual([]);
  });

  test('every documentation job made one artifact, and no event became a dead letter', async () => {
    expect(await artifactBreaches(api, await endedJobs(api, jobIds))).toEqual([]);
    expect(await topics.read('bylaw.dead-letters')).toEqual([]);
  });

  test('the audit log holds every decision and version, and verifies against the checkpoints on Kafka', async () => {
    const entries = (await exportedLines(api)).filter(({ type }) => type === 'entry');
    const sealed = new Set(entries.map(({ id }) => id));
    expect(load.decided.filter(({ id }) => !sealed.has(id))).toEqual([]);
    expect(entries.filter(({ kind }) => kind === 'model version')).toHaveLength(load.version);

    const checkpoints = join(scratchFolder(), 'checkpoints.json');
    writeFileSync(checkpoints, JSON.stringify(await eventsOn(events.auditCheckpointSigned)));
    const verify = () => audit(api, 'verify', '--checkpoint', checkpoints);
    const verdict = await verify();
    say(verdict.stdout);
    expect(verdict).toMatchObject({ code: 0, stderr: '' });

    // The proof is worth something only if it can fail.
    const [{ id }] = load.decided;
    await query(cluster.settings.DATABASE_URL, `UPDATE evaluator.decisions SET actor = 'other' WHERE id = $1`, [id]);
    expect(await verify()).toMatchObject({ code: 1, stdout: expect.stringContaining(id) });
  });
});
