import { number, url } from './kinds.js';

export const databaseSettings = {
  DATABASE_URL: url(/^postgres(ql)?$/, 'postgres://user:password@host/bylaw')
    .optional()
    .describe('PostgreSQL 16 or later. Without it, `serve` runs an embedded one.'),
  BYLAW_DATABASE_POOL: number().int().min(4).default(10).describe('The most connections that each context opens.'),
};
