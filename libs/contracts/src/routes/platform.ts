import { z } from 'zod';
import { cloudEventSchema } from '../events/event-kind.js';
import type { Route } from '../route.js';
import { idParams, nameSchema } from '../schemas/common.js';
import { listQuery } from '../schemas/list-query.js';

export const healthSchema = z.object({
  status: z.enum(['up', 'degraded', 'down']),
  checks: z.record(z.string(), z.object({ status: z.enum(['up', 'down']), detail: z.string().optional() })),
});

export const platformRoutes = {
  liveness: {
    service: 'gateway',
    method: 'GET',
    path: '/health/live',
    summary: 'Whether the process runs',
    access: 'open',
    answer: { kind: 'bare', schema: healthSchema.pick({ status: true }) },
  },
  readiness: {
    service: 'gateway',
    method: 'GET',
    path: '/health/ready',
    summary: 'Whether the process can do its job',
    description: '503, with the same body, while it cannot. `degraded` means that it can, though something is down.',
    access: 'open',
    statuses: [200, 503],
    answer: { kind: 'bare', schema: healthSchema },
  },
  openApi: {
    service: 'gateway',
    method: 'GET',
    path: '/openapi.json',
    summary: 'Download this OpenAPI document',
    access: 'open',
    answer: { kind: 'file', mediaTypes: ['application/json'] },
  },
  asyncApi: {
    service: 'gateway',
    method: 'GET',
    path: '/asyncapi.json',
    summary: 'Download the AsyncAPI document of the events',
    access: 'token',
    answer: { kind: 'file', mediaTypes: ['application/json'] },
  },
  apiDocs: {
    service: 'gateway',
    method: 'GET',
    path: '/docs',
    summary: 'Browse the API',
    access: 'open',
    answer: { kind: 'file', mediaTypes: ['text/html'] },
  },
  apiDocsAsset: {
    service: 'gateway',
    method: 'GET',
    path: '/docs/:id',
    summary: 'Download a script or a style sheet of that page',
    access: 'open',
    params: idParams,
    answer: { kind: 'file', mediaTypes: ['text/css', 'text/javascript'] },
  },
  consolePage: {
    service: 'gateway',
    method: 'GET',
    path: '/',
    summary: 'Open the console',
    access: 'open',
    answer: { kind: 'file', mediaTypes: ['text/html'] },
  },
  consoleAsset: {
    service: 'gateway',
    method: 'GET',
    path: '/assets/:id',
    summary: 'Download a script, a style sheet, an image or a font of the console',
    access: 'open',
    params: idParams,
    answer: { kind: 'file', mediaTypes: ['text/javascript', 'text/css', 'image/svg+xml', 'font/woff2'] },
  },
  signInOptions: {
    service: 'gateway',
    method: 'GET',
    path: '/sign-in.json',
    summary: 'Read how the console signs people in',
    access: 'open',
    answer: {
      kind: 'bare',
      schema: z.object({
        provider: z
          .object({
            issuer: z.string(),
            clientId: z.string(),
            scope: z.string(),
            parameters: z.record(z.string(), z.string()),
            token: z.enum(['access', 'id']),
          })
          .nullable()
          .describe('Null where people paste a token.'),
      }),
    },
  },
  whoAmI: {
    service: 'gateway',
    method: 'GET',
    path: '/api/v1/me',
    summary: 'Read whom the token stands for',
    access: 'token',
    answer: { kind: 'resource', type: 'principal', schema: z.object({ roles: z.array(z.string()) }) },
  },
  listEvents: {
    service: 'gateway',
    method: 'GET',
    path: '/api/v1/events',
    summary: 'List events',
    access: ['bylaw:auditor'],
    query: listQuery({ filters: { type: nameSchema }, sortable: ['time'], defaultSort: '-time' }),
    answer: { kind: 'page', type: 'event', schema: cloudEventSchema },
  },
  getEvent: {
    service: 'gateway',
    method: 'GET',
    path: '/api/v1/events/:id',
    summary: 'Read an event',
    access: ['bylaw:auditor'],
    params: idParams,
    answer: { kind: 'resource', type: 'event', schema: cloudEventSchema },
  },
} as const satisfies Record<string, Route>;
