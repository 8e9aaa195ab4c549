import http, { type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import https from 'node:https';
import { pipeline } from 'node:stream/promises';
import { setDeadline } from '#skeleton/runtime';
import type { RequestBody } from './request-body.js';

export interface Outgoing {
  readonly method: string;
  /** As the client sent it: an idempotency key stands for these very bytes. */
  readonly path: string;
  readonly headers: OutgoingHttpHeaders;
  readonly body: RequestBody;
  /** Aborts when the client has gone. */
  readonly signal: AbortSignal;
}

export interface AttemptLimits {
  /** The time until the answer begins. */
  readonly answerMs?: number;
  /** The time until the service confirms that it has the request, however long it then works on it. */
  readonly receiptMs?: number;
}

export type Attempt =
  | { readonly answer: IncomingMessage }
  /** `wasSent`: the service may have heard the request, and acted on it. */
  | { readonly answer?: undefined; readonly error: unknown; readonly wasSent: boolean };

const CONNECT_TIMEOUT_MS = 2000;
/** The longest silence of a service. Publishing a large model is what takes longest. */
const SILENCE_TIMEOUT_MS = 300_000;
/** Shorter than the time for which a service keeps an idle connection, so that it is never the one to close it. */
const IDLE_TIMEOUT_MS = 30_000;
/** Behind a load balancer, a new replica gets only new connections. So now and then a request ends its own. */
const RENEW_EVERY = 200;
const POOL = { keepAlive: true, timeout: IDLE_TIMEOUT_MS, scheduling: 'fifo' } as const;

/** Sends requests to services, on connections that are kept alive. */
export class Upstream {
  private readonly plain = new http.Agent(POOL);
  private readonly secure = new https.Agent(POOL);
  private sent = 0;

  send(origin: string, { body, ...options }: Outgoing, { answerMs, receiptMs }: AttemptLimits): Promise<Attempt> {
    return new Promise((resolve) => {
      const request = origin.startsWith('https:')
        ? https.request(origin, { ...options, agent: this.secure })
        : http.request(origin, { ...options, agent: this.plain });
      if (++this.sent % RENEW_EVERY === 0) request.setHeader('connection', 'close');
      let wasSent = false;
      const fail = (error: unknown): void => resolve({ error, wasSent });
      const giveUp = (): void => {
        request.destroy(new Error(`${origin} took too long.`));
        this.closeIdle();
      };
      // The body waits for the connection, so that all of it is left for the next replica if there is none.
      const write = (): void => {
        wasSent = true;
        request.setTimeout(SILENCE_TIMEOUT_MS, giveUp);
        const { whole } = body;
        if (whole) request.end(whole);
        else pipeline(body.chunks(), request).catch(fail);
      };
      request.on('error', fail).once('response', (answer) => resolve({ answer }));
      if (answerMs !== undefined) {
        const cancel = setDeadline(answerMs, giveUp);
        request.once('response', cancel).once('close', cancel);
      }
      if (receiptMs !== undefined) {
        // Node's server answers this header as soon as it has read it. The body does not wait for that.
        request.setHeader('expect', '100-continue');
        const cancel = setDeadline(receiptMs, giveUp);
        request.once('continue', cancel).once('response', cancel).once('close', cancel);
      }
      request.once('socket', (socket) => {
        if (!socket.connecting) {
          write();
          return;
        }
        const cancel = setDeadline(CONNECT_TIMEOUT_MS, giveUp);
        request.once('close', cancel);
        socket.once('connect', () => {
          cancel();
          write();
        });
      });
    });
  }

  close(): void {
    this.plain.destroy();
    this.secure.destroy();
  }

  /** What has silenced one connection has most likely silenced the idle ones too, and each would cost a deadline. */
  private closeIdle(): void {
    const idle = [this.plain, this.secure].flatMap(({ freeSockets }) => Object.values(freeSockets).flat());
    for (const socket of idle) socket?.destroy();
  }
}
