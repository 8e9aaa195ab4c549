// From starting `bylaw serve` until it says that it is ready, with its embedded database.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bylaw } from '../workspace/run.js';
import { withProcess } from './support/server.js';
import { median } from './support/statistics.js';

const RUNS = 3;

function secondsToReady(folder) {
  const local = { HOST: '127.0.0.1', PORT: '0', DATABASE_URL: '', KAFKA_BROKERS: '', BYLAW_LOG_LEVEL: 'warn' };
  const env = { ...process.env, ...local, BYLAW_DATA_DIR: join(folder, 'data') };
  const started = performance.now();
  return withProcess(bylaw('serve'), { env, ready: /ready at (\S+)/ }, () => (performance.now() - started) / 1000);
}

export async function measure() {
  const [first, again] = [[], []];
  for (let run = 0; run < RUNS; run++) {
    const folder = mkdtempSync(join(tmpdir(), 'bylaw-bench-'));
    try {
      first.push(await secondsToReady(folder));
      again.push(await secondsToReady(folder));
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
  return [
    { name: 'ready, with a new data folder', value: median(first), unit: 's', atMost: 5 },
    { name: 'ready, on a restart', value: median(again), unit: 's', atMost: 5 },
  ];
}
