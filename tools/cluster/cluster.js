import { randomBytes } from 'node:crypto';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { startEmbeddedPostgres } from '#skeleton/embedded-postgres';
import { startBroker } from '../kafka/broker.js';
import { ROOT } from '../workspace/run.js';
import { LOOPBACK, Program, steadyPort } from './program.js';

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
  /** Undefined where KAFKA_BROKERS names another. */
  broker;
  #postgres;
  #databasePort;
  #folder;

  /** `env` is the environment of every service. `replicas` changes their numbers, and 0 leaves a service out. */
  static async start({ env = {}, replicas = {}, port } = {}) {
    const cluster = new Cluster();
    try {
      await cluster.#start({ env, replicas, port });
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

  /** Ends PostgreSQL without a checkpoint, as a crash would. */
  async crashDatabase() {
    const client = new pg.Client(this.#postgres.url);
    await client.connect();
    const { rows } = await client.query(`SELECT pg_read_file('postmaster.pid') AS file`).finally(() => client.end());
    process.kill(Number.parseInt(rows[0].file), 'SIGQUIT');
    await this.#postgres.stop();
  }

  async startDatabase() {
    this.#postgres = await startEmbeddedPostgres({ dataDir: join(this.#folder, 'database'), port: this.#databasePort });
  }

  async stop(signal = 'SIGTERM') {
    await Promise.all(this.programs.map((program) => program.stop(signal)));
    await Promise.all([this.broker?.stop('SIGKILL'), this.#postgres?.stop()]);
    if (this.#folder) await rm(this.#folder, { recursive: true, force: true, maxRetries: 5 });
  }

  async #start({ env, replicas, port }) {
    this.#folder = await mkdtemp(join(tmpdir(), 'bylaw-cluster-'));
    this.#databasePort = await steadyPort();
    await this.startDatabase();
    if (!env.KAFKA_BROKERS) this.broker = await startBroker({ folder: join(this.#folder, 'kafka') });
    this.settings = {
      BYLAW_JWT_SECRET: randomBytes(32).toString('hex'),
      ...env,
      HOST: LOOPBACK,
      DATABASE_URL: this.#postgres.url,
      KAFKA_BROKERS: this.broker?.address ?? env.KAFKA_BROKERS,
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
      if (service !== 'gateway')
        this.settings[`BYLAW_${service.toUpperCase()}_URL`] = programs.map(({ url }) => url).join();
    }
    for (const program of this.programs) {
      program.env = { ...this.settings, PORT: String(program.port), BYLAW_DATA_DIR: join(this.#folder, program.name) };
    }
    // All at once, on an empty database, as an orchestrator would.
    await Promise.all(this.programs.map((program) => program.start()));
    await this.healthy();
  }
}

export async function healthOf(url) {
  try {
    return await (await fetch(`${url}/health/ready`)).json();
  } catch (error) {
    return { status: 'gone', detail: error.message };
  }
}
