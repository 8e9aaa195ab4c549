import { z } from 'zod';
import { CHECKPOINTS, OUTCOMES } from '#language/constants';
import type { Frozen } from '../route.js';
import { conceptDiffSchema, diagnosticSchema } from './model.js';

const names = z.array(z.string());

const valueShape = {
  kind: z.enum(['any', 'boolean', 'text', 'number', 'date', 'datetime', 'list', 'object']),
  options: names.optional(),
};

const controlShape = {
  classification: z.string().optional(),
  visibleTo: names.optional(),
  neverLogged: z.boolean().optional(),
};

const fieldSchema = z.object({
  name: z.string(),
  type: z.string().describe('As it is declared.'),
  ...valueShape,
  required: z.boolean(),
  description: z.string().optional(),
  refersTo: z.string().optional(),
  copyOf: z.string().optional().describe('The source of a denormalised field.'),
  ...controlShape,
});

const memberSchema = z.object({
  name: z.string().describe('As a control names it: `seller.vat_id`, `lines[].cost`.'),
  path: names.describe('The field, then the names that lead to the member.'),
  inList: z.boolean().describe('It belongs to the items of a list.'),
  ...valueShape,
  ...controlShape,
});

const factSchema = z.object({ source: z.enum(['context', 'actor']), path: names, ...valueShape });

const ruleSchema = z.object({
  id: z.string().describe('The name of its findings. Rules that come from one control share it.'),
  key: z.string().describe('Unique in the concept.'),
  origin: z.string().describe('`written`, or the control that it comes from.'),
  trigger: z.enum(CHECKPOINTS).optional().describe('A Policy has none: it is evaluated by name.'),
  actions: names.optional(),
  form: z.string().optional(),
  from: names.optional(),
  to: names.optional(),
  outcome: z.enum(OUTCOMES),
  mode: z.enum(['enforce', 'shadow', 'off']),
  firesWhen: z.string().describe('The condition in plain language.'),
  message: z.string(),
  approvers: names.describe('Roles, and a path in words.'),
  overriders: names.describe('Likewise. Empty where nobody may override it.'),
});

export const outlineSchema = z.object({
  name: z.string(),
  fields: z.array(fieldSchema),
  members: z.array(memberSchema).optional().describe('What objects and lists declare inside them, at any depth.'),
  declaredFacts: z.array(factSchema).optional().describe('What the model expects in the context, read or not.'),
  inShadow: z.boolean().optional().describe('Every finding is only reported.'),
  facts: z.array(factSchema).describe('What its rules read beside the record.'),
  actions: names,
  forms: z.array(z.object({ name: z.string(), fields: names })),
  workflow: z
    .object({
      initial: z.string(),
      states: names,
      transitions: z.array(z.object({ from: z.string(), to: z.string() })),
    })
    .optional(),
  rules: z.array(ruleSchema),
});

export const previewSchema = z.object({
  semanticVersion: z.int().describe('The version that the draft was applied to.'),
  valid: z.boolean().describe('If not, there are only diagnostics.'),
  diagnostics: z.array(diagnosticSchema),
  changes: z.array(conceptDiffSchema),
  affected: names.describe('The entities and Policies whose checks would differ, named in the files or not.'),
  entities: z.array(outlineSchema).describe('Those that the files name, as they would be.'),
});

export type Outline = Frozen<z.output<typeof outlineSchema>>;
export type OutlinedField = Outline['fields'][number];
export type OutlinedMember = NonNullable<Outline['members']>[number];
export type OutlinedFact = Outline['facts'][number];
export type OutlinedRule = Outline['rules'][number];
export type Preview = Frozen<z.output<typeof previewSchema>>;
