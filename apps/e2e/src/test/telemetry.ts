import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';

/** The samples of a scrape, by their names and labels as Prometheus writes them. */
export async function scrape(port: number | string): Promise<Record<string, number>> {
  const text = await (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
  return Object.fromEntries([...text.matchAll(/^([a-z].*) (\S+)$/gm)].map(([, name, value]) => [name, Number(value)]));
}

/** The JSON lines of a process's output. */
export const logOf = (output: string) => (output.match(/^\{.*\}$/gm) ?? []).map((line) => JSON.parse(line));

const attributesOf = ({ attributes }) =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, Object.values(value)[0]]));

/** An OTLP/HTTP collector on loopback. It reads the spans of JSON exports, and keeps the bytes of all. */
export async function startCollector() {
  const exports = [];
  const spans = [];
  const server = createServer(async (request, response) => {
    const bytes = await buffer(request);
    exports.push({ url: request.url, headers: request.headers, bytes });
    const { resourceSpans = [] } = request.headers['content-type'] === 'application/json' ? JSON.parse(`${bytes}`) : {};
    for (const { resource, scopeSpans } of resourceSpans) {
      const service = attributesOf(resource)['service.name'];
      for (const span of scopeSpans.flatMap((scope) => scope.spans))
        spans.push({ ...span, service, attributes: attributesOf(span) });
    }
    response.setHeader('connection', 'close').end();
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const endpoint = `http://127.0.0.1:${(server.address() as { port: number }).port}`;
  const lineage = (span): string[] =>
    span ? [...lineage(spans.find(({ spanId }) => spanId === span.parentSpanId)), `${span.service}: ${span.name}`] : [];
  return {
    exports,
    spans,
    endpoint,
    settings: {
      OTEL_EXPORTER_OTLP_ENDPOINT: endpoint,
      OTEL_EXPORTER_OTLP_PROTOCOL: 'http/json',
      OTEL_BSP_SCHEDULE_DELAY: '100',
    },
    /** Each span of a trace, as the way to it from the root. */
    paths: (traceId: string) =>
      spans.filter((span) => span.traceId === traceId).map((span) => lineage(span).join(' > ')),
  };
}

export const traceHeaders = (traceId: string) => ({ traceparent: `00-${traceId}-00f067aa0ba902b7-01` });
