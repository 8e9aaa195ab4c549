import { z } from 'zod';
import type { ServiceName } from '#contracts';

const number = () => z.coerce.number({ error: 'must be a number' });
const secret = () => z.string().refine((text) => Buffer.byteLength(text) >= 32, 'must be at least 32 bytes long');
const url = (protocol: RegExp, example: string) => z.url({ protocol, error: `must be a URL such as ${example}` });
const endpoint = (example: string) =>
  url(/^https?$/, example).refine(
    (given) => !/^[^/]*\/\/[^/?#]*@/.test(given),
    'must not hold a user name or a password',
  );
const flag = () => z.stringbool({ error: 'must be true or false, or on or off' });
const collector = () => url(/^https?$/, 'http://collector:4318').optional();
const list = (isItem: (item: string) => boolean, example: string) =>
  z
    .string()
    .transform((text) => text.split(',').map((item) => item.trim()))
    .refine((items) => items.every(isItem), `must be a list such as ${example}`);
const isOrigin = (text: string): boolean => /^https?:\/\/[^/?#@]+\/?$/.test(text) && URL.canParse(text);
const isBroker = (text: string): boolean => /^[\w.-]+:\d+$/.test(text) && URL.canParse(`tcp://${text}`);
const replicas = (service: string) =>
  list(isOrigin, 'http://10.0.0.1:8000,http://10.0.0.2:8000')
    .optional()
    .describe(`Where separate services find ${service}: one URL, or one for each replica, with commas between.`);

/** Every setting, by its environment variable. docs/settings.md is generated from this. */
export const settingsSchema = z.object({
  PORT: number().int().min(0).max(65535).default(8000).describe('The port to listen on.'),
  HOST: z.string().default('127.0.0.1').describe('The address to listen on.'),
  BYLAW_DATA_DIR: z
    .string()
    .default('.bylaw')
    .describe('Where the embedded database, the generated key and the files of analytics are kept.'),
  DATABASE_URL: url(/^postgres(ql)?$/, 'postgres://user:password@host/bylaw')
    .optional()
    .describe('PostgreSQL 16 or later. Without it, `serve` runs an embedded one.'),
  BYLAW_DATABASE_POOL: number().int().min(4).default(10).describe('The most connections that each context opens.'),
  BYLAW_ENGINE: z
    .enum(['auto', 'opa-wasm', 'builtin'])
    .default('auto')
    .describe('`auto` takes OPA WASM where a compiler is at hand; `opa-wasm` refuses to fall back.'),
  BYLAW_OPA: z.string().optional().describe('The `opa` executable. Without it: `opa` on PATH, then a cached build.'),
  BYLAW_JWT_SECRET: secret()
    .optional()
    .describe('The HS256 key of tokens, 32 bytes or more. With neither this nor a JWKS, `serve` generates one.'),
  BYLAW_JWKS_URL: url(/^https?$/, 'https://id.example/jwks.json')
    .optional()
    .describe("The identity provider's key set. Needs the issuer and the audience."),
  BYLAW_JWT_ISSUER: z.string().optional().describe('The `iss` that tokens must carry.'),
  BYLAW_JWT_AUDIENCE: z.string().optional().describe('The `aud` that tokens must carry.'),
  BYLAW_JWT_ROLES_CLAIM: z
    .string()
    .default('roles')
    .describe('The claim that lists roles: a name, or a path such as `realm_access.roles`.'),
  BYLAW_RATE_LIMIT: number().int().min(1).default(1000).describe('The size of the token bucket of each client.'),
  BYLAW_RATE_REFILL: number().positive().default(1000).describe('Requests that flow back into a bucket each second.'),
  BYLAW_IDEMPOTENCY_TTL: number()
    .int()
    .min(1)
    .default(7 * 86_400)
    .describe('Seconds for which the answer to an idempotency key is kept at least.'),
  BYLAW_DECISION_RETENTION: number()
    .int()
    .min(1)
    .max(100 * 365 * 86_400)
    .optional()
    .describe('Seconds for which decisions, closed approvals and their events are kept. Without it: for ever.'),
  BYLAW_WEBHOOK_URL: endpoint('https://hooks.example/bylaw')
    .optional()
    .describe('Where notifications are posted. Needs the secret.'),
  BYLAW_WEBHOOK_SECRET: secret().optional().describe('The HMAC key that signs each post, 32 bytes or more.'),
  BYLAW_REGISTRY_URL: replicas('the registry'),
  BYLAW_EVALUATOR_URL: replicas('the evaluator'),
  BYLAW_DOCUMENTATION_URL: replicas('the documentation service, if it is deployed'),
  BYLAW_ANALYTICS_URL: replicas('the analytics service, if it is deployed'),
  BYLAW_SERVICE_SECRET: secret()
    .optional()
    .describe("The key by which separate services know each other, 32 bytes or more. Not that of users' tokens."),
  KAFKA_BROKERS: list(isBroker, 'kafka-1:9092,kafka-2:9092')
    .optional()
    .describe('`host:port` of some brokers, with commas between. With it, `serve` sends its events to Kafka too.'),
  KAFKA_TLS: flag().default(false).describe('Whether to reach Kafka by TLS.'),
  KAFKA_TLS_CA_FILE: z.string().optional().describe("A PEM file of the authorities to trust, in place of Node's."),
  KAFKA_TLS_CERT_FILE: z.string().optional().describe('A PEM certificate, for brokers that ask clients for one.'),
  KAFKA_TLS_KEY_FILE: z.string().optional().describe('The PEM key of that certificate.'),
  KAFKA_SASL_MECHANISM: z
    .enum(['plain', 'scram-sha-256', 'scram-sha-512'])
    .optional()
    .describe('How to sign in to Kafka. Needs the user name and the password.'),
  KAFKA_SASL_USERNAME: z.string().optional().describe('The SASL user name.'),
  KAFKA_SASL_PASSWORD: z.string().optional().describe('The SASL password.'),
  KAFKA_TOPIC_PARTITIONS: number().int().min(1).default(3).describe('Partitions of each topic that Bylaw creates.'),
  KAFKA_TOPIC_REPLICAS: number()
    .int()
    .min(1)
    .optional()
    .describe('The replication factor of each topic that Bylaw creates. Without it: one for each broker, up to 3.'),
  KAFKA_GROUP_PREFIX: z
    .string()
    .regex(/^[\w.-]+$/, 'may hold letters, digits, ".", "_" and "-"')
    .default('bylaw')
    .describe('What the names of consumer groups begin with.'),
  BYLAW_DOC_MAX_AGE: number()
    .int()
    .min(1)
    .max(100 * 365 * 86_400)
    .default(86_400)
    .describe('Seconds after which a generated document is stale.'),
  BYLAW_DOC_AUTO_REFRESH: flag()
    .default(true)
    .describe('Whether documents are generated again when the model or project changes, and before they are stale.'),
  BYLAW_DOC_HISTORY: number()
    .int()
    .min(1)
    .default(50)
    .describe('How many automatic regenerations of each document are kept.'),
  BYLAW_AI_URL: endpoint('http://localhost:11434/v1')
    .optional()
    .describe('An OpenAI-compatible endpoint that summarises projects. Without it, nothing is sent anywhere.'),
  BYLAW_AI_MODEL: z.string().optional().describe('The model to ask there.'),
  BYLAW_AI_KEY: z.string().optional().describe("That endpoint's bearer token."),
  BYLAW_ANALYTICS: flag().default(true).describe('Whether reports are kept, in the data folder.'),
  BYLAW_ANALYTICS_MEMORY: number()
    .int()
    .min(128)
    .default(128)
    .describe('MiB that DuckDB may use. Larger queries spill to the data folder.'),
  BYLAW_EMBEDDINGS_URL: endpoint('https://llm.example/v1')
    .optional()
    .describe('An OpenAI-compatible API that embeds notes, rules and searches. Needs the model.'),
  BYLAW_EMBEDDINGS_MODEL: z
    .string()
    .optional()
    .describe('The model to ask it for. Vectors are stored under this name.'),
  BYLAW_EMBEDDINGS_KEY: z.string().optional().describe('Sent to it as a bearer token.'),
  BYLAW_EMBEDDINGS_MIN_SIMILARITY: number()
    .min(-1)
    .max(1)
    .default(0.25)
    .describe('The cosine similarity below which texts count as unrelated. It depends on the model.'),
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
  BYLAW_SHUTDOWN_DELAY: number()
    .min(0)
    .max(3600)
    .default(0)
    .describe('Seconds for which a service that is told to stop reports that it is not ready, and serves on.'),
  BYLAW_SHUTDOWN_TIMEOUT: number()
    .positive()
    .max(3600)
    .default(20)
    .describe('Seconds that open requests then have to finish.'),
  OTEL_EXPORTER_OTLP_ENDPOINT: collector().describe('An OTLP/HTTP collector. Without one, tracing is off.'),
  OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: collector().describe('In its place: the whole URL, with `/v1/traces`.'),
  OTEL_EXPORTER_OTLP_PROTOCOL: z
    .string()
    .default('http/protobuf')
    .describe('`http/protobuf` or `http/json`. gRPC is not supported.'),
  OTEL_EXPORTER_OTLP_TRACES_PROTOCOL: z.string().optional().describe('In its place, for traces.'),
  OTEL_TRACES_EXPORTER: z.string().default('otlp').describe('`otlp`, or `none` to turn tracing off.'),
  OTEL_SDK_DISABLED: flag().default(false).describe('`true` also turns tracing off.'),
});

export type Settings = Readonly<z.output<typeof settingsSchema>>;

/** The injection token of `Settings`. */
export const SETTINGS = Symbol('Settings');

export class SettingsError extends Error {
  override readonly name = 'SettingsError';
}

/** Something that sound settings name cannot be used, such as a database or a port. A later start may succeed. */
export class StartError extends Error {
  override readonly name = 'StartError';
}

/** Reads the settings, and names every bad one at once. An empty variable counts as unset. */
export function readSettings(
  env: Readonly<Record<string, string | undefined>>,
  required: readonly (keyof Settings)[] = [],
): Settings {
  const given = Object.fromEntries(Object.entries(env).filter(([, value]) => value?.trim()));
  const result = settingsSchema.superRefine(checkTogether).safeParse(given);
  const faults = [
    ...required.filter((name) => !(name in given)).map((name) => `${name}: is required`),
    ...(result.error?.issues ?? []).map(({ path, message }) => `${path.join('.')}: ${message}`),
  ];
  if (result.success && faults.length === 0) return result.data;
  throw new SettingsError(`Bad settings. ${faults.join('; ')}.`);
}

/** The setting that says where a service runs. Nothing calls the gateway. */
export function urlSettingOf<Service extends Exclude<ServiceName, 'gateway'>>(
  service: Service,
): `BYLAW_${Uppercase<Service>}_URL` {
  return `BYLAW_${service.toUpperCase() as Uppercase<Service>}_URL`;
}

export function exportsTraces(settings: Settings): boolean {
  const endpoint = settings.OTEL_EXPORTER_OTLP_TRACES_ENDPOINT ?? settings.OTEL_EXPORTER_OTLP_ENDPOINT;
  return endpoint !== undefined && !settings.OTEL_SDK_DISABLED && settings.OTEL_TRACES_EXPORTER !== 'none';
}

/** Settings that are of no use, or not safe, without certain others. */
const COMPANIONS: readonly (readonly [keyof Settings, ...(keyof Settings)[]])[] = [
  ['BYLAW_WEBHOOK_URL', 'BYLAW_WEBHOOK_SECRET'],
  ['BYLAW_AI_URL', 'BYLAW_AI_MODEL'],
  ['BYLAW_EMBEDDINGS_URL', 'BYLAW_EMBEDDINGS_MODEL'],
  // Without both, a token that the provider made for another application would be accepted here.
  ['BYLAW_JWKS_URL', 'BYLAW_JWT_ISSUER', 'BYLAW_JWT_AUDIENCE'],
  ['KAFKA_TLS_CA_FILE', 'KAFKA_TLS'],
  ['KAFKA_TLS_CERT_FILE', 'KAFKA_TLS', 'KAFKA_TLS_KEY_FILE'],
  ['KAFKA_TLS_KEY_FILE', 'KAFKA_TLS_CERT_FILE'],
  ['KAFKA_SASL_MECHANISM', 'KAFKA_SASL_USERNAME', 'KAFKA_SASL_PASSWORD'],
  ['KAFKA_SASL_USERNAME', 'KAFKA_SASL_MECHANISM'],
];

function checkTogether(settings: Settings, context: z.RefinementCtx): void {
  const refuse = (name: keyof Settings, message: string): void =>
    context.addIssue({ code: 'custom', path: [name], message });
  for (const [given, ...companions] of COMPANIONS) {
    for (const name of companions) if (settings[given] && !settings[name]) refuse(name, `is required with ${given}`);
  }
  // Other programs read OTEL_* too, so what Bylaw cannot do is a fault only where it is to trace.
  if (exportsTraces(settings)) {
    const protocol =
      `OTEL_EXPORTER_OTLP_${settings.OTEL_EXPORTER_OTLP_TRACES_PROTOCOL ? 'TRACES_' : ''}PROTOCOL` as const;
    if (!/^http\/(protobuf|json)$/.test(settings[protocol] ?? ''))
      refuse(protocol, 'must be http/protobuf or http/json');
    if (settings.OTEL_TRACES_EXPORTER !== 'otlp') refuse('OTEL_TRACES_EXPORTER', 'must be otlp or none');
  }
  if (settings.BYLAW_METRICS_PORT === settings.PORT) refuse('BYLAW_METRICS_PORT', 'must differ from PORT');
  if ((settings.BYLAW_DECISION_RETENTION ?? Infinity) < settings.BYLAW_IDEMPOTENCY_TTL) {
    refuse('BYLAW_DECISION_RETENTION', "must be at least BYLAW_IDEMPOTENCY_TTL, since a decision's key goes with it");
  }
  if (settings.BYLAW_SERVICE_SECRET !== undefined && settings.BYLAW_SERVICE_SECRET === settings.BYLAW_JWT_SECRET) {
    refuse(
      'BYLAW_SERVICE_SECRET',
      'must differ from BYLAW_JWT_SECRET, or whoever signs tokens could pose as a service',
    );
  }
}
