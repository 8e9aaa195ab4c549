import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Refusal, takesKey, type Route } from '#contracts';
import { callSpan, deadlineOf, Directory, unreachable } from '#skeleton/http';
import { endsWithin, Tracer, VERSION_HINT_HEADER } from '#skeleton/runtime';
import { PublishedVersion } from './published-version.js';
import { RequestBody } from './request-body.js';
import { Upstream, type AttemptLimits, type Outgoing } from './upstream.js';

/** Headers that are about one connection, and so end with it. */
const HOP_BY_HOP = new Set(
  'connection keep-alive proxy-authorization te trailer transfer-encoding upgrade expect host'.split(' '),
);

/** The gateway waits this much longer than a service takes to answer 503 by itself. */
const DEADLINE_MARGIN_MS = 1000;
const RECEIPT_MS = 3000;

/** Passes a request to a replica of the service that its route names, and the answer back. */
@Injectable()
export class Forwarder implements OnApplicationShutdown {
  private readonly upstream = new Upstream();

  constructor(
    private readonly directory: Directory,
    private readonly published: PublishedVersion,
    private readonly tracer: Tracer,
  ) {}

  async forward(route: Route, request: FastifyRequest, reply: FastifyReply): Promise<void> {
    const leaving = new AbortController();
    reply.raw.on('close', () => reply.raw.writableFinished || leaving.abort());
    try {
      const outgoing = {
        method: request.method,
        path: request.url,
        headers: {
          ...endToEnd(request.headers),
          ...framingOf(request),
          'x-request-id': request.id,
          [VERSION_HINT_HEADER]: this.published.value,
        },
        body: await RequestBody.begin(request.raw, request.routeOptions.bodyLimit),
        signal: leaving.signal,
      };
      const answer = await this.tracer.step(...callSpan(route), () => this.ask(route, outgoing));
      const { statusCode = 502 } = answer;
      if (route.service === 'registry' && mayChange(route) && statusCode < 300)
        await endsWithin(RECEIPT_MS, this.published.refresh());
      await reply.status(statusCode).headers(endToEnd(answer.headers)).send(answer);
    } catch (error) {
      if (leaving.signal.aborted) return;
      // What is left of the body would be taken for the next request.
      if (!request.raw.complete) reply.header('connection', 'close');
      throw error;
    }
  }

  onApplicationShutdown(): void {
    this.upstream.close();
  }

  private async ask(route: Route, outgoing: Outgoing): Promise<IncomingMessage> {
    const replicas = this.directory.replicasOf(route.service);
    const urls = replicas.inTurn();
    const isRepeatable = !mayChange(route) || Boolean(outgoing.headers['x-idempotency-key']);
    const headers = { ...outgoing.headers, ...this.tracer.current() };
    const endsAt = performance.now() + (deadlineOf(route) ?? Infinity) + DEADLINE_MARGIN_MS;
    let failure: unknown;
    for (const [index, url] of urls.entries()) {
      const isLast = index === urls.length - 1;
      const leftMs = endsAt - performance.now();
      if (leftMs <= 0) break;
      const hasFallback = !isLast && isRepeatable && outgoing.body.isHeld;
      const attempt = await this.upstream.send(url, { ...outgoing, headers }, limitsOf(leftMs, hasFallback));
      outgoing.signal.throwIfAborted();
      const mayResend = isRepeatable && outgoing.body.canBeResent;
      if (attempt.answer) {
        if (attempt.answer.statusCode !== 503 || !mayResend || isLast) return attempt.answer;
        attempt.answer.resume();
      } else {
        if (attempt.error instanceof Refusal) throw attempt.error;
        replicas.suspect(url);
        failure = attempt.error;
        if (attempt.wasSent && !mayResend) break;
      }
    }
    throw unreachable(route.service, failure);
  }
}

/** A replica that is frozen or cut off is given up early if another can be asked. `leftMs` may be infinite. */
function limitsOf(leftMs: number, hasFallback: boolean): AttemptLimits {
  if (Number.isFinite(leftMs)) return { answerMs: Math.ceil(hasFallback ? leftMs / 2 : leftMs) };
  return hasFallback ? { receiptMs: RECEIPT_MS } : {};
}

function mayChange(route: Route): boolean {
  return takesKey(route) && !route.changesNothing;
}

function endToEnd(headers: IncomingHttpHeaders): IncomingHttpHeaders {
  return Object.fromEntries(Object.entries(headers).filter(([name]) => !HOP_BY_HOP.has(name)));
}

/** Left to itself, Node frames no body of a GET or a DELETE, and the service would read it as a further request. */
function framingOf({ headers }: FastifyRequest): IncomingHttpHeaders {
  return headers['transfer-encoding'] === undefined ? {} : { 'transfer-encoding': 'chunked' };
}
