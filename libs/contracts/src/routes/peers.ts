import { z } from 'zod';
import type { Route } from '../route.js';

const hashSchema = z.string().regex(/^[0-9a-f]{64}$/);

const headSchema = z.object({
  semanticVersion: z.int(),
  compiled: z.boolean().describe('Whether every program has its WASM module.'),
});

/** How evaluators get the model from the registry. Each part is named by the SHA-256 of its bytes. */
export const distributionRoutes = {
  modelHead: {
    service: 'registry',
    method: 'GET',
    path: '/internal/model/head',
    summary: 'Read just enough to tell whether a loaded model is current',
    access: 'peer',
    answer: { kind: 'bare', schema: headSchema },
  },
  modelManifest: {
    service: 'registry',
    method: 'GET',
    path: '/internal/model/manifest',
    summary: 'List the parts of the current model',
    access: 'peer',
    answer: {
      kind: 'bare',
      schema: headSchema.extend({
        world: hashSchema.describe('JSON: the facts that Policies range over.'),
        programs: z.array(z.object({ name: z.string(), program: hashSchema, wasm: hashSchema.optional() })),
      }),
    },
  },
  modelPart: {
    service: 'registry',
    method: 'GET',
    path: '/internal/model/parts/:hash',
    summary: 'Download a part that a manifest names',
    description: '404 once the model has moved on from it: read the manifest again.',
    access: 'peer',
    params: z.strictObject({ hash: hashSchema }),
    answer: { kind: 'file', mediaTypes: ['application/octet-stream'] },
  },
} as const satisfies Record<string, Route>;
