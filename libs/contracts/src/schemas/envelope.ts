import { z } from 'zod';

export const metaSchema = z.object({ requestId: z.string() }).catchall(z.string());
export const linksSchema = z.record(z.string(), z.string());

export const paginationSchema = z.object({ page: z.int(), limit: z.int(), total: z.int(), totalPages: z.int() });

export const errorBodySchema = z.object({
  error: z.object({
    code: z.string(),
    message: z.string(),
    details: z.array(z.looseObject({ field: z.string().optional(), code: z.string(), message: z.string() })),
    retryAfter: z.number().optional().describe('Seconds to wait, on 429 and 503.'),
  }),
  meta: metaSchema,
});
