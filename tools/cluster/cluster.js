import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { startEmbeddedPostgres } from '#skeleton/embedded-postgres';
import { startBroker, startThreeBrokers } from '../kafka/broker.js';
import { ROOT } from '../workspace/run.js';
import { Link } from './link.js';
import { LOOPBACK, Program, steadyPort } from './program.js';
import { mountSmallDisk } from './small-disk.js';

/** Each service's app, and how many replicas of it run. */
const APPS = {
  registry: { app: 'semantic-registry', replicas: 1 },
  evaluator: { app: 'policy-evaluator', replicas: 2 },
  documentation: { app: 'documentation', replicas: 2 },
  analytics: { app: 'analytics', replicas: 1 },
  gateway: { app: 'gateway', replicas: 1 },
};

const PATIENCE_MS = 120_000;

/** Bylaw as separate processes on loopback, with a PostgreSQL and, unless `env` names one, a Kafka of their own. */
export class Cluster {
  /** The replicas of each service, as `Program`s. */
  services = {};
  /** Empty where KAFKA_BROKERS names others. */
  brokers = [];
  /** With `hasLinks`, the `Link` of each program: from it to PostgreSQL, from other services to it, and to a broker. */
  links = { database: new Map(), service: new Map(), broker: new Map() };
  /** With `diskMiB`, the small disk that PostgreSQL is on, if one can be mounted here. */
  disk;
  #postgres;
  #databasePort;
  #databaseFolder;
  #folder;

  /** `env` is the environment of every service. `replicas` changes their numbers, and 0 leaves a service out. `brokers` is 1 or 3. */
  static async start({ env = {}, replicas = {}, brokers = 1, ...options } = {}) {
    const cluster = new Cluster();
    try {
      await cluster.#start({ env, replicas, brokers, ...options });
      return cluster;
    } catch (error) {
      await cluster.stop('SIGKILL');
      throw error;
    }
  }

  get url() {
    return this.services.gateway[0].url;
  }

  get programs() {
    return Object.values(this.services).flat();
  }

  /** Waits until every check of every service is up. */
  async healthy() {
    const deadline = Date.now() + PATIENCE_MS;
    for (const { name, url } of this.programs) {
      for (let report; (report = await healthOf(url)).status !== 'up'; await sleep(100)) {
        if (Date.now() > deadline) throw new Error(`${name} is not healthy: ${JSON.stringify(report)}`);
      }
    }
  }

  /** The process ids of PostgreSQL: the postmaster's, and then its children's. */
  async databasePids() {
    const postmaster = Number.parseInt(
      await readFile(join(this.#databaseFolder, 'postgres/data/postmaster.pid'), 'utf8'),
    );
    const { stdout } = await promisify(execFile)('pgrep', ['-P', String(postmaster)]);
    return [postmaster, ...stdout.trim().split('\n').map(Number)];
  }

  /** Ends PostgreSQL without a checkpoint, as a crash would. */
  async crashDatabase() {
    const [postmaster] = await this.databasePids();
    process.kill(postmaster, 'SIGQUIT');
    await this.#postgres.stop();
  }

  async startDatabase() {
    this.#postgres = await startEmbeddedPostgres({ dataDir: this.#databaseFolder, port: this.#databasePort });
  }

  async stop(signal = 'SIGTERM') {
    await Promise.all(this.programs.map((program) => program.stop(signal)));
    await Promise.all([...this.brokers.map((broker) => broker.stop('SIGKILL')), this.#postgres?.stop()]);
    for (const links of Object.values(this.links)) for (const link of links.values()) link.close();
    this.disk?.unmount();
    if (this.#folder) await rm(this.#folder, { recursive: true, force: true, maxRetries: 5 });
  }

  async #start({ env, replicas, port, brokers, hasLinks, diskMiB }) {
    this.#folder = await mkdtemp(join(tmpdir(), 'bylaw-cluster-'));
    this.#databasePort = await steadyPort();
    this.disk = diskMiB && (await mountSmallDisk(join(this.#folder, 'disk'), diskMiB));
    this.#databaseFolder = join(this.disk?.folder ?? this.#folder, 'database');
    await this.startDatabase();
    if (!env.KAFKA_BROKERS) await this.#startKafka(brokers, hasLinks);
    this.settings = {
      BYLAW_JWT_SECRET: randomBytes(32).toString('hex'),
      ...env,
      HOST: LOOPBACK,
      DATABASE_URL: this.#postgres.url,
      KAFKA_BROKERS: env.KAFKA_BROKERS || this.brokers.map(({ address }) => address).join(),
      // The default counts the brokers that have joined, which at a common start may be fewer.
      ...(brokers > 1 && { KAFKA_TOPIC_REPLICAS: String(brokers) }),
      KAFKA_GROUP_PREFIX: `bylaw-${randomBytes(4).toString('hex')}`,
      BYLAW_SERVICE_SECRET: randomBytes(32).toString('hex'),
      // They cannot all have the same one.
      BYLAW_METRICS_PORT: '',
    };
    for (const [service, usual] of Object.entries(APPS)) {
      const command = [process.execPath, join(ROOT, 'dist/apps', usual.app, 'src/main.js')];
      const programs = (this.services[service] = []);
      while (programs.length < (replicas[service] ?? usual.replicas)) {
        const name = `${usual.app}-${programs.length + 1}`;
        const own = (service === 'gateway' && port) || (await steadyPort());
        programs.push(new Program({ name, command, port: own }));
      }
      if (service === 'gateway') continue;
      if (hasLinks) for (const program of programs) this.links.service.set(program, await Link.to(program.port));
      const urls = programs.map((program) => this.links.service.get(program)?.route(program.url) ?? program.url);
      this.settings[`BYLAW_${service.toUpperCase()}_URL`] = urls.join();
    }
    const { registry, evaluator, documentation } = this.services;
    for (const program of hasLinks ? [...registry, ...evaluator, ...documentation] : []) {
      this.links.database.set(program, await Link.to(this.#databasePort));
    }
    for (const program of this.programs) {
      program.env = {
        ...this.settings,
        PORT: String(program.port),
        BYLAW_DATA_DIR: join(this.#folder, program.name),
        DATABASE_URL: this.links.database.get(program)?.route(this.#postgres.url) ?? this.#postgres.url,
      };
    }
    // All at once, on an empty database, as an orchestrator would.
    await Promise.all(this.programs.map((program) => program.start()));
    await this.healthy();
  }

  async #startKafka(count, hasLinks) {
    const folder = join(this.#folder, 'kafka');
    const byPort = new Map();
    const throughLink = async (port) => byPort.set(port, await Link.to(port)).get(port).port;
    this.brokers =
      count === 1
        ? [await startBroker({ folder })]
        : await startThreeBrokers({ folder, ...(hasLinks && { advertise: throughLink }) });
    for (const broker of this.brokers)
      if (byPort.has(broker.port)) this.links.broker.set(broker, byPort.get(broker.port));
  }
}

export async function healthOf(url) {
  try {
    return await (await fetch(`${url}/health/ready`)).json();
  } catch (error) {
    return { status: 'gone', detail: error.message };
  }
}
