import { z } from 'zod';
import type { Frozen } from '../route.js';
import { instantSchema, jsonObjectSchema, nameSchema } from './common.js';
import { noteSchema, recordIdSchema } from './decision.js';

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
  more: jsonObjectSchema.optional().describe('Those of its reason, origin, reviewers and tests that it has.'),
});
export type VersionRecord = Frozen<z.output<typeof versionRecordSchema>>;

const isNotBlank = (text: string): boolean => text.trim() !== '';

export const erasureRequestSchema = z
  .strictObject({
    actor: nameSchema.refine(isNotBlank, 'must not be blank').optional().describe('The person to erase.'),
    nodeTypes: z.array(nameSchema).optional().describe("The types of that person's nodes. By default `user`."),
    entity: nameSchema.optional(),
    recordId: recordIdSchema.refine(isNotBlank, 'must not be blank').optional().describe('The record to erase.'),
    reason: noteSchema.refine(isNotBlank, 'must not be blank'),
  })
  .refine(
    ({ actor, entity, recordId }) => [entity, recordId].every((part) => (part === undefined) === (actor !== undefined)),
    'Give either actor, or entity and recordId',
  );
export type ErasureRequest = Frozen<z.output<typeof erasureRequestSchema>>;

const erasureRecordSchema = z.object({
  createdAt: instantSchema,
  by: z.string(),
  of: z.enum(['actor', 'record']),
  entity: z.string().nullable(),
  pseudonym: z.string().describe('What stands in place of the id.'),
  reason: z.string(),
});
export type ErasureRecord = Frozen<z.output<typeof erasureRecordSchema>>;

export const erasureSchema = erasureRecordSchema.extend({
  rows: z
    .record(z.string(), z.int())
    .nullable()
    .describe('How many of each kind it changed or removed. Null while it runs, or if it broke off.'),
});
export type ErasureView = Frozen<z.output<typeof erasureSchema>>;

/** The author of a version whose publisher was erased. */
export const ERASED_AUTHOR = 'erased';
