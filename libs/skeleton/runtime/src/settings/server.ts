import { z } from 'zod';
import type { ServiceName } from '#contracts';
import { list, number } from './kinds.js';

const isOrigin = (text: string): boolean => /^https?:\/\/[^/?#@]+\/?$/.test(text) && URL.canParse(text);
const replicas = (service: string) =>
  list(isOrigin, 'http://10.0.0.1:8000,http://10.0.0.2:8000')
    .optional()
    .describe(`Where separate services find ${service}: one URL, or one for each replica, with commas between.`);

export const serverSettings = {
  PORT: number().int().min(0).max(65535).default(8000).describe('The port to listen on.'),
  HOST: z.string().default('127.0.0.1').describe('The address to listen on.'),
  BYLAW_DATA_DIR: z
    .string()
    .default('.bylaw')
    .describe('Where the embedded database, the generated key and the files of analytics are kept.'),
  BYLAW_RATE_LIMIT: number().int().min(1).default(1000).describe('The size of the token bucket of each client.'),
  BYLAW_RATE_REFILL: number().positive().default(1000).describe('Requests that flow back into a bucket each second.'),
  BYLAW_IDEMPOTENCY_TTL: number()
    .int()
    .min(1)
    .default(7 * 86_400)
    .describe('Seconds for which the answer to an idempotency key is kept at least.'),
  BYLAW_REGISTRY_URL: replicas('the registry'),
  BYLAW_EVALUATOR_URL: replicas('the evaluator'),
  BYLAW_DOCUMENTATION_URL: replicas('the documentation service, if it is deployed'),
  BYLAW_ANALYTICS_URL: replicas('the analytics service, if it is deployed'),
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
};

/** The setting that says where a service runs. Nothing calls the gateway. */
export function urlSettingOf<Service extends Exclude<ServiceName, 'gateway'>>(
  service: Service,
): `BYLAW_${Uppercase<Service>}_URL` {
  return `BYLAW_${service.toUpperCase() as Uppercase<Service>}_URL`;
}
