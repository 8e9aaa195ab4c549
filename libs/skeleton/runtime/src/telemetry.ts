/** Labels take their values from a small, fixed set, never from a request: each new value is a new time series. */
export type Labels = Readonly<Record<string, string | number>>;

export interface MetricSpec<Label extends string> {
  readonly name: `bylaw_${string}`;
  readonly help: string;
  readonly labels?: readonly Label[];
}

export type Reading<Label extends string> = readonly [labels: Record<Label, string | number>, value: number];

/** Metrics are declared once, when their owner is made. */
export abstract class Metrics {
  abstract counter<Label extends string = never>(
    spec: MetricSpec<Label>,
  ): (labels: Record<Label, string | number>) => void;

  abstract histogram<Label extends string = never>(
    spec: MetricSpec<Label> & { readonly buckets: readonly number[] },
  ): (labels: Record<Label, string | number>, value: number) => void;

  /** `read` runs at each scrape. Where it fails, the gauge is left out of that scrape. */
  abstract gauge<Label extends string = never>(
    spec: MetricSpec<Label>,
    read: () => readonly Reading<Label>[] | Promise<readonly Reading<Label>[]>,
  ): void;
}

/** W3C Trace Context. The names are those of both the HTTP headers and the CloudEvents extension. */
export type TraceContext = Readonly<Partial<Record<'traceparent' | 'tracestate', string>>>;

export interface SpanOptions {
  readonly kind: 'server' | 'client' | 'producer' | 'consumer' | 'internal';
  /** The headers or the event that may carry the parent. Without it, the parent is the span under way. */
  readonly carrier?: Readonly<Record<string, unknown>>;
  readonly attributes?: Labels;
}

export interface Span {
  readonly traceId: string;
  /** Runs `work` with this as the span under way. */
  run<Result>(work: () => Result): Result;
  /** `fault` names a kind of failure. It is never a message, which may quote a record. */
  end(outcome?: { readonly attributes?: Labels; readonly fault?: string | undefined }): void;
}

export abstract class Tracer {
  /** Undefined while tracing is off. */
  abstract start(name: string, options: SpanOptions): Span | undefined;
  /** The span under way, to be passed on as a parent. */
  abstract current(): TraceContext | undefined;
  /** Runs `work` as a step of the trace under way. Where there is none it starts none, so polling leaves no traces. */
  abstract step<Result>(name: string, options: SpanOptions, work: () => Promise<Result>): Promise<Result>;
}

/** Runs `work` under the last of the spans, and ends them all with it. */
export async function within<Result>(spans: readonly Span[], work: () => Promise<Result>): Promise<Result> {
  let fault: string | undefined;
  try {
    return await (spans.at(-1)?.run(work) ?? work());
  } catch (error) {
    fault = error instanceof Error ? ('code' in error ? String(error.code) : error.name) : 'Error';
    throw error;
  } finally {
    for (const span of spans) span.end({ fault });
  }
}

const nothing = (): undefined => undefined;

export const noMetrics: Metrics = { counter: () => nothing, histogram: () => nothing, gauge: nothing };

export const noTracer: Tracer = { start: nothing, current: nothing, step: (_name, _options, work) => work() };
