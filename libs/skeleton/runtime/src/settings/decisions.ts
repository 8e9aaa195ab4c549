import { z } from 'zod';
import { endpoint, number, secret, type CrossCheck } from './kinds.js';
import type { serverSettings } from './server.js';

export const decisionsSettings = {
  BYLAW_ENGINE: z
    .enum(['auto', 'opa-wasm', 'builtin'])
    .default('auto')
    .describe('`auto` takes OPA WASM where a compiler is at hand; `opa-wasm` refuses to fall back.'),
  BYLAW_OPA: z.string().optional().describe('The `opa` executable. Without it: `opa` on PATH, then a cached build.'),
  BYLAW_DECIDERS: z
    .enum(['anyone', 'services'])
    .default('anyone')
    .describe('With `services`, only `bylaw:service` may ask for decisions, batches and authorizations.'),
  BYLAW_REVIEWS: number()
    .int()
    .min(0)
    .max(20)
    .default(0)
    .describe('How many people must approve a change to the model before it is published. The same on every replica.'),
  BYLAW_HASH_KEY: secret()
    .optional()
    .describe(
      'Binds approvals to values that are [never logged](restricted-values.md#never-logged). 32 bytes or more.',
    ),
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
};

export function checkDecisions({
  settings,
  needs,
  refuse,
}: CrossCheck<typeof decisionsSettings & typeof serverSettings>): void {
  needs('BYLAW_WEBHOOK_URL', 'BYLAW_WEBHOOK_SECRET');
  if ((settings.BYLAW_DECISION_RETENTION ?? Infinity) < settings.BYLAW_IDEMPOTENCY_TTL) {
    refuse('BYLAW_DECISION_RETENTION', "must be at least BYLAW_IDEMPOTENCY_TTL, since a decision's key goes with it");
  }
}
