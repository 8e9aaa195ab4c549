import { z } from 'zod';
import { LIMITS } from '../limits.js';
import type { Route } from '../route.js';
import {
  checkedLater,
  flagParam,
  idParams,
  jsonObjectSchema,
  nameSchema,
  orElse,
  pinnedVersionParam,
  wholeNumberParam,
} from '../schemas/common.js';
import {
  actorSchema,
  batchResultSchema,
  checkpointSchema,
  decisionRequestSchema,
  decisionSchema,
  engineSchema,
  loggedDecisionSchema,
  violationSchema,
} from '../schemas/decision.js';
import { filterQuery, listQuery } from '../schemas/list-query.js';
import { reconciliationRequestSchema, reconciliationSchema } from '../schemas/reconciliation.js';
import { momentSchema } from '../schemas/spellings.js';

const pinned = z.strictObject({ version: pinnedVersionParam });

const logFilters = {
  entity: nameSchema,
  rule: z.string().min(1),
  finding: z
    .enum(['blocked', 'overridden', 'shadow', 'faulty'])
    .describe(
      'With such a finding: of `filter[rule]`, if given. `faulty` is an invalid field or an indeterminate one.',
    ),
  fromState: nameSchema.describe('Transitions out of this state.'),
  outcome: decisionSchema.shape.outcome,
  actor: nameSchema,
  recordId: nameSchema,
  overridden: flagParam,
  refused: flagParam.describe('Attempts to override that were refused.'),
  checkpoint: checkpointSchema,
  action: nameSchema,
  form: nameSchema,
  version: wholeNumberParam(1),
  sinceVersion: wholeNumberParam(1).describe('Under this version or a later one.'),
  since: momentSchema.describe('At or after this instant.'),
  until: momentSchema.describe('Before this instant.'),
};

export const decisionRoutes = {
  decide: {
    service: 'evaluator',
    method: 'POST',
    path: '/api/v1/decisions',
    summary: 'Ask whether a change may be saved',
    description: '200 whatever the outcome. A refused override gets 403, or 400 if only its reason is missing.',
    access: 'token',
    query: pinned,
    body: decisionRequestSchema,
    keyKeeper: 'handler',
    answer: { kind: 'resource', type: 'decision', schema: decisionSchema },
  },
  decideBatch: {
    service: 'evaluator',
    method: 'POST',
    path: '/api/v1/decisions/batch',
    summary: 'Ask for many decisions, on one version of the model',
    description: 'Results come in the order asked. A bad item fails alone, with the status that it would get singly.',
    access: 'token',
    query: pinned,
    body: z.strictObject({
      decisions: z
        .array(checkedLater(decisionRequestSchema))
        .min(1)
        .max(LIMITS.batchItems, `holds more than the limit of ${LIMITS.batchItems} decisions`),
    }),
    independentItems: true,
    bodyLimit: LIMITS.batchBytes,
    answer: {
      kind: 'resource',
      type: 'decision-batch',
      schema: z.object({ semanticVersion: z.int(), results: z.array(batchResultSchema) }),
    },
  },
  listDecisions: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/decisions',
    summary: 'List logged decisions',
    access: ['bylaw:auditor'],
    query: listQuery({
      filters: logFilters,
      sortable: ['createdAt', 'entity', 'outcome', 'actor'],
      defaultSort: '-createdAt',
      hasLargeItems: true,
    }),
    answer: { kind: 'page', type: 'decision', schema: loggedDecisionSchema },
  },
  exportDecisions: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/decisions/export',
    summary: 'Download the log, oldest first, as JSON Lines or CSV',
    access: ['bylaw:auditor'],
    query: filterQuery(logFilters, {
      format: z.enum(['jsonl', 'csv']).optional().describe('By default `jsonl`, unless `Accept` asks for CSV.'),
    }),
    answer: { kind: 'file', mediaTypes: ['application/x-ndjson', 'text/csv'] },
  },
  getDecision: {
    service: 'evaluator',
    method: 'GET',
    path: '/api/v1/decisions/:id',
    summary: 'Read a logged decision',
    access: ['bylaw:auditor'],
    params: idParams,
    answer: { kind: 'resource', type: 'decision', schema: loggedDecisionSchema },
  },
  evaluatePolicy: {
    service: 'evaluator',
    method: 'POST',
    path: '/policy/evaluate',
    summary: 'Evaluate one Policy or rule against data',
    access: 'token',
    query: pinned,
    body: z.strictObject({ policyId: nameSchema, data: orElse(jsonObjectSchema, {}) }),
    changesNothing: true,
    answer: {
      kind: 'bare',
      schema: z.object({
        valid: z.boolean(),
        violations: z.array(violationSchema),
        shadowViolations: z.array(violationSchema).optional().describe('Those of a rule in shadow mode.'),
        semanticVersion: z.int(),
        engine: engineSchema,
      }),
    },
  },
  authorize: {
    service: 'evaluator',
    method: 'POST',
    path: '/api/v1/authorizations',
    summary: "Ask whether an entity's access lists let an actor take an action",
    description: 'An action without a list is open, unless it misspells one with a list. An unknown entity is refused.',
    access: 'token',
    query: pinned,
    body: z.strictObject({ actor: actorSchema.nullish(), action: nameSchema, resource: nameSchema }),
    answer: {
      kind: 'resource',
      type: 'authorization',
      schema: z.object({
        allowed: z.boolean(),
        reason: z.string().optional().describe('Why not.'),
        semanticVersion: z.int(),
        engine: engineSchema,
      }),
    },
  },
  reconcile: {
    service: 'evaluator',
    method: 'POST',
    path: '/api/v1/reconciliations',
    summary: 'Compare the derived fields of stored records with their sources',
    access: ['bylaw:service'],
    query: pinned,
    body: reconciliationRequestSchema,
    bodyLimit: LIMITS.batchBytes,
    answer: { kind: 'resource', type: 'reconciliation', schema: reconciliationSchema },
  },
} as const satisfies Record<string, Route>;
