import { z } from 'zod';
import { LIMITS } from '../limits.js';
import type { Route } from '../route.js';
import { fileSchema, flagParam, nameSchema, wholeNumberParam } from '../schemas/common.js';
import { decisionRequestSchema, decisionSchema } from '../schemas/decision.js';
import { outlineSchema, previewSchema } from '../schemas/outline.js';
import { sourceFilesSchema } from './model.js';

const ofConcept = {
  service: 'registry',
  method: 'GET',
  access: 'token',
  params: z.strictObject({ name: nameSchema }),
  query: z.strictObject({ at: wholeNumberParam(1).optional().describe('As it stood in this version.') }),
} as const;

export const ofDraft = {
  method: 'POST',
  access: ['bylaw:author', 'bylaw:auditor'],
  bodyLimit: LIMITS.changeBytes,
  query: z.strictObject({
    dryRun: flagParam.default(false).describe('Do not even keep the answer for a retry. Needs no idempotency key.'),
  }),
  changesNothing: true,
} as const;

/** What an editor needs. None of these changes anything. */
export const workbenchRoutes = {
  getOutline: {
    ...ofConcept,
    path: '/api/v1/concepts/:name/outline',
    summary: 'Read an entity or a Policy as it was checked, with every rule in plain language',
    answer: { kind: 'resource', type: 'outline', schema: outlineSchema },
  },
  getConceptRego: {
    ...ofConcept,
    path: '/api/v1/concepts/:name/rego',
    summary: 'Read the Rego of an entity or a Policy',
    query: ofConcept.query.extend({
      rule: z.string().min(1).optional().describe('Only this rule, written or built in.'),
    }),
    answer: { kind: 'file', mediaTypes: ['text/plain'] },
  },
  getConceptSource: {
    ...ofConcept,
    path: '/api/v1/concepts/:name/source',
    summary: 'Read a concept as YAML',
    description: 'Publishing it as it is changes nothing.',
    answer: { kind: 'resource', type: 'source', schema: fileSchema.extend({ semanticVersion: z.int() }) },
  },
  previewChange: {
    ...ofDraft,
    service: 'registry',
    path: '/api/v1/previews',
    summary: 'Check a draft, and work out what publishing it would change',
    description: '200 also for a draft with errors.',
    body: sourceFilesSchema.extend({ prune: z.boolean().optional().describe('As for a publish.') }),
    namesConcepts: true,
    answer: { kind: 'resource', type: 'preview', schema: previewSchema },
  },
  tryDecision: {
    ...ofDraft,
    service: 'evaluator',
    path: '/api/v1/trials',
    summary: 'Ask what a draft would decide',
    description: 'Nothing is logged or announced, and no approval is opened. The request may name any actor.',
    body: sourceFilesSchema.extend({ request: decisionRequestSchema.omit({ approvalId: true }) }),
    answer: { kind: 'resource', type: 'trial', schema: decisionSchema },
  },
} as const satisfies Record<string, Route>;
