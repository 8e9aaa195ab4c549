import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';

export const LOOPBACK = '127.0.0.1';

const START_PATIENCE_MS = 120_000;
/** Below the ports that systems hand to outgoing connections, which could take one while its program is down. */
const PORTS = { from: 20_000, count: 10_000 };
const claimed = new Set();
const running = new Set();
process.on('exit', () => running.forEach((child) => child.kill('SIGKILL')));

/** A port that is free, and stays so between a program's stop and its next start. */
export async function steadyPort() {
  for (;;) {
    const port = PORTS.from + Math.floor(Math.random() * PORTS.count);
    if (claimed.has(port)) continue;
    claimed.add(port);
    if (await isFree(port)) return port;
  }
}

export function isFree(port) {
  return new Promise((resolve) => {
    const server = createServer().on('error', () => resolve(false));
    server.listen(port, LOOPBACK, () => server.close(() => resolve(true)));
  });
}

function isOpen(port) {
  return new Promise((resolve) => {
    const socket = connect(port, LOOPBACK, () => resolve(Boolean(socket.destroy())));
    socket.on('error', () => resolve(false));
  });
}

/** A server that can be stopped, and started again on the same port. It does not outlive this process. */
export class Program {
  /** Its latest lines of output, of all its lives. */
  lines = [];
  /** Resolves when its present life ends. */
  ended;
  /** Told each line of output, once it is set. */
  onLine;
  #child;

  constructor({ name, command, env, port }) {
    Object.assign(this, { name, command, env, port, url: `http://${LOOPBACK}:${port}` });
  }

  get pid() {
    return this.#child?.pid;
  }

  /** Resolves once its port is open. */
  async start() {
    const [program, ...args] = this.command;
    const child = spawn(program, args, { env: this.env, stdio: ['ignore', 'pipe', 'pipe'] });
    this.#child = child;
    this.ended = new Promise((resolve) => child.once('close', resolve));
    running.add(child);
    child.once('close', () => {
      running.delete(child);
      this.#child = undefined;
    });
    for (const stream of [child.stdout, child.stderr]) createInterface(stream).on('line', (line) => this.#hear(line));
    await once(child, 'spawn');
    for (const deadline = Date.now() + START_PATIENCE_MS; !(await isOpen(this.port)); await sleep(50)) {
      if (this.#child !== child || Date.now() > deadline) {
        throw new Error(`${this.name} did not start:\n${this.lines.slice(-20).join('\n')}`);
      }
    }
  }

  /** Gives its exit code, which is null if the signal killed it. */
  async stop(signal = 'SIGTERM') {
    this.#child?.kill(signal);
    return this.ended;
  }

  #hear(line) {
    if (this.lines.push(line) > 10_000) this.lines.splice(0, 5000);
    this.onLine?.(line);
  }
}
