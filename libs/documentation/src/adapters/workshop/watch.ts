// A thread of the worker process, which goes on while the main one is deep in a template or in native code.
import { writeSync } from 'node:fs';
import { MEMORY_LIMIT_MIB, OUT_OF_MEMORY } from './protocol.js';

const STDERR = 2;
const server = process.ppid;

function hasServer(): boolean {
  try {
    return process.kill(server, 0);
  } catch {
    return false;
  }
}

setInterval(() => {
  const isTooBig = process.memoryUsage.rss() > MEMORY_LIMIT_MIB * 2 ** 20;
  if (isTooBig) writeSync(STDERR, OUT_OF_MEMORY);
  if (isTooBig || !hasServer()) process.kill(process.pid, 'SIGKILL');
}, 200);
