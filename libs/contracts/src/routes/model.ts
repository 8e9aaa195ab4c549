import { z } from 'zod';
import { LIMITS } from '../limits.js';
import type { Route } from '../route.js';
import {
  fileSchema,
  flagParam,
  idParams,
  jsonObjectSchema,
  nameSchema,
  pinnedVersionParam,
} from '../schemas/common.js';
import { listQuery } from '../schemas/list-query.js';
import {
  changeSchema,
  conceptDraftSchema,
  conceptSchema,
  conceptTypeSchema,
  originSchema,
  policySchema,
  reasonSchema,
  writtenConceptSchema,
} from '../schemas/model.js';
import { proposalSchema } from '../schemas/proposal.js';

export const changeQuery = z.strictObject({
  version: pinnedVersionParam,
  dryRun: flagParam.default(false).describe('Check the change and store nothing. Needs no idempotency key.'),
  reason: reasonSchema.optional(),
  origin: originSchema.default('api').describe('Where the change is made.'),
});

export const overwriteParam = flagParam
  .default(true)
  .describe('With `false`: 409 if it would replace or remove something that was last changed in the console.');

export const proposalAnswer = { kind: 'resource', type: 'proposal', schema: proposalSchema } as const;

export const sourceFilesSchema = z.strictObject({ files: z.array(fileSchema).min(1) });

const nameParams = z.strictObject({ name: nameSchema });

export const modelRoutes = {
  publishChange: {
    service: 'registry',
    method: 'POST',
    path: '/api/v1/changes',
    summary: 'Publish documents as one new version',
    description:
      'All or nothing. Each concept named is replaced whole. 200 if nothing changed, or on a dry run, which also analyses the rules. Files named `*.test.yaml` are stored as tests. 202 with a proposal where reviews are on.',
    access: ['bylaw:author'],
    query: changeQuery.extend({
      prune: flagParam.default(false).describe('Also remove every concept that the documents do not name.'),
      overwrite: overwriteParam,
    }),
    upload: {
      'application/yaml': z.string(),
      'text/x-sea': z.string(),
      'application/json': z.union([sourceFilesSchema, jsonObjectSchema, z.array(jsonObjectSchema)]),
    },
    bodyLimit: LIMITS.changeBytes,
    statuses: [201, 200],
    answer: { kind: 'resource', type: 'change', schema: changeSchema },
    deferred: proposalAnswer,
  },
  listConcepts: {
    service: 'registry',
    method: 'GET',
    path: '/api/v1/concepts',
    summary: 'List concepts',
    access: 'token',
    query: listQuery({
      filters: { type: conceptTypeSchema, name: nameSchema },
      sortable: ['name', 'type'],
      defaultSort: 'name',
    }),
    namesConcepts: true,
    answer: { kind: 'page', type: 'concept', schema: conceptSchema },
  },
  createConcept: {
    service: 'registry',
    method: 'POST',
    path: '/api/v1/concepts',
    summary: 'Add a concept',
    description: '409 if the name is taken or a reference dangles. 200 on a dry run.',
    access: ['bylaw:author'],
    query: changeQuery,
    body: conceptDraftSchema,
    bodyLimit: LIMITS.changeBytes,
    statuses: [201, 200],
    namesConcepts: true,
    answer: { kind: 'resource', type: 'concept', schema: writtenConceptSchema },
  },
  getConcept: {
    service: 'registry',
    method: 'GET',
    path: '/api/v1/concepts/:name',
    summary: 'Read a concept',
    access: 'token',
    params: nameParams,
    namesConcepts: true,
    answer: { kind: 'resource', type: 'concept', schema: conceptSchema },
  },
  patchConcept: {
    service: 'registry',
    method: 'PATCH',
    path: '/api/v1/concepts/:name',
    summary: 'Change part of a concept',
    description: '`attributes` is a JSON Merge Patch: objects merge, null removes a key, and lists are replaced whole.',
    access: ['bylaw:author'],
    params: nameParams,
    query: changeQuery,
    body: z.strictObject({ attributes: jsonObjectSchema }),
    bodyLimit: LIMITS.changeBytes,
    namesConcepts: true,
    answer: { kind: 'resource', type: 'concept', schema: writtenConceptSchema },
  },
  deleteConcept: {
    service: 'registry',
    method: 'DELETE',
    path: '/api/v1/concepts/:name',
    summary: 'Remove a concept',
    description: '409 while another concept needs it.',
    access: ['bylaw:author'],
    params: nameParams,
    query: changeQuery.omit({ dryRun: true }),
    statuses: [204],
    answer: { kind: 'nothing' },
  },
  listPolicies: {
    service: 'registry',
    method: 'GET',
    path: '/api/v1/policies',
    summary: 'List Policies and written rules',
    access: 'token',
    query: listQuery({
      filters: {
        entity: nameSchema,
        kind: policySchema.shape.kind,
        trigger: nameSchema,
        outcome: nameSchema,
        mode: nameSchema,
      },
      sortable: ['name', 'entity', 'outcome'],
      defaultSort: 'name',
    }),
    answer: { kind: 'page', type: 'policy', schema: policySchema },
  },
  getPolicy: {
    service: 'registry',
    method: 'GET',
    path: '/api/v1/policies/:id',
    summary: 'Read a Policy or a rule',
    access: 'token',
    params: idParams,
    answer: { kind: 'resource', type: 'policy', schema: policySchema.extend({ rego: z.string() }) },
  },
  getPolicyRego: {
    service: 'registry',
    method: 'GET',
    path: '/api/v1/policies/:id/rego',
    summary: 'Read the Rego of a Policy or a rule',
    access: 'token',
    params: idParams,
    answer: { kind: 'file', mediaTypes: ['text/plain'] },
  },
} as const satisfies Record<string, Route>;
