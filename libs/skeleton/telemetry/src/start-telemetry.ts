import {
  exportsTraces,
  noMetrics,
  noTracer,
  type Logger,
  type Metrics,
  type Settings,
  type Tracer,
} from '#skeleton/runtime';

export interface Telemetry {
  readonly metrics: Metrics;
  readonly tracer: Tracer;
  /** Sends the spans that are left, and closes the port of the metrics. */
  stop(): Promise<void>;
}

/** Starts what the settings turn on. What is off loads no library. */
export async function startTelemetry(service: string, settings: Settings, logger: Logger): Promise<Telemetry> {
  const { BYLAW_METRICS_PORT: port, HOST: host } = settings;
  const metrics = port === undefined ? undefined : new (await import('./prometheus.js')).PrometheusMetrics(logger);
  const tracer = exportsTraces(settings)
    ? await (await import('./open-telemetry.js')).startTracer(service, settings, logger)
    : undefined;
  if (port !== undefined) await metrics?.listen(port, host);
  return {
    metrics: metrics ?? noMetrics,
    tracer: tracer ?? noTracer,
    stop: async () => {
      await Promise.all([metrics?.stop(), tracer?.stop()]);
    },
  };
}
