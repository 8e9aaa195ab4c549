import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { LOOPBACK } from './program.js';

/** A silent connection is closed after this long, as TCP keepalive would. It is longer than any test waits for recovery. */
const SILENCE_MS = 90_000;

/** A TCP proxy on loopback, which can do to its connections what a bad network does. */
export class Link {
  /** How long each piece of data takes, either way. */
  delayMs = 0;
  /** Sees what a client sends. If it answers a number, that many bytes pass, and then the connection goes silent. */
  silenceAt;
  #isPartitioned = false;
  #connections = new Set();
  #server;

  static async to(port) {
    const link = new Link();
    link.#server = createServer({ noDelay: true, allowHalfOpen: true }, (near) => link.#join(near, port));
    await once(link.#server.listen(0, LOOPBACK), 'listening');
    return link;
  }

  get port() {
    return this.#server.address().port;
  }

  /** The same URL, through this link. */
  route(url) {
    return url.replace(/(127\.0\.0\.1):\d+/, `$1:${this.port}`);
  }

  /** The connections that are open carry nothing ever again, not even their end. New ones work. */
  silence() {
    for (const connection of this.#connections) goSilent(connection);
  }

  /** Holds back all data, of new connections too, until `heal`. It then arrives late, as TCP would deliver it. */
  partition() {
    this.#isPartitioned = true;
  }

  /** Closes the connections that are open. */
  reset() {
    for (const { sockets } of this.#connections) for (const socket of sockets) socket.destroy();
  }

  /** Ends all trouble, except that silent connections stay so. */
  heal() {
    this.delayMs = 0;
    this.silenceAt = undefined;
    this.#isPartitioned = false;
    for (const { held } of this.#connections) for (const deliver of held.splice(0)) deliver();
  }

  close() {
    this.reset();
    this.#server.close();
  }

  #join(near, port) {
    const far = connect({ port, host: LOOPBACK, noDelay: true, allowHalfOpen: true });
    const connection = { sockets: [near, far], isSilent: false, held: [] };
    this.#connections.add(connection);
    this.#carry(connection, near, far, (bytes) => this.silenceAt?.(bytes));
    this.#carry(connection, far, near, () => undefined);
  }

  #carry(connection, from, to, silenceAt) {
    let previous = Promise.resolve();
    const pass = (deliver) => {
      if (connection.isSilent) return;
      const arrival = this.delayMs > 0 && new Promise((resolve) => setTimeout(resolve, this.delayMs));
      previous = Promise.all([previous, arrival]).then(() =>
        this.#isPartitioned ? connection.held.push(deliver) : deliver(),
      );
    };
    from.on('data', (bytes) => {
      const passing = connection.isSilent ? undefined : silenceAt(bytes);
      pass(() => to.write(bytes.subarray(0, passing)));
      if (passing !== undefined) goSilent(connection);
    });
    from.on('error', () => undefined);
    from.on('end', () => (connection.isSilent ? from.destroy() : pass(() => to.end())));
    from.on('close', () => {
      pass(() => to.destroySoon());
      if (to.destroyed) this.#connections.delete(connection);
    });
  }
}

function goSilent(connection) {
  connection.isSilent = true;
  setTimeout(() => connection.sockets.forEach((socket) => socket.destroy()), SILENCE_MS).unref();
}
