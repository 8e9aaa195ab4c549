import { z } from 'zod';
import type { Frozen } from '../route.js';
import { ballotSchema, closedBecauseSchema, overtakenBySchema, voteStepsSchema } from './approval.js';
import { instantSchema } from './common.js';
import { loggedDecisionSchema, refusalSchema } from './decision.js';

const entryShape = {
  at: instantSchema,
  by: z.string().nullable().describe('Who acted. Null where an approval closed by itself.'),
  byName: z.string().nullable().describe("The `name` claim of a voter's or a withdrawer's token."),
  rules: z.array(z.string()).describe('The rules that fired, or that were overridden, voted on or awaited.'),
  comment: z.string().nullable().describe('The reason for an override, or the comment on a vote or a withdrawal.'),
  decisionId: z.string().describe('The decision itself, or the one that opened the approval.'),
  approvalId: z.string().nullable(),
};

export const historyEntrySchema = z.discriminatedUnion('kind', [
  loggedDecisionSchema
    .pick({
      action: true,
      checkpoint: true,
      outcome: true,
      allowed: true,
      semanticVersion: true,
      findings: true,
      changes: true,
      transition: true,
    })
    .extend({ kind: z.literal('decision'), ...entryShape }),
  z.object({
    kind: z.literal('override'),
    ...entryShape,
    refusal: refusalSchema.optional().describe('Why the attempt was refused, if it was.'),
  }),
  z.object({ kind: z.literal('vote'), ...entryShape, vote: ballotSchema.shape.vote, steps: voteStepsSchema }),
  z.object({
    kind: z.enum(['withdrawal', 'expiry']),
    ...entryShape,
    closedBecause: closedBecauseSchema,
    overtakenBy: overtakenBySchema.nullable(),
  }),
]);

export const foundRecordSchema = z.object({
  entity: z.string(),
  recordId: z.string(),
  decisions: z.int().describe('How many of its decisions are in the log.'),
  lastDecidedAt: instantSchema,
});

export type HistoryEntry = Frozen<z.output<typeof historyEntrySchema>>;
export type FoundRecord = Frozen<z.output<typeof foundRecordSchema>>;
