import { z } from 'zod';
import type { Frozen } from '../route.js';
import { instantSchema, jsonObjectSchema } from './common.js';
import { fieldChangeSchema, findingSchema, noteSchema, subjectShape } from './decision.js';
import { pathTraceSchema } from './relationship.js';

export const approvalStatusSchema = z.enum(['pending', 'approved', 'rejected', 'expired', 'used']);

export const ballotSchema = z.strictObject({ vote: z.enum(['approve', 'reject']), comment: noteSchema.nullish() });

export const withdrawalSchema = z.strictObject({ comment: noteSchema.nullish() }).default({});

export const closedBecauseSchema = z
  .enum(['timed_out', 'withdrawn', 'superseded', 'rule_changed'])
  .describe('Why it is `expired`. `superseded` is by a newer request about the same record.');

export const overtakenBySchema = z.object({
  decisionId: z.string().optional().describe('The newer request.'),
  approvalId: z.string().optional().describe('The approval that the newer request opened or used.'),
  rule: z.string().optional().describe('The rule that was changed.'),
  semanticVersion: z.int().optional().describe('The version in which it was found changed.'),
});

export const voteStepsSchema = z
  .array(z.object({ rule: z.string(), step: z.int() }))
  .optional()
  .describe('The step that the vote was cast at, for each rule with steps.');

export const requirementSchema = z.object({
  rule: z.string(),
  step: z.int().optional().describe('From 1. A rule with steps has one requirement for each, in order.'),
  roles: z.array(z.string()),
  path: pathTraceSchema
    .pick({ via: true, to: true, masked: true })
    .optional()
    .describe('Whoever reaches `to` along `via` may approve too.'),
  count: z.int().describe('How many people with one of the roles, or with the path, must approve.'),
});

export const approvalSchema = z.object({
  ...subjectShape,
  status: approvalStatusSchema,
  requester: z.string(),
  requirements: z.array(
    requirementSchema.extend({
      approvals: z.int(),
      due: z.boolean().describe('Whether the approval is waiting for these approvers now.'),
    }),
  ),
  votes: z.array(
    z.object({
      voter: z.string(),
      voterName: z.string().optional().describe("The `name` claim of the voter's token."),
      steps: voteStepsSchema,
      vote: ballotSchema.shape.vote,
      comment: z.string().nullable(),
      at: instantSchema,
      paths: z.array(pathTraceSchema).optional().describe('The paths that gave the voter a say.'),
    }),
  ),
  canVote: z.boolean().describe('Whether the reader may vote on it now.'),
  canWithdraw: z.boolean().describe('Whether the reader may withdraw it now.'),
  closedBecause: closedBecauseSchema.nullable(),
  overtakenBy: overtakenBySchema.nullable(),
  withdrawal: z
    .object({ by: z.string(), byName: z.string().optional(), comment: z.string().nullable(), at: instantSchema })
    .nullable(),
  earlierRejections: z
    .array(
      z.object({
        approvalId: z.string(),
        rules: z.array(z.string()).describe('The rules that it shares with this approval.'),
        at: instantSchema,
        voter: z.string().nullable().describe('Null, as is the comment, for a reader who may not see that approval.'),
        voterName: z.string().optional(),
        comment: z.string().nullable(),
      }),
    )
    .describe('The latest rejected approvals for the same record and rule, oldest first.'),
  ignoredFields: z.array(z.string()).describe('The fields that may still change without a new approval.'),
  findings: z.array(findingSchema),
  record: jsonObjectSchema,
  changes: z.array(fieldChangeSchema),
  semanticVersion: z.int(),
  decisionId: z.string().describe('The decision that opened it.'),
  usedBy: z.string().nullable().describe('The decision that it allowed.'),
  createdAt: instantSchema,
  expiresAt: instantSchema,
  resolvedAt: instantSchema.nullable(),
});

export type ApprovalStatus = z.output<typeof approvalStatusSchema>;
export type Ballot = Frozen<z.output<typeof ballotSchema>>;
export type ClosedBecause = z.output<typeof closedBecauseSchema>;
export type OvertakenBy = Frozen<z.output<typeof overtakenBySchema>>;
export type ApprovalView = Frozen<z.output<typeof approvalSchema>>;
