import { z } from 'zod';
import { GRAPH_NAME_RULE, isGraphName, isNode, NODE_RULE, usualNode } from '#language/constants';
import { LIMITS } from '../limits.js';
import type { Frozen } from '../route.js';
import { instantSchema, orElse } from './common.js';

export const nodeSchema = z
  .string()
  .overwrite(usualNode)
  .refine(isNode, `A node is ${NODE_RULE}`)
  .describe('Such as `user:u1`.');
export const relationSchema = z.string().normalize().refine(isGraphName, `A relation has ${GRAPH_NAME_RULE}`);

const untilSchema = z
  .union([instantSchema, z.iso.date()], { error: 'Expected an ISO 8601 date, or a time with its offset' })
  .transform((text) => new Date(text).toISOString())
  .refine((text) => /^(?!0000)\d{4}-/.test(text), 'Expected a time in the years 1 to 9999')
  .describe('It holds before this instant. A date means its start, in UTC.');

export const relationshipSchema = z.strictObject({
  from: nodeSchema,
  relation: relationSchema,
  to: nodeSchema,
  until: untilSchema.nullish(),
});

export const relationshipChangeSetSchema = z
  .strictObject({ add: orElse(z.array(relationshipSchema), []), remove: orElse(z.array(relationshipSchema), []) })
  .refine(
    ({ add, remove }) => add.length + remove.length <= LIMITS.relationshipChanges,
    `One request may add and remove at most ${LIMITS.relationshipChanges} relationships`,
  );

export const relationshipTallySchema = z.object({
  added: z.int(),
  changed: z.int().describe('Those that were there, with another `until`.'),
  removed: z.int(),
  unchanged: z.int().describe('Additions that were there already, and removals that were not.'),
});

const linkSchema = z.object({ from: z.string(), relation: z.string(), to: z.string() });

export const storedRelationshipSchema = linkSchema.extend({ until: instantSchema.nullable(), expired: z.boolean() });

export const relationshipEventSchema = linkSchema.extend({
  change: z.enum(['added', 'changed', 'removed']),
  until: instantSchema.nullable(),
  by: z.string().describe('The subject of the token that made the change.'),
  requestId: z.string(),
  createdAt: instantSchema,
});

export const pathTraceSchema = z.object({
  from: z.string().nullable().describe('Null where the id was missing, or is masked.'),
  via: z.string(),
  to: z.string().nullable(),
  found: z.boolean().nullable().describe('Null is unknown.'),
  steps: z.array(linkSchema).describe('The path that was found, or else the part of it that exists.'),
  endsAt: z
    .object({
      step: z.int().describe('Counted from 1, in `via`.'),
      relation: z.string(),
      node: z.string(),
      direction: z.enum(['forward', 'backward']).describe('Backward, `steps` leads from `node` to `to`.'),
    })
    .optional()
    .describe('Where there is no path: the step that could not be taken, and the node that lacks it.'),
  summary: z.string().describe('All of this in a sentence.'),
  masked: z.literal(true).optional().describe('A node would show a value that the reader may not see.'),
});

export type Relationship = Frozen<z.output<typeof relationshipSchema>>;
export type RelationshipChangeSet = Frozen<z.output<typeof relationshipChangeSetSchema>>;
export type RelationshipTally = Frozen<z.output<typeof relationshipTallySchema>>;
export type StoredRelationship = Frozen<z.output<typeof storedRelationshipSchema>>;
export type RelationshipEvent = Frozen<z.output<typeof relationshipEventSchema>>;
export type PathTrace = Frozen<z.output<typeof pathTraceSchema>>;
