import { z } from 'zod';
import { CONCEPT_TYPES } from '#language/constants';
import { instantSchema, jsonObjectSchema, jsonSchema, nameSchema, orElse } from './common.js';
import { choiceOf } from './spellings.js';

export const conceptTypeSchema = choiceOf(CONCEPT_TYPES);

export const LATER_CONCEPT_TYPES = ['Table'] as const;
const subtype = z
  .enum(LATER_CONCEPT_TYPES)
  .optional()
  .describe('The real type, where `type` is `Declaration` for the sake of older clients.');

const conceptShape = {
  name: nameSchema,
  type: conceptTypeSchema,
  attributes: jsonObjectSchema,
};

export const conceptSchema = z.strictObject({ ...conceptShape, subtype });

export const conceptDraftSchema = z.strictObject({ ...conceptShape, attributes: orElse(jsonObjectSchema, {}) });

export const diagnosticSchema = z.object({
  severity: z.enum(['error', 'warning', 'info']),
  code: z.string(),
  message: z.string(),
  field: z.string().optional().describe('The concept and the path in it, such as `order.fields.total`.'),
  file: z.string(),
  line: z.int(),
  column: z.int(),
  length: z.int().optional(),
  suggestion: z.string().optional(),
  example: jsonObjectSchema.optional().describe('On a dry run: a request on which the rule in question fires.'),
});

export const changedNames = {
  changedConcepts: z.array(z.string()),
  changedPolicies: z.array(z.string()),
  changedTests: z.array(z.string()).describe('The paths of stored test files.'),
};

export const reasonSchema = z.string().trim().max(4000).describe('Why the model changes. It is kept on the version.');
export const originSchema = z.enum(['api', 'cli', 'console']);
export type Origin = z.output<typeof originSchema>;

export const changeSchema = z.object({
  semanticVersion: z.int().describe('The version after the change. A dry run leaves it as it was.'),
  ...changedNames,
  diagnostics: z.array(diagnosticSchema),
  dryRun: z.boolean(),
});

export const writtenConceptSchema = changeSchema.extend(conceptSchema.shape);

export const versionSchema = z.object({
  semanticVersion: z.int(),
  createdAt: instantSchema,
  author: z.string().nullable().describe('Null for version 1, the empty model.'),
  ...changedNames,
  restoredFrom: z.int().nullable(),
  reason: z.string().nullable(),
  origin: originSchema.nullable().describe('Where the change was made, if that is known.'),
  proposalId: z.string().nullable(),
  reviewers: z.array(z.string()).describe('Those who approved that proposal.'),
  emergency: z.boolean().describe('An administrator restored it without a review.'),
});

export const conceptDiffSchema = z.object({
  name: z.string(),
  type: z.enum(CONCEPT_TYPES),
  subtype,
  change: z.enum(['added', 'removed', 'changed']),
  differences: z.array(z.object({ path: z.string(), before: jsonSchema.optional(), after: jsonSchema.optional() })),
});

export const policySchema = z.object({
  name: z.string().describe('The id of the rule or Policy.'),
  kind: z.enum(['rule', 'policy']),
  entity: z.string().nullable(),
  trigger: z.string(),
  outcome: z.string(),
  mode: z.string(),
  firesWhen: z.string().describe('The condition in plain language.'),
  definition: jsonObjectSchema,
});
