import { AsyncLocalStorage } from 'node:async_hooks';
import { hostname } from 'node:os';
import * as api from '@opentelemetry/api';
import { setGlobalErrorHandler, W3CTraceContextPropagator } from '@opentelemetry/core';
import { defaultResource, detectResources, envDetector, resourceFromAttributes } from '@opentelemetry/resources';
import { BasicTracerProvider, BatchSpanProcessor } from '@opentelemetry/sdk-trace-base';
import {
  endsWithin,
  Tracer,
  within,
  type Logger,
  type Settings,
  type Span,
  type SpanOptions,
  type TraceContext,
} from '#skeleton/runtime';

/** The exporter keeps trying a collector that is down, for longer than a stop should take. */
const STOP_PATIENCE_MS = 3000;

const KINDS = {
  server: api.SpanKind.SERVER,
  client: api.SpanKind.CLIENT,
  producer: api.SpanKind.PRODUCER,
  consumer: api.SpanKind.CONSUMER,
  internal: api.SpanKind.INTERNAL,
};

/** Carriers come from outside, so a member may be of any type. */
const TEXT_MEMBERS: api.TextMapGetter<Readonly<Record<string, unknown>>> = {
  keys: Object.keys,
  get: (carrier, key) => (typeof carrier[key] === 'string' ? carrier[key] : undefined),
};

interface Scope {
  span: api.Span | undefined;
}

/** The SDK reads the other OTEL_* variables itself: the endpoint, headers, sampler, batching and resource. */
export async function startTracer(service: string, settings: Settings, logger: Logger): Promise<OpenTelemetryTracer> {
  const protocol = settings.OTEL_EXPORTER_OTLP_TRACES_PROTOCOL ?? settings.OTEL_EXPORTER_OTLP_PROTOCOL;
  const { OTLPTraceExporter } = await (protocol === 'http/json'
    ? import('@opentelemetry/exporter-trace-otlp-http')
    : import('@opentelemetry/exporter-trace-otlp-proto'));
  const resource = defaultResource()
    .merge(resourceFromAttributes({ 'service.name': service, 'host.name': hostname(), 'process.pid': process.pid }))
    .merge(detectResources({ detectors: [envDetector] }));
  const warn = (err: unknown): void => logger.warn({ err }, 'Spans could not be exported');
  setGlobalErrorHandler(warn);
  const spanProcessors = [new BatchSpanProcessor(new OTLPTraceExporter())];
  return new OpenTelemetryTracer(new BasicTracerProvider({ resource, spanProcessors }), warn);
}

export class OpenTelemetryTracer extends Tracer {
  private readonly ambient = new AsyncLocalStorage<Scope>();
  private readonly propagator = new W3CTraceContextPropagator();
  private readonly tracer: api.Tracer;

  constructor(
    private readonly provider: BasicTracerProvider,
    private readonly warn: (error: unknown) => void,
  ) {
    super();
    this.tracer = provider.getTracer('bylaw');
  }

  start(name: string, { kind, carrier, attributes }: SpanOptions): Span {
    const parent = carrier
      ? this.propagator.extract(api.ROOT_CONTEXT, carrier, TEXT_MEMBERS)
      : contextOf(this.ambient.getStore()?.span);
    const span = this.tracer.startSpan(name, { kind: KINDS[kind], attributes }, parent);
    const scope: Scope = { span };
    return {
      traceId: span.spanContext().traceId,
      run: (work) => this.ambient.run(scope, work),
      end: ({ attributes: more = {}, fault } = {}) => {
        // A timer set under the span carries its scope for ever, and later work is no part of this trace.
        scope.span = undefined;
        if (fault !== undefined) span.setAttribute('error.type', fault).setStatus({ code: api.SpanStatusCode.ERROR });
        span.setAttributes(more).end();
      },
    };
  }

  current(): TraceContext | undefined {
    const span = this.ambient.getStore()?.span;
    if (!span) return undefined;
    const carrier = {};
    this.propagator.inject(contextOf(span), carrier, api.defaultTextMapSetter);
    return carrier;
  }

  /** Under a span that was not sampled it makes none: that span itself is passed on. */
  step<Result>(name: string, options: SpanOptions, work: () => Promise<Result>): Promise<Result> {
    return this.ambient.getStore()?.span?.isRecording() ? within([this.start(name, options)], work) : work();
  }

  async stop(): Promise<void> {
    await endsWithin(STOP_PATIENCE_MS, this.provider.shutdown().catch(this.warn));
  }
}

function contextOf(span: api.Span | undefined): api.Context {
  return span ? api.trace.setSpan(api.ROOT_CONTEXT, span) : api.ROOT_CONTEXT;
}
