import { z } from 'zod';
import type { Frozen } from '../route.js';
import { fileSchema, instantSchema, jobStatusSchema, nameSchema } from './common.js';
import { decisionSchema, loggedDecisionSchema } from './decision.js';
import { diagnosticSchema } from './model.js';
import { momentSchema } from './spellings.js';

const { outcome } = decisionSchema.shape;

const scopeSchema = z.strictObject({
  since: momentSchema.optional().describe('Only decisions made at or after this instant.'),
  until: momentSchema.optional().describe('Only those made before this instant.'),
  entity: nameSchema.optional(),
  version: z.int32().min(1).optional().describe('Only those made under this version.'),
});

export const replayRequestSchema = scopeSchema.extend({
  files: z.array(fileSchema).min(1).describe('Applied on top of the current model, as a publish would.'),
  prune: z.boolean().default(false).describe('Also remove every concept that the files do not name.'),
});

const countsShape = {
  changed: z.int().describe('Decisions with another outcome than the logged one. Includes the next two.'),
  newlyBlocked: z.int().describe('Allowed then; blocked or held for approval by the draft.'),
  newlyAllowed: z.int(),
  undecidable: z.int().describe('The outcome depends on something that the log lacks. Not in `changed`.'),
};

const resultShape = decisionSchema.pick({ outcome: true, allowed: true, findings: true });

const sampleSchema = loggedDecisionSchema
  .pick({ entity: true, action: true, recordId: true, checkpoint: true, createdAt: true, record: true })
  .extend({
    decisionId: z.string(),
    kind: z.enum(['newlyBlocked', 'newlyAllowed', 'changed', 'undecidable']),
    actor: z.string(),
    rules: z.array(z.string()).describe('Those that make the difference.'),
    missing: z.array(z.string()).describe('What the log lacks.'),
    before: resultShape,
    after: resultShape.nullable().describe('Null if the draft would refuse the request itself.'),
  });

export const replaySummarySchema = z.object({
  status: jobStatusSchema,
  progress: z.int().describe('From 0 to 100.'),
  semanticVersion: z.int().describe('The version that the draft was applied to.'),
  scope: scopeSchema,
  total: z.int().nullable().describe('Logged decisions in scope, once they have been counted.'),
  replayed: z.int(),
  ...countsShape,
  error: z.string().nullable(),
  requestedBy: z.string(),
  createdAt: instantSchema,
  updatedAt: instantSchema,
});

export const replaySchema = replaySummarySchema.extend({
  diagnostics: z.array(diagnosticSchema).describe("The draft's warnings."),
  byOutcome: z.array(z.object({ from: outcome, to: outcome, decisions: z.int() })),
  byRule: z.array(z.object({ rule: z.string(), entity: z.string(), ...countsShape })),
  missing: z.array(z.object({ entity: z.string(), path: z.string(), decisions: z.int() })),
  samples: z.array(sampleSchema).describe('Once it has ended: a few for each rule and kind, masked for the reader.'),
});

export type ReplayRequest = Frozen<z.output<typeof replayRequestSchema>>;
export type ReplayScope = Frozen<z.output<typeof scopeSchema>>;
export type ReplaySummary = Frozen<z.output<typeof replaySummarySchema>>;
export type Replay = Frozen<z.output<typeof replaySchema>>;
export type ReplaySample = Frozen<z.output<typeof sampleSchema>>;
