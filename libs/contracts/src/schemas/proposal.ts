import { z } from 'zod';
import type { Frozen } from '../route.js';
import { ballotSchema } from './approval.js';
import { fileSchema, instantSchema, nameSchema } from './common.js';
import { changedNames, conceptDiffSchema, diagnosticSchema, originSchema, reasonSchema } from './model.js';
import { replaySchema } from './replay.js';
import { testChangeSchema, testRunSchema } from './stored-test.js';

export const proposalStatusSchema = z.enum(['checking', 'open', 'published', 'rejected', 'withdrawn']);

export const proposalRequestSchema = z.strictObject({
  files: z.array(fileSchema).default([]).describe('Model files and `*.test.yaml` files, as a publish takes them.'),
  prune: z.boolean().default(false).describe('Also remove every concept that the files do not name.'),
  remove: z.array(nameSchema).default([]).describe('The names of concepts, and the paths of stored tests, to remove.'),
  restore: z.int32().min(1).optional().describe('In place of the three above: the past version to go back to.'),
  reason: reasonSchema.optional(),
});

export const unseenNamesSchema = z.array(
  z.object({
    entity: z.string(),
    name: z.string().describe('As a rule writes it, such as `total` or `supplier.rating`.'),
    rules: z.array(z.string()).describe('Those that read it.'),
    decisions: z.int().describe('How many of the newest logged decisions about the entity were searched.'),
  }),
);

export const impactSchema = replaySchema
  .pick({
    replayed: true,
    changed: true,
    newlyBlocked: true,
    newlyAllowed: true,
    undecidable: true,
    byOutcome: true,
    byRule: true,
  })
  .extend({
    replayId: z.string().describe('An auditor finds the samples in this replay.'),
    voidedApprovals: z.int().describe('The pending and granted approvals that publishing it would close.'),
    unseenNames: unseenNamesSchema.describe('What the changed entities read, and no logged decision carried.'),
  });

export const reviewSchema = z.object({
  reviewer: z.string(),
  vote: ballotSchema.shape.vote,
  comment: z.string().nullable(),
  at: instantSchema,
});

export const proposalSummarySchema = z.object({
  status: proposalStatusSchema,
  author: z.string(),
  reason: z.string().nullable(),
  origin: originSchema,
  baseVersion: z.int().describe('The version that the change was made on.'),
  restores: z.int().nullable().describe('The past version that it goes back to.'),
  ...changedNames,
  requiredApprovals: z.int(),
  reviews: z.array(reviewSchema),
  canReview: z.boolean().describe('Whether the reader may review it now.'),
  canWithdraw: z.boolean(),
  impact: impactSchema.nullable().describe('Null while it is checked, after a failed test, and with `impactError`.'),
  impactError: z.string().nullable().describe('Why the replay did not finish.'),
  closedBecause: z.enum(['approved', 'rejected', 'tests_failed', 'withdrawn']).nullable(),
  publishedVersion: z.int().nullable(),
  createdAt: instantSchema,
  closedAt: instantSchema.nullable(),
});

export const proposalSchema = proposalSummarySchema.extend({
  files: z.array(
    z.object({
      ...fileSchema.shape,
      concealed: z.boolean().describe('It holds values that the reader may not see, and is written anew without them.'),
    }),
  ),
  diff: z.array(conceptDiffSchema),
  testDiff: z.array(testChangeSchema),
  diagnostics: z.array(diagnosticSchema),
  tests: testRunSchema
    .nullable()
    .describe('The stored tests and its own, run on the change. Null until they have run.'),
  conflicts: z
    .array(z.string())
    .describe('What it touches or depends on, and has changed since `baseVersion`. It can then not be approved.'),
});

export type ProposalStatus = z.output<typeof proposalStatusSchema>;
export type ProposalRequest = Frozen<z.output<typeof proposalRequestSchema>>;
export type ProposalSummary = Frozen<z.output<typeof proposalSummarySchema>>;
export type ProposalView = Frozen<z.output<typeof proposalSchema>>;
export type Impact = Frozen<z.output<typeof impactSchema>>;
export type Review = Frozen<z.output<typeof reviewSchema>>;
export type UnseenNames = Frozen<z.output<typeof unseenNamesSchema>>;
