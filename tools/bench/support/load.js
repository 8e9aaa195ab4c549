// A load generator that costs little, since it shares the cores with what it measures: requests are written
// beforehand, and of an answer it reads only the status and the length. It reaches loopback and nothing else.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const CONNECTIONS = 64;
const PATIENCE_MS = 60_000;
const CONTENT_LENGTH = /\r\ncontent-length: *(\d+)/i;
const STATUS_AT = 'HTTP/1.1 '.length;
const LAST_CHUNK = '\r\n0\r\n\r\n';
const scratch = Buffer.allocUnsafe(2 ** 16);

/** One kept-alive connection, with one request under way at most. */
class Connection {
  #received = '';
  #waiting;

  static async open(port) {
    const connection = new Connection(port);
    await once(connection.socket, 'connect');
    return connection;
  }

  constructor(port) {
    const onread = { buffer: scratch, callback: (length) => this.#read(scratch.latin1Slice(0, length)) };
    this.socket = connect({ host: '127.0.0.1', port, noDelay: true, onread });
    this.socket.on('error', (error) => this.#waiting?.reject(error));
    this.socket.on('close', () => this.#waiting?.reject(new Error('The server closed a connection.')));
  }

  /** The status of the answer. */
  ask(request) {
    return new Promise((resolve, reject) => {
      this.#waiting = { resolve, reject };
      if (this.socket.destroyed) reject(new Error('The connection is closed.'));
      else this.socket.write(request, 'latin1');
    });
  }

  #read(text) {
    const answer = (this.#received += text);
    const headEnd = answer.indexOf('\r\n\r\n');
    if (headEnd < 0) return;
    const length = CONTENT_LENGTH.exec(answer)?.[1];
    if (length === undefined ? !answer.endsWith(LAST_CHUNK) : answer.length < headEnd + 4 + Number(length)) return;
    this.#received = '';
    this.#waiting.resolve(Number(answer.slice(STATUS_AT, STATUS_AT + 3)));
  }
}

/** Posts `bodies` in rotation, each with a new idempotency key. */
export class Load {
  /** How many answers of each status there have been. */
  statuses = {};
  #sent = 0;

  constructor({ url, token }, path, bodies) {
    const { host, port } = new URL(url);
    this.port = Number(port);
    this.head = `POST ${path} HTTP/1.1\r\nhost: ${host}\r\n${token ? `authorization: Bearer ${token}\r\n` : ''}content-type: application/json\r\nx-idempotency-key: `;
    this.tails = bodies.map((body) => {
      const bytes = Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
      return `\r\ncontent-length: ${bytes.length}\r\n\r\n${bytes.latin1Slice()}`;
    });
  }

  /** Requests a second, when each connection asks again as soon as it is answered. Every answer must be 200. */
  async peak({ seconds = Infinity, requests = Infinity, connections = CONNECTIONS }) {
    const before = this.#sent;
    const elapsed = await this.#using(connections, (all) => {
      const deadline = performance.now() + seconds * 1000;
      const askOn = async (connection) => {
        while (performance.now() < deadline && this.#sent - before < requests) await this.#ask(connection);
      };
      return Promise.all(all.map(askOn));
    });
    this.requireSuccess();
    return (this.#sent - before) / elapsed;
  }

  /**
   * Sends at a fixed rate, whatever the answers do. Each is timed from when its request was due, so a server that
   * stalls is charged for every request that it kept waiting. Answers `{ status, ms }` for each.
   */
  async paced({ rate, seconds, connections = 4 * CONNECTIONS, onceConnected }) {
    const answers = [];
    await this.#using(connections, async (idle) => {
      await onceConnected?.();
      const started = performance.now();
      const dueAt = (index) => started + (index * 1000) / rate;
      const total = Math.round(rate * seconds);
      let [next, failure] = [0, undefined];
      const sendDue = () => {
        while (next < total && dueAt(next) <= performance.now() && idle.length > 0) {
          const [connection, due] = [idle.shift(), dueAt(next++)];
          const note = (status) => {
            answers.push({ status, ms: performance.now() - due });
            idle.push(connection);
            sendDue();
          };
          this.#ask(connection).then(note, (error) => (failure = error));
        }
      };
      for (; answers.length < total; await sleep(1)) {
        if (failure) throw failure;
        sendDue();
      }
    });
    return answers;
  }

  requireSuccess() {
    if (Object.keys(this.statuses).some((status) => status !== '200')) {
      throw new Error(`Not every answer was 200: ${JSON.stringify(this.statuses)}`);
    }
  }

  async #ask(connection) {
    const status = await connection.ask(this.head + randomUUID() + this.tails[this.#sent++ % this.tails.length]);
    this.statuses[status] = (this.statuses[status] ?? 0) + 1;
    return status;
  }

  /** Answers the seconds that `work` took. */
  async #using(count, work) {
    const connections = [];
    let sentBefore;
    const watchdog = setInterval(() => {
      if (this.#sent === sentBefore) for (const { socket } of connections) socket.destroy(new Error('No answer came.'));
      sentBefore = this.#sent;
    }, PATIENCE_MS);
    try {
      while (connections.length < count) connections.push(await Connection.open(this.port));
      const started = performance.now();
      await work([...connections]);
      return (performance.now() - started) / 1000;
    } finally {
      clearInterval(watchdog);
      for (const { socket } of connections) socket.destroy();
    }
  }
}
