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

/**
 * Starts Apache Kafka in KRaft mode on loopback, with its data in `folder`, which must be new. Gives its `Program`,
 * with the `address` of its plain listener and the `addresses` of all.
 *
 * `protocols` names further listeners, such as `SASL_SSL`; `scram` gives users as `kafka-storage --add-scram` does.
 */
export async function startBroker({ folder, port, protocols = [], properties = {}, scram = [], jvm = [] }) {
  const java = ['java', ...JVM, ...jvm, '-cp', join(await installKafka(), '*')];
  const ports = { PLAINTEXT: port ?? (await steadyPort()) };
  for (const name of ['CONTROLLER', ...protocols]) ports[name] = await steadyPort();
  const addresses = Object.fromEntries(Object.keys(ports).map((name) => [name, `${LOOPBACK}:${ports[name]}`]));
  const each = (format) => Object.keys(ports).map(format).join(',');
  const all = {
    ...SINGLE_NODE,
    'log.dirs': join(folder, 'data'),
    listeners: each((name) => `${name}://${addresses[name]}`),
    'listener.security.protocol.map': each((name) => `${name}:${name === 'CONTROLLER' ? 'PLAINTEXT' : name}`),
    'controller.quorum.voters': `1@${addresses.CONTROLLER}`,
    ...properties,
  };
  const file = join(folder, 'server.properties');
  await mkdir(folder, { recursive: true });
  const lines = Object.entries(all).map(([key, value]) => `${key}=${String(value).replaceAll('\\', '\\\\')}\n`);
  await writeFile(file, lines.join(''));

  const format = ['format', `--config=${file}`, `--cluster-id=${randomBytes(16).toString('base64url')}`];
  const users = scram.flatMap((user) => ['--add-scram', user]);
  await run(java[0], [...java.slice(1), 'kafka.tools.StorageTool', ...format, ...users]);
  const command = [...java, 'kafka.Kafka', file];
  const broker = new Program({ name: 'Kafka', command, env: process.env, port: ports.PLAINTEXT });
  await broker.start().catch(async (error) => {
    await broker.stop('SIGKILL');
    throw error;
  });
  return Object.assign(broker, { address: addresses.PLAINTEXT, addresses });
}
