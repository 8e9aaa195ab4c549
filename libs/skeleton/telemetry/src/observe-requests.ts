import type { FastifyInstance, FastifyRequest } from 'fastify';
import { noMetrics, noTracer, type Logger, type Span, type Tracer } from '#skeleton/runtime';
import type { Telemetry } from './start-telemetry.js';

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];
/** The customary status of a request whose caller left before the answer was whole. */
const CALLER_LEFT = 499;
/** Probes and services poll these all day. */
const POLLED = /^\/(health|internal)\//;

/** Times, traces and logs each request. With all three off, it adds no hook. */
export function observeRequests(fastify: FastifyInstance, { metrics, tracer }: Telemetry, accessLog?: Logger): void {
  if (metrics === noMetrics && tracer === noTracer && !accessLog) return;
  const observe = metrics.histogram({
    name: 'bylaw_http_request_duration_seconds',
    help: "Time from a request's headers to the end of its answer.",
    labels: ['method', 'route', 'status'],
    buckets: SECONDS,
  });

  fastify.addHook('onRequest', (request, { raw: response }, next) => {
    const started = performance.now();
    const { method } = request;
    const route = request.routeOptions.url ?? 'unmatched';
    const isPolled = POLLED.test(route);
    const span = isPolled && request.headers.traceparent === undefined ? undefined : spanOf(request, route, tracer);
    // Not `once`: V8 may come to make its wrappers in the old generation, where each keeps a whole request alive.
    response.on('close', () => {
      const ms = performance.now() - started;
      const status = response.writableFinished ? response.statusCode : CALLER_LEFT;
      observe({ method, route, status }, ms / 1000);
      span?.end({
        attributes: { 'http.response.status_code': status },
        fault: status >= 500 ? String(status) : undefined,
      });
      if (!accessLog) return;
      // Not the query, which may hold values of records.
      const [path] = request.url.split('?', 1);
      const ids = { requestId: request.id, traceId: span?.traceId, client: request.principal?.id };
      const fields = { ...ids, method, route, path, status, ms: Math.round(ms * 10) / 10 };
      accessLog[isPolled && status < 400 ? 'debug' : 'info'](fields, 'Answered a request');
    });
    if (span) span.run(next);
    else next();
  });
}

function spanOf({ id, method, headers }: FastifyRequest, route: string, tracer: Tracer): Span | undefined {
  if (tracer === noTracer) return undefined;
  const attributes = { 'http.request.method': method, 'http.route': route, 'bylaw.request_id': id };
  return tracer.start(`${method} ${route}`, { kind: 'server', carrier: headers, attributes });
}
