import { z } from 'zod';

const number = () => z.coerce.number({ error: 'must be a number' });
const secret = () => z.string().refine((text) => Buffer.byteLength(text) >= 32, 'must be at least 32 bytes long');
const url = (protocol: RegExp, example: string) => z.url({ protocol, error: `must be a URL such as ${example}` });

/** Every setting, by its environment variable. docs/settings.md is generated from this. */
export const settingsSchema = z.object({
  PORT: number().int().min(0).max(65535).default(8000).describe('The port to listen on.'),
  HOST: z.string().default('127.0.0.1').describe('The address to listen on.'),
  BYLAW_DATA_DIR: z.string().default('.bylaw').describe('Where `serve` keeps the embedded database and its key.'),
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
  BYLAW_WEBHOOK_URL: url(/^https?$/, 'https://hooks.example/bylaw')
    .refine((given) => !/^[^/]*\/\/[^/?#]*@/.test(given), 'must not hold a user name or a password')
    .optional()
    .describe('Where notifications are posted. Needs the secret.'),
  BYLAW_WEBHOOK_SECRET: secret().optional().describe('The HMAC key that signs each post, 32 bytes or more.'),
  BYLAW_LOG_LEVEL: z
    .enum(['debug', 'info', 'warn', 'error', 'silent'])
    .default('info')
    .describe('Logs are JSON lines on standard error. `debug` adds a line for each request.'),
});

export type Settings = Readonly<z.output<typeof settingsSchema>>;

/** The injection token of `Settings`. */
export const SETTINGS = Symbol('Settings');

export class SettingsError extends Error {
  override readonly name = 'SettingsError';
}

/** Reads the settings, and names every bad one at once. An empty variable counts as unset. */
export function readSettings(env: Readonly<Record<string, string | undefined>>): Settings {
  const given = Object.fromEntries(Object.entries(env).filter(([, value]) => value?.trim()));
  const result = settingsSchema.superRefine(checkTogether).safeParse(given);
  if (result.success) return result.data;
  const faults = result.error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`);
  throw new SettingsError(`Bad settings. ${faults.join('; ')}.`);
}

function checkTogether(settings: Settings, context: z.RefinementCtx): void {
  const refuse = (name: keyof Settings, message: string): void =>
    context.addIssue({ code: 'custom', path: [name], message });
  if (settings.BYLAW_WEBHOOK_URL !== undefined && settings.BYLAW_WEBHOOK_SECRET === undefined) {
    refuse('BYLAW_WEBHOOK_SECRET', 'is required with BYLAW_WEBHOOK_URL');
  }
  if ((settings.BYLAW_DECISION_RETENTION ?? Infinity) < settings.BYLAW_IDEMPOTENCY_TTL) {
    refuse('BYLAW_DECISION_RETENTION', "must be at least BYLAW_IDEMPOTENCY_TTL, since a decision's key goes with it");
  }
  if (settings.BYLAW_JWKS_URL === undefined) return;
  // Without both, a token that the provider made for another application would be accepted here.
  for (const name of ['BYLAW_JWT_ISSUER', 'BYLAW_JWT_AUDIENCE'] as const) {
    if (settings[name] === undefined) refuse(name, 'is required with BYLAW_JWKS_URL');
  }
}
