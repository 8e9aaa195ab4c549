// A thread of the worker process, which goes on while the main one is deep in a template or in native code.
import { writeSync } from 'node:fs';
import { parentPort } from 'node:worker_threads';
import { MEMORY_LIMIT_MIB, OUT_OF_MEMORY, OUT_OF_TIME } from './protocol.js';

const STDERR = 2;
const server = process.ppid;

/** Processor time, so that whether a document can be made does not depend on how busy the machine is. */
function secondsUsed(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

function hasServer(): boolean {
  try {
    return process.kill(server, 0);
  } catch {
    return false;
  }
}

function end(reason: string): void {
  try {
    writeSync(STDERR, reason);
  } finally {
    process.kill(process.pid, 'SIGKILL');
  }
}

let deadline = Infinity;
parentPort?.on('message', (seconds: number) => (deadline = secondsUsed() + seconds));

setInterval(() => {
  if (process.memoryUsage.rss() > MEMORY_LIMIT_MIB * 2 ** 20) end(OUT_OF_MEMORY);
  if (secondsUsed() > deadline) end(OUT_OF_TIME);
  if (!hasServer()) end('The server has gone.');
}, 200);
