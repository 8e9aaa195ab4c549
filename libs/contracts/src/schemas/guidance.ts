import { z } from 'zod';
import { LIMITS } from '../limits.js';
import type { Frozen } from '../route.js';
import { instantSchema, nameSchema, orElse } from './common.js';

const LONGEST_TEXT = 100_000;
const LONGEST_QUERY = 2000;

/** Those after the first two are for auditors. */
export const PASSAGE_KINDS = ['note', 'rule', 'override', 'approval'] as const;
export type PassageKind = (typeof PASSAGE_KINDS)[number];

export const searchTextParam = z.string().max(LONGEST_QUERY).describe('Any text. It has no operators.');

const ruleIdSchema = z
  .string()
  .min(1)
  .max(2 * LIMITS.nameLength);

export const noteDraftSchema = z.strictObject({
  title: nameSchema.regex(/\S/, 'A title is required'),
  text: z.string().max(LONGEST_TEXT).regex(/\S/, 'Some text is required').describe('Markdown.'),
  rules: orElse(z.array(ruleIdSchema).max(LIMITS.batchItems), []).describe(
    'The rules and built-in findings that it is pinned to.',
  ),
  source: nameSchema.nullish().describe('The collection that it was loaded with, such as the name of a folder.'),
});

export const guidanceNoteSchema = z.object({
  title: z.string(),
  text: z.string(),
  rules: z.array(z.string()),
  unknownRules: z.array(z.string()).describe('Those of `rules` that the model lacks now.'),
  source: z.string().nullable(),
  createdAt: instantSchema,
  updatedAt: instantSchema,
  updatedBy: z.string(),
  score: z.number().optional().describe('With `q`. It only orders the results.'),
});

export const noteLinkSchema = z.object({ id: z.string(), title: z.string() });

export const searchHitSchema = z.object({
  kind: z.enum(PASSAGE_KINDS),
  ref: z.string().describe('The id of the note, the rule, the decision or the approval.'),
  title: z.string(),
  excerpt: z.string().describe('Plain text.'),
  entity: z.string().nullable(),
  by: z.string().nullable().describe('Who wrote it.'),
  createdAt: instantSchema.nullable(),
  score: z.number().describe('It only orders the results.'),
});

export type NoteDraft = Frozen<z.output<typeof noteDraftSchema>>;
export type GuidanceNote = Frozen<z.output<typeof guidanceNoteSchema>>;
export type NoteLink = Frozen<z.output<typeof noteLinkSchema>>;
export type SearchHit = Frozen<z.output<typeof searchHitSchema>>;
