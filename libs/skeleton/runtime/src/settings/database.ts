import { z } from 'zod';
import { number } from './kinds.js';

export const databaseSettings = {
  // The rest is checked on connecting: PostgreSQL's URLs may have several hosts or none, which a web URL may not.
  DATABASE_URL: z
    .string()
    .trim()
    .regex(/^postgres(ql)?:\/\//i, 'must be a URL such as postgres://user:password@host/bylaw')
    .optional()
    .describe('PostgreSQL 16 or later, as a URL that psql takes. Without it, `serve` runs an embedded one.'),
  BYLAW_DATABASE_POOL: number().int().min(4).default(10).describe('The most connections that each context opens.'),
  BYLAW_DATABASE_TIMEOUT: number()
    .int()
    .min(1)
    .max(86_400)
    .default(60)
    .describe(
      'Seconds that one statement may take, with its waits for locks. Decisions and migrations have their own.',
    ),
  BYLAW_DATABASE_PREPARE: z
    .enum(['auto', 'on', 'off'])
    .default('auto')
    .describe('Whether to use named prepared statements. `auto` does so unless it finds a pooler such as PgBouncer.'),
};
