import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { messageOf, Metrics, StartError, type Logger, type MetricSpec, type Reading } from '#skeleton/runtime';

/** A database that hangs must not take the other metrics with it, just when they are needed. */
const READ_PATIENCE_MS = 3000;

/** Serves /metrics on a port of its own, which takes no token and is not to be published. */
export class PrometheusMetrics extends Metrics {
  private readonly registry = new Registry();
  private readonly server = createServer((request, response) => void this.answer(request, response));

  constructor(private readonly logger: Logger) {
    super();
    // The default wakes the process a hundred times a second to measure the event loop.
    collectDefaultMetrics({ register: this.registry, eventLoopMonitoringPrecision: 50 });
  }

  counter<Label extends string>(spec: MetricSpec<Label>): (labels: Record<Label, string | number>) => void {
    const counter = new Counter(this.configure(spec));
    return (labels) => counter.inc(labels);
  }

  histogram<Label extends string>(
    spec: MetricSpec<Label> & { readonly buckets: readonly number[] },
  ): (labels: Record<Label, string | number>, value: number) => void {
    const histogram = new Histogram({ ...this.configure(spec), buckets: [...spec.buckets] });
    return (labels, value) => histogram.observe(labels, value);
  }

  gauge<Label extends string>(
    spec: MetricSpec<Label>,
    read: () => readonly Reading<Label>[] | Promise<readonly Reading<Label>[]>,
  ): void {
    const collect = async (): Promise<void> => {
      let readings: readonly Reading<Label>[] = [];
      try {
        readings = await Promise.race([read(), sleep(READ_PATIENCE_MS, [], { ref: false })]);
      } catch (err) {
        this.logger.warn({ metric: spec.name, err }, 'A metric could not be read');
      }
      // A reset sets a gauge without labels to zero, which would pass for a reading.
      gauge.reset();
      gauge.remove({});
      for (const [labels, value] of readings) gauge.set(labels, value);
    };
    const gauge: Gauge<Label> = new Gauge({ ...this.configure(spec), collect });
  }

  async listen(port: number, host: string): Promise<void> {
    await once(this.server.listen(port, host).unref(), 'listening').catch((cause: unknown) => {
      throw new StartError(`BYLAW_METRICS_PORT cannot be opened: ${messageOf(cause)}.`, { cause });
    });
  }

  async stop(): Promise<void> {
    this.server.close().closeAllConnections();
    await once(this.server, 'close');
  }

  private configure<Label extends string>({ name, help, labels = [] }: MetricSpec<Label>) {
    return { name, help, labelNames: labels, registers: [this.registry] };
  }

  private async answer({ url = '' }: IncomingMessage, response: ServerResponse): Promise<void> {
    try {
      if (url.split('?', 1)[0] !== '/metrics') response.writeHead(404).end('This port serves only /metrics.\n');
      else response.setHeader('content-type', this.registry.contentType).end(await this.registry.metrics());
    } catch (err) {
      this.logger.error({ err }, 'The metrics could not be gathered');
      response.writeHead(500).end();
    }
  }
}
