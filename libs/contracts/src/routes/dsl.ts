import { z } from 'zod';
import { LIMITS } from '../limits.js';
import type { Route } from '../route.js';
import { instantSchema, nameSchema, pinnedVersionParam } from '../schemas/common.js';
import { conceptDraftSchema, conceptSchema, conceptTypeSchema, diagnosticSchema } from '../schemas/model.js';
import { changeQuery } from './model.js';

export const dslRoutes = {
  defineConcept: {
    service: 'registry',
    method: 'POST',
    path: '/dsl/define',
    summary: 'Define a new concept',
    description:
      '201 if it is new, 200 if it exists just so, 409 if it exists otherwise or a reference dangles. YAML and SEA text may define several, as one version.',
    access: ['bylaw:author'],
    query: changeQuery.omit({ dryRun: true }),
    body: z.strictObject({ concept: conceptDraftSchema }),
    orText: ['application/yaml', 'text/x-sea'],
    bodyLimit: LIMITS.changeBytes,
    statuses: [201, 200],
    namesConcepts: true,
    answer: {
      kind: 'bare',
      schema: z.object({
        concept: conceptSchema,
        concepts: z.array(conceptSchema).describe('All that were defined. `concept` is the first.'),
        semanticVersion: z.int(),
        diagnostics: z.array(diagnosticSchema),
      }),
    },
  },
  queryConcepts: {
    service: 'registry',
    method: 'GET',
    path: '/dsl/concepts',
    summary: 'Read the current concepts',
    access: 'token',
    query: z.strictObject({
      type: conceptTypeSchema.optional(),
      name: nameSchema.optional(),
      version: pinnedVersionParam,
    }),
    namesConcepts: true,
    answer: { kind: 'bare', schema: z.object({ semanticVersion: z.int(), concepts: z.array(conceptSchema) }) },
  },
  currentVersion: {
    service: 'registry',
    method: 'GET',
    path: '/dsl/version',
    summary: 'Read the current version',
    access: 'token',
    answer: { kind: 'bare', schema: z.object({ semanticVersion: z.int(), lastUpdated: instantSchema }) },
  },
} as const satisfies Record<string, Route>;
