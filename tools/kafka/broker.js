import { randomBytes } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { LOOPBACK, Program, steadyPort } from '../cluster/program.js';
import { installKafka, run } from './install.js';

/** For a quick start and a small footprint, rather than for throughput. */
const JVM = ['-Xms128m', '-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1'];

const SINGLE_NODE = {
  'process.roles': 'broker,controller',
  'node.id': 1,
  'controller.listener.names': 'CONTROLLER',
  'inter.broker.listener.name': 'PLAINTEXT',
  // With the usual three replicas of the internal topics, no consumer could ever join.
  'offsets.topic.replication.factor': 1,
  'offsets.topic.num.partitions': 1,
  'transaction.state.log.replication.factor': 1,
  'transaction.state.log.min.isr': 1,
  'share.coordinator.state.topic.replication.factor': 1,
  'share.coordinator.state.topic.min.isr': 1,
  'auto.create.topics.enable': false,
  'group.initial.rebalance.delay.ms': 0,
  'log.cleaner.dedupe.buffer.size': 4 * 2 ** 20,
};

/** Three brokers keep every message twice or more, so any one may be lost. */
const REPLICATED = {
  'offsets.topic.replication.factor': 3,
  'min.insync.replicas': 2,
  'inter.broker.listener.name': 'PEERS',
};

/**
 * Starts Apache Kafka in KRaft mode on loopback, with its data in `folder`, which must be new. Gives its `Program`,
 * with the `address` of its plain listener and the `addresses` of all.
 *
 * `protocols` names further listeners, such as `SASL_SSL`; `scram` gives users as `kafka-storage --add-scram` does.
 */
export async function startBroker({ port, protocols = [], ...options }) {
  const ports = await portsFor(['CONTROLLER', ...protocols], port);
  return startNode({ ...options, name: 'Kafka', ports, voters: [ports], clusterId: newClusterId() });
}

/** Three brokers as one cluster. Clients are sent to the port that `advertise` gives for each, such as a proxy's. */
export async function startThreeBrokers({ folder, advertise = (port) => port }) {
  const voters = await Promise.all([1, 2, 3].map(() => portsFor(['CONTROLLER', 'PEERS'])));
  const clusterId = newClusterId();
  const starts = voters.map(async (ports, index) => {
    const name = `kafka-${index + 1}`;
    const advertisedPort = await advertise(ports.PLAINTEXT);
    const properties = { ...REPLICATED, 'node.id': index + 1 };
    return startNode({
      name,
      folder: join(folder, name),
      ports,
      advertisedPort,
      voters,
      clusterId,
      properties,
      jvm: ['-Xmx256m'],
    });
  });
  return Promise.all(starts);
}

async function portsFor(listeners, plainPort) {
  const ports = { PLAINTEXT: plainPort ?? (await steadyPort()) };
  for (const name of listeners) ports[name] = await steadyPort();
  return ports;
}

const newClusterId = () => randomBytes(16).toString('base64url');

async function startNode({ name, folder, ports, advertisedPort, voters, clusterId, properties, scram = [], jvm = [] }) {
  const java = ['java', ...JVM, ...jvm, '-cp', join(await installKafka(), '*')];
  const advertised = Object.entries({ ...ports, PLAINTEXT: advertisedPort ?? ports.PLAINTEXT });
  const addresses = Object.fromEntries(advertised.map(([listener, port]) => [listener, `${LOOPBACK}:${port}`]));
  const each = (format) => Object.keys(ports).map(format).join(',');
  const protocolOf = (listener) => (['CONTROLLER', 'PEERS'].includes(listener) ? 'PLAINTEXT' : listener);
  const all = {
    ...SINGLE_NODE,
    'log.dirs': join(folder, 'data'),
    listeners: each((listener) => `${listener}://${LOOPBACK}:${ports[listener]}`),
    'advertised.listeners': each((listener) => `${listener}://${addresses[listener]}`),
    'listener.security.protocol.map': each((listener) => `${listener}:${protocolOf(listener)}`),
    'controller.quorum.voters': voters.map(({ CONTROLLER }, index) => `${index + 1}@${LOOPBACK}:${CONTROLLER}`).join(),
    ...properties,
  };
  const file = join(folder, 'server.properties');
  await mkdir(folder, { recursive: true });
  const lines = Object.entries(all).map(([key, value]) => `${key}=${String(value).replaceAll('\\', '\\\\')}\n`);
  await writeFile(file, lines.join(''));

  const format = ['format', `--config=${file}`, `--cluster-id=${clusterId}`];
  const users = scram.flatMap((user) => ['--add-scram', user]);
  await run(java[0], [...java.slice(1), 'kafka.tools.StorageTool', ...format, ...users]);
  const broker = new Program({
    name,
    command: [...java, 'kafka.Kafka', file],
    env: process.env,
    port: ports.PLAINTEXT,
  });
  await broker.start().catch(async (error) => {
    await broker.stop('SIGKILL');
    throw error;
  });
  return Object.assign(broker, { address: addresses.PLAINTEXT, addresses });
}
