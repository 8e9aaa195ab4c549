import { z } from 'zod';
import type { Route } from '../route.js';
import { flagParam, nameSchema, wholeNumberParam } from '../schemas/common.js';
import { listQuery } from '../schemas/list-query.js';
import { changeSchema, conceptDiffSchema, conceptSchema, versionSchema } from '../schemas/model.js';
import { changeQuery, proposalAnswer } from './model.js';

const versionParams = z.strictObject({ version: wholeNumberParam(0) });

const bundle = { statuses: [200, 304], answer: { kind: 'file', mediaTypes: ['application/gzip'] } } as const;

export const versionRoutes = {
  listVersions: {
    service: 'registry',
    method: 'GET',
    path: '/api/v1/versions',
    summary: 'List the versions of the model',
    access: 'token',
    query: listQuery({
      filters: { author: nameSchema, changed: nameSchema.describe('The name of a concept or a rule.') },
      sortable: ['semanticVersion', 'createdAt', 'author'],
      defaultSort: '-semanticVersion',
    }),
    answer: { kind: 'page', type: 'version', schema: versionSchema },
  },
  getVersion: {
    service: 'registry',
    method: 'GET',
    path: '/api/v1/versions/:version',
    summary: 'Read the model as it was at a version',
    access: 'token',
    params: versionParams,
    namesConcepts: true,
    answer: { kind: 'resource', type: 'version', schema: versionSchema.extend({ concepts: z.array(conceptSchema) }) },
  },
  diffVersion: {
    service: 'registry',
    method: 'GET',
    path: '/api/v1/versions/:version/diff',
    summary: 'Compare a version with another',
    access: 'token',
    params: versionParams,
    query: z.strictObject({ from: wholeNumberParam(1).optional().describe('By default, the version before it.') }),
    namesConcepts: true,
    answer: {
      kind: 'resource',
      type: 'diff',
      schema: z.object({ from: z.int(), to: z.int(), changes: z.array(conceptDiffSchema) }),
    },
  },
  getVersionBundle: {
    service: 'registry',
    method: 'GET',
    path: '/api/v1/versions/:version/bundle',
    summary: 'Download a version as an OPA bundle',
    access: 'token',
    params: versionParams,
    ...bundle,
  },
  getLatestBundle: {
    service: 'registry',
    method: 'GET',
    path: '/api/v1/versions/latest/bundle',
    summary: 'Download the current version as an OPA bundle',
    description: 'An OPA server can poll it: the answer has an `ETag`, and is 304 while that still holds.',
    access: 'token',
    ...bundle,
  },
  restoreVersion: {
    service: 'registry',
    method: 'POST',
    path: '/api/v1/versions/:version/restorations',
    summary: 'Make a new version that equals a past one',
    description: '202 with a proposal where reviews are on, unless it is an emergency.',
    access: ['bylaw:author'],
    params: versionParams,
    query: changeQuery.extend({
      emergency: flagParam
        .default(false)
        .describe('Restore without a review. It takes `bylaw:admin` and a reason, and raises an event.'),
    }),
    statuses: [201, 200],
    answer: { kind: 'resource', type: 'change', schema: changeSchema },
    deferred: proposalAnswer,
  },
} as const satisfies Record<string, Route>;
