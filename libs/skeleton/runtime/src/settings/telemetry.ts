import { z } from 'zod';
import { flag, number, url, type CrossCheck, type Values } from './kinds.js';
import type { serverSettings } from './server.js';

const collector = () => url(/^https?$/, 'http://collector:4318').optional();

export const telemetrySettings = {
  BYLAW_LOG_LEVEL: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'])
    .default('info')
    .describe('Logs are JSON lines on standard error. `debug` also turns on the access log.'),
  BYLAW_ACCESS_LOG: flag().default(false).describe('Whether to log a line for each request.'),
  BYLAW_METRICS_PORT: number()
    .int()
    .min(1)
    .max(65535)
    .optional()
    .describe('Where Prometheus finds `/metrics`, on `HOST` and without a token. Without it, no metrics are kept.'),
  OTEL_EXPORTER_OTLP_ENDPOINT: collector().describe('An OTLP/HTTP collector. Without one, tracing is off.'),
  OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: collector().describe('In its place: the whole URL, with `/v1/traces`.'),
  OTEL_EXPORTER_OTLP_PROTOCOL: z
    .string()
    .default('http/protobuf')
    .describe('`http/protobuf` or `http/json`. gRPC is not supported.'),
  OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: z.string().optional().describe('In its place, for traces.'),
  OTEL_TRACES_EXPORTER: z.string().default('otlp').describe('`otlp`, or `none` to turn tracing off.'),
  OTEL_SDK_DISABLED: flag().default(false).describe('`true` also turns tracing off.'),
};

export function exportsTraces(settings: Values<typeof telemetrySettings>): boolean {
  const endpoint = settings.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT ?? settings.OTEL_EXPORTER_OTLP_ENDPOINT;
  return endpoint !== undefined && !settings.OTEL_SDK_DISABLED && settings.OTEL_TRACES_EXPORTER !== 'none';
}

export function checkTelemetry({
  settings,
  refuse,
}: CrossCheck<typeof telemetrySettings & typeof serverSettings>): void {
  if (settings.BYLAW_METRICS_PORT === settings.PORT) refuse('BYLAW_METRICS_PORT', 'must differ from PORT');
  // Other programs read OTEL_* too, so what Bylaw cannot do is a fault only where it is to trace.
  if (!exportsTraces(settings)) return;
  const protocol =
    `OTEL_EXPORTER_OTLP_${settings.OTEL_EXPORTER_OTLP_TRACES_PROTOCOL ? 'TRACES_' : ''}PROTOCOL` as const;
  if (!/^http\/(protobuf|json)$/.test(settings[protocol] ?? '')) refuse(protocol, 'must be http/protobuf or http/json');
  if (settings.OTEL_TRACES_EXPORTER !== 'otlp') refuse('OTEL_TRACES_EXPORTER', 'must be otlp or none');
}
