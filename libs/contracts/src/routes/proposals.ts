import { z } from 'zod';
import { LIMITS } from '../limits.js';
import type { Route } from '../route.js';
import { ballotSchema } from '../schemas/approval.js';
import { fileSchema, idParams, nameSchema } from '../schemas/common.js';
import { listQuery } from '../schemas/list-query.js';
import { changeSchema } from '../schemas/model.js';
import {
  proposalRequestSchema,
  proposalStatusSchema,
  proposalSummarySchema,
  unseenNamesSchema,
} from '../schemas/proposal.js';
import { nullIsAbsent } from '../schemas/spellings.js';
import { storedTestSchema, testRunSchema } from '../schemas/stored-test.js';
import { changeQuery, overwriteParam, proposalAnswer, sourceFilesSchema } from './model.js';
import { ofDraft } from './workbench.js';

const reading = {
  service: 'registry',
  method: 'GET',
  access: ['bylaw:author', 'bylaw:reviewer', 'bylaw:auditor'],
} as const;

export const proposalRoutes = {
  getReviewPolicy: {
    service: 'registry',
    method: 'GET',
    path: '/api/v1/review-policy',
    summary: 'Read whether changes to the model need reviews',
    access: 'token',
    answer: {
      kind: 'resource',
      type: 'review-policy',
      schema: z.object({ requiredApprovals: z.int().describe('0 where authors publish directly.') }),
    },
  },
  createProposal: {
    service: 'registry',
    method: 'POST',
    path: '/api/v1/proposals',
    summary: 'Propose a change',
    description: 'Where reviews are off, it needs one approval. 409 with `NOTHING_CHANGES` if nothing would change.',
    access: ['bylaw:author'],
    query: changeQuery.omit({ dryRun: true }).extend({ overwrite: overwriteParam }),
    body: nullIsAbsent(proposalRequestSchema),
    bodyLimit: LIMITS.changeBytes,
    statuses: [202],
    answer: proposalAnswer,
  },
  listProposals: {
    ...reading,
    path: '/api/v1/proposals',
    summary: 'List proposals',
    query: listQuery({
      filters: { status: proposalStatusSchema, author: nameSchema },
      sortable: ['createdAt'],
      defaultSort: '-createdAt',
    }),
    answer: { kind: 'page', type: 'proposal', schema: proposalSummarySchema },
  },
  getProposal: {
    ...reading,
    path: '/api/v1/proposals/:id',
    summary: 'Read a proposal with its files, diff, test results, impact and reviews',
    params: idParams,
    answer: proposalAnswer,
  },
  reviewProposal: {
    service: 'registry',
    method: 'POST',
    path: '/api/v1/proposals/:id/reviews',
    summary: 'Approve or reject a proposal',
    description:
      'The last approval publishes it. 403 for its author. 409 unless it is open, for a second review by one person, and for an approval once something that it touches or depends on has changed.',
    access: ['bylaw:reviewer'],
    params: idParams,
    body: ballotSchema,
    statuses: [201],
    answer: proposalAnswer,
  },
  withdrawProposal: {
    service: 'registry',
    method: 'POST',
    path: '/api/v1/proposals/:id/withdrawals',
    summary: 'Withdraw a proposal, as its author or as an administrator',
    access: ['bylaw:author'],
    params: idParams,
    statuses: [201],
    answer: proposalAnswer,
  },
  listTests: {
    ...reading,
    path: '/api/v1/tests',
    summary: 'List the test files that are stored with the model',
    query: listQuery({ filters: {}, sortable: ['path'], defaultSort: 'path' }),
    answer: { kind: 'page', type: 'test', schema: storedTestSchema },
  },
  createTest: {
    service: 'registry',
    method: 'POST',
    path: '/api/v1/tests',
    summary: 'Store a logged decision as a test',
    description:
      'It takes `bylaw:auditor` too. Restricted values are left out. 202 where reviews are on: the test waits in the proposal `proposalId`. 409 if the model decides it otherwise today.',
    access: ['bylaw:author'],
    query: changeQuery,
    body: nullIsAbsent(
      z.strictObject({ decisionId: nameSchema, name: nameSchema.optional().describe('What the case is called.') }),
    ),
    statuses: [201, 200, 202],
    answer: {
      kind: 'resource',
      type: 'test',
      schema: storedTestSchema.extend({
        semanticVersion: changeSchema.shape.semanticVersion,
        proposalId: z.string().nullable(),
      }),
    },
  },
  deleteTest: {
    service: 'registry',
    method: 'DELETE',
    path: '/api/v1/tests/:id',
    summary: 'Remove a stored test file, by its path',
    description: '409 where reviews are on: name it under `remove` in a proposal.',
    access: ['bylaw:author'],
    params: idParams,
    query: changeQuery.omit({ dryRun: true }),
    statuses: [204],
    answer: { kind: 'nothing' },
  },
  runTests: {
    ...ofDraft,
    service: 'registry',
    path: '/api/v1/test-runs',
    summary: "Run the stored tests, and a draft's own, on a draft",
    description: 'Without files, they run on the current model.',
    access: reading.access,
    body: z.strictObject({ files: z.array(fileSchema).default([]) }),
    answer: { kind: 'resource', type: 'test-run', schema: testRunSchema },
  },
  findUnseenNames: {
    ...ofDraft,
    service: 'evaluator',
    path: '/api/v1/unseen-names',
    summary: "Find the names that a draft's rules read, and that no logged decision carried",
    description: 'Such a name is often misspelt. An entity without logged decisions is passed over.',
    body: sourceFilesSchema,
    answer: { kind: 'resource', type: 'unseen-names', schema: z.object({ names: unseenNamesSchema }) },
  },
} as const satisfies Record<string, Route>;
