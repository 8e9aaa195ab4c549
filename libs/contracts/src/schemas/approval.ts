import { z } from 'zod';
import type { Frozen } from '../route.js';
import { instantSchema, jsonObjectSchema } from './common.js';
import { fieldChangeSchema, findingSchema, noteSchema, subjectShape } from './decision.js';
import { pathTraceSchema } from './relationship.js';

export const approvalStatusSchema = z.enum(['pending', 'approved', 'rejected', 'expired', 'used']);

export const ballotSchema = z.strictObject({ vote: z.enum(['approve', 'reject']), comment: noteSchema.nullish() });

export const requirementSchema = z.object({
  rule: z.string(),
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
  requirements: z.array(requirementSchema.extend({ approvals: z.int() })),
  votes: z.array(
    z.object({
      voter: z.string(),
      vote: ballotSchema.shape.vote,
      comment: z.string().nullable(),
      at: instantSchema,
      paths: z.array(pathTraceSchema).optional().describe('The paths that gave the voter a say.'),
    }),
  ),
  canVote: z.boolean().describe('Whether the reader may vote on it now.'),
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
export type ApprovalView = Frozen<z.output<typeof approvalSchema>>;
