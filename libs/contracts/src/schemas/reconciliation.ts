import { z } from 'zod';
import { LIMITS } from '../limits.js';
import type { Frozen } from '../route.js';
import { instantSchema, jsonObjectSchema, jsonSchema, nameSchema, orElse } from './common.js';
import { recordIdSchema } from './decision.js';
import { nullIsAbsent } from './spellings.js';

const storedRecordSchema = z.strictObject({
  recordId: recordIdSchema,
  record: jsonObjectSchema,
  context: orElse(jsonObjectSchema, {}).describe('The sources, as a decision would get them.'),
  sourceChangedAt: instantSchema.optional().describe('The stale tolerance runs from here.'),
  refreshedAt: instantSchema.optional().describe('Without `sourceChangedAt`, the stale tolerance runs from here.'),
});

export const reconciliationRequestSchema = z.strictObject({
  entity: nameSchema,
  records: z.array(nullIsAbsent(storedRecordSchema)).min(1).max(LIMITS.batchItems),
});

export const driftSchema = z.object({
  field: z.string(),
  resolution: z
    .enum(['refresh', 'flag', 'tolerated', 'unknown'])
    .describe('`tolerated`: within the stale tolerance. `unknown`: the source could not be worked out.'),
  stored: jsonSchema,
  expected: jsonSchema.optional(),
  missing: z.array(z.string()),
});

const reconciledRecordSchema = z.object({
  recordId: z.string(),
  drift: z.array(driftSchema),
  patches: jsonObjectSchema,
  flags: z.array(z.string()).describe('Fields that a person should look at.'),
});

export const reconciliationSchema = z.object({
  entity: z.string(),
  semanticVersion: z.int(),
  checked: z.int(),
  drifted: z.int().describe('Records with a field to refresh or flag.'),
  records: z.array(reconciledRecordSchema).describe('In the order given.'),
});

export type StoredRecord = Frozen<z.output<typeof storedRecordSchema>>;
export type Drift = Frozen<z.output<typeof driftSchema>>;
export type ReconciledRecord = Frozen<z.output<typeof reconciledRecordSchema>>;
