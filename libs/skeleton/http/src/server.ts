import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { LIMITS, Refusal, type Principal, type Route, type ServiceName } from '#contracts';
import { VERSION_HINT_HEADER, type Logger, type VersionHints } from '#skeleton/runtime';
import { ANONYMOUS, type Admission } from './admission.js';
import { RequestBatcher } from './request-batcher.js';
import { answerInTime, transactionOptionsOf } from './deadlines.js';
import { invoke, type Endpoint } from './endpoints.js';
import type { IdempotencyStore } from './idempotency.js';
import { BodyBudget } from './body-budget.js';
import { readBody } from './read-body.js';
import { readRequest } from './read-request.js';
import { writeAnswer } from './write-answer.js';
import { writeError } from './write-error.js';

declare module 'fastify' {
  interface FastifyRequest {
    principal: Principal | null;
  }
}

export interface ServerOptions {
  readonly admission: Admission;
  readonly keyStores: ReadonlyMap<ServiceName, IdempotencyStore>;
  readonly logger: Logger;
  /** Only behind a gateway. */
  readonly hints?: VersionHints | undefined;
}

const REQUEST_BATCH_SIZE = 64;
const NO_BYTES = new Uint8Array();
const USABLE_REQUEST_ID = /^[\x21-\x7e]{1,200}$/;
/** The router counts a path segment as it is sent, where one character can take nine. */
const LONGEST_PATH_SEGMENT = LIMITS.nameLength * 9;

/** Fastify, set up for the REST conventions: request ids, admission, limits, idempotency, envelopes and errors. */
export class HttpServer {
  readonly adapter: FastifyAdapter;
  readonly fastify: FastifyInstance;
  private readonly batcher = new RequestBatcher(REQUEST_BATCH_SIZE);
  private keepsAlive = true;

  constructor(private readonly options: ServerOptions) {
    this.adapter = new FastifyAdapter({
      genReqId: requestIdOf,
      requestIdHeader: false,
      requestTimeout: 120_000,
      // While it drains, a request on an open connection is still answered properly.
      return503OnClosing: false,
      routerOptions: { maxParamLength: LONGEST_PATH_SEGMENT },
      frameworkErrors: this.fail,
    });
    this.fastify = this.adapter.getInstance();
    this.fastify.decorateRequest('principal', null);
    // Routes read their bodies themselves, as bytes, so Fastify's choosing of a parser would only cost time.
    for (const method of ['POST', 'PUT', 'PATCH', 'DELETE']) {
      this.fastify.addHttpMethod(method, { hasBody: false, overrideExisting: true });
    }
    this.fastify.addHook('onSend', (_request, reply, payload, done) => {
      if (!this.keepsAlive) reply.header('connection', 'close');
      done(null, payload);
    });
  }

  mount(endpoint: Endpoint): void {
    const { route } = endpoint;
    const keys = route.keyKeeper === undefined ? this.options.keyStores.get(route.service) : undefined;
    const bodyBudget = new BodyBudget(limitOf(route));
    const answer = async (request: FastifyRequest, bytes: Uint8Array, reply: FastifyReply): Promise<void> => {
      await this.batcher.join();
      const call = readRequest(route, request, bytes, request.principal ?? ANONYMOUS);
      if (route.access !== 'open') this.options.hints?.hear(Number(request.headers[VERSION_HINT_HEADER]));
      const run = () => invoke(endpoint, call);
      const outcome = keys && call.idempotency ? keys.once(call.idempotency, run, transactionOptionsOf(route)) : run();
      writeAnswer(route, call, await answerInTime(route, outcome), reply);
    };
    this.route(route, async (request, reply) => {
      const bytes = route.method === 'GET' ? NO_BYTES : await readBody(reply, limitOf(route));
      await bodyBudget.holding(bytes.length, () => answer(request, bytes, reply));
    });
  }

  /** Admits callers as the routes say, and leaves the rest to `handle`, with the body still unread. */
  mountUnread(
    routes: readonly Route[],
    handle: (route: Route, request: FastifyRequest, reply: FastifyReply) => Promise<void>,
  ): void {
    for (const route of routes) this.route(route, (request, reply) => handle(route, request, reply));
  }

  /** Answers a request that no route took. */
  unmatched(request: FastifyRequest, reply: FastifyReply): void {
    const [url = ''] = request.url.split('?', 1);
    const allowed = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE'].filter((method) =>
      Boolean(this.fastify.findRoute({ method, url })),
    );
    const refusal =
      allowed.length === 0 || allowed.includes(request.method)
        ? new Refusal('NOT_FOUND', `There is no route ${request.method} ${url}. See /docs for the routes.`)
        : new Refusal('METHOD_NOT_ALLOWED', `${url} takes ${allowed.join(', ')}, not ${request.method}.`);
    if (refusal.code === 'METHOD_NOT_ALLOWED') reply.header('allow', allowed.join(', '));
    this.fail(refusal, request, reply);
  }

  readonly fail = (error: unknown, _request: FastifyRequest, reply: FastifyReply): void => {
    writeError(error, reply, this.options.logger);
  };

  /** From now on each answer ends its connection, so that clients move to other replicas between two requests. */
  endKeepAlive(): void {
    this.keepsAlive = false;
  }

  cutConnections(): void {
    this.fastify.server.closeAllConnections();
  }

  /** Stops listening, and waits for the requests under way. */
  async drain(): Promise<void> {
    // A kept-alive connection would otherwise stay open after its last answer.
    const sweeper = setInterval(() => this.fastify.server.closeIdleConnections(), 50);
    await this.fastify.close().finally(() => clearInterval(sweeper));
  }

  /** Fastify is not given the promise, since it would then watch each answer to its end. */
  private route(route: Route, answer: (request: FastifyRequest, reply: FastifyReply) => Promise<void>): void {
    const admitAndAnswer = async (request: FastifyRequest, reply: FastifyReply): Promise<void> => {
      try {
        reply.header('x-request-id', request.id);
        request.principal = await this.options.admission.admit(route, request, reply);
        await answer(request, reply);
      } catch (error) {
        // Fastify hands it to `errorHandler`, unless an answer has gone out.
        reply.send(error instanceof Error ? error : new Error(String(error)));
      }
    };
    this.fastify.route({
      method: route.method,
      url: route.path,
      bodyLimit: limitOf(route),
      errorHandler: this.fail,
      handler: (request, reply) => void admitAndAnswer(request, reply),
    });
  }
}

function limitOf({ bodyLimit }: Route): number {
  return bodyLimit ?? LIMITS.decisionBytes;
}

function requestIdOf({ headers }: Pick<IncomingMessage, 'headers'>): string {
  const given = headers['x-request-id'];
  return typeof given === 'string' && USABLE_REQUEST_ID.test(given) ? given : randomUUID();
}
