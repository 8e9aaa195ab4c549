import { z } from 'zod';
import type { Frozen } from '../route.js';
import { instantSchema, jsonObjectSchema } from './common.js';

const hashSchema = z.string().describe('A SHA-256, in hex.');

export const publicKeySchema = z
  .string()
  .regex(/^[0-9a-f]{64}$/)
  .describe('An Ed25519 public key: its 32 bytes, in hex.');

const signedShape = { key: publicKeySchema, signature: z.string().describe('Of all the other members, in base64.') };

/** It is loose, since the signature covers every member, also those that a later release adds. */
export const auditCheckpointSchema = z.looseObject({
  number: z.int().describe('From 1, without gaps.'),
  time: instantSchema,
  size: z.int().describe('How many entries this checkpoint and all before it have sealed.'),
  digest: hashSchema.describe("The hash of this checkpoint's list of entries."),
  previous: hashSchema.nullable().describe('The hash of the checkpoint before.'),
  backlog: z
    .object({ kind: z.string(), after: z.string() })
    .optional()
    .describe('Its entries are from before the log was sealed. This is how far sealing them has come.'),
  retention: z
    .object({ before: instantSchema, through: z.int() })
    .optional()
    .describe('Retention may remove the entries from before this time, and the checkpoints through this number.'),
  ...signedShape,
});
export type AuditCheckpoint = Frozen<z.output<typeof auditCheckpointSchema>>;

const entryShape = {
  type: z.literal('entry'),
  id: z.string(),
  kind: z.string(),
  summary: jsonObjectSchema,
  replaces: z.array(hashSchema).optional().describe('The hashes that it had before erasures.'),
};

/** One line of an export of the audit log. */
export const auditLineSchema = z.union([
  z.strictObject({ ...entryShape, detailsHash: hashSchema }),
  z.strictObject({ ...entryShape, salt: z.string(), details: z.string() }),
  z.strictObject({
    type: z.literal('checkpoint'),
    checkpoint: auditCheckpointSchema,
    entries: z.array(z.strictObject({ id: z.string(), hash: hashSchema })),
  }),
  z.strictObject({ type: z.literal('retention'), checkpoint: auditCheckpointSchema }),
  z.looseObject({
    type: z.literal('end'),
    time: instantSchema,
    last: hashSchema.nullable().describe('The hash of the last checkpoint.'),
    unsealed: z.array(z.object({ kind: z.string(), id: z.string() })).describe('What is stored and was never sealed.'),
    ...signedShape,
  }),
]);
export type AuditLine = Frozen<z.output<typeof auditLineSchema>>;

/** A version of the model, as the registry has stored it. */
export const versionRecordSchema = z.object({
  semanticVersion: z.int(),
  createdAt: instantSchema,
  author: z.string().nullable(),
  restoredFrom: z.int().nullable(),
  changedConcepts: z.array(z.string()),
  changedPolicies: z.array(z.string()),
  added: z.array(z.object({ name: z.string(), type: z.string(), sha256: hashSchema })),
  ended: z.array(z.object({ name: z.string(), since: z.int() })),
});
export type VersionRecord = Frozen<z.output<typeof versionRecordSchema>>;
