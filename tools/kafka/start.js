// `node tools/kafka/start.js [port]` runs a throwaway broker until it is stopped. With `--install` it only fetches one.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isFree } from '../cluster/program.js';
import { startBroker } from './broker.js';
import { installKafka } from './install.js';

async function serve(port) {
  if (!(port > 0 && port < 2 ** 16 && (await isFree(port)))) throw new Error('Name a port that is free.');
  const stopped = new Promise((resolve) => ['SIGINT', 'SIGTERM', 'SIGHUP'].map((name) => process.on(name, resolve)));
  const folder = await mkdtemp(join(tmpdir(), 'bylaw-kafka-'));
  try {
    const broker = await startBroker({ folder, port });
    console.log(`KAFKA_BROKERS=${broker.address}`);
    await Promise.race([stopped, broker.ended]);
    await broker.stop();
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

const [argument = '9092'] = process.argv.slice(2);
await (argument === '--install' ? installKafka() : serve(Number(argument))).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
