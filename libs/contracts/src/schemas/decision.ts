import { z } from 'zod';
import { CHECKPOINTS, OUTCOMES } from '#language/constants';
import { LIMITS } from '../limits.js';
import { REFUSAL_STATUS, type RefusalCode } from '../refusal.js';
import type { Frozen } from '../route.js';
import { instantSchema, jsonObjectSchema, jsonSchema, nameSchema, orElse } from './common.js';
import { noteLinkSchema } from './guidance.js';
import { pathTraceSchema } from './relationship.js';

/** From the weakest to the strongest. */
export const DECISION_OUTCOMES = ['allow', 'warn', 'require_approval', 'block'] as const;
export type DecisionOutcome = (typeof DECISION_OUTCOMES)[number];

/** The built-in checks whose findings mean that the data is bad, rather than that the change is forbidden. */
export const DATA_CHECKS = [
  ...['type', 'options', 'keys', 'reference', 'undeclared'],
  ...['required', 'required_in', 'required_when', 'required_keys'],
] as const;

const LONGEST_NOTE = 4000;

export const noteSchema = z.string().max(LONGEST_NOTE);
export const engineSchema = z.enum(['opa-wasm', 'builtin']);
export const recordIdSchema = z.union([nameSchema, z.int().transform(String)]);

export const checkpointSchema = z
  .enum([...CHECKPOINTS, 'validate'])
  .transform((name) => (name === 'validate' ? 'before_validate' : name));

const actorWith = <Id extends z.ZodType<string>>(id: Id) =>
  z.object({ id, roles: orElse(z.array(nameSchema), []) }).catchall(jsonSchema.optional());

export const actorSchema = actorWith(recordIdSchema).describe(
  "By default, the token's subject. Naming anyone else, or more attributes, takes `bylaw:service`.",
);

export const decisionRequestSchema = z.strictObject({
  entity: nameSchema,
  checkpoint: orElse(checkpointSchema, 'before_commit').describe('By default `before_commit`.'),
  action: nameSchema.describe('`create`, `update`, `delete`, or one that the entity declares.'),
  recordId: recordIdSchema.nullish(),
  form: nameSchema.nullish().describe('Without it, the rules of every form apply.'),
  record: jsonObjectSchema
    .nullish()
    .describe(
      'The whole record as it would be saved: a field that is absent is null. Only a delete and `before_render` may do without.',
    ),
  previous: jsonObjectSchema.nullish().describe('The whole record as it is stored.'),
  context: jsonObjectSchema.nullish().describe('Facts that rules read, such as the row behind an `fk`.'),
  actor: actorSchema.nullish(),
  override: z
    .strictObject({ rules: z.array(z.string().min(1)).min(1).max(LIMITS.batchItems), reason: noteSchema.nullish() })
    .nullish(),
  approvalId: nameSchema.nullish(),
});

const quotedValueSchema = z.object({
  path: z.string(),
  value: jsonSchema,
  masked: z.literal(true).optional().describe('The reader may not see this value, or not all of it.'),
  truncated: z.literal(true).optional().describe('The value is long, and this is only its beginning.'),
});

export const findingSchema = z.object({
  rule: z.string(),
  outcome: z.enum(OUTCOMES),
  severity: z.string().optional(),
  message: z.string(),
  fields: z.array(z.string()),
  because: z.array(quotedValueSchema),
  items: z
    .array(z.object({ path: z.string(), because: z.array(quotedValueSchema), message: z.string().optional() }))
    .optional()
    .describe(`The first ${LIMITS.findingItems} items of a list that are at fault, such as \`lines[136]\`.`),
  itemCount: z.int().optional().describe('How many items are at fault.'),
  next: z.string(),
  indeterminate: z.boolean().describe('The rule could be neither confirmed nor ruled out.'),
  missing: z.array(z.string()),
  overridden: z.boolean(),
  shadow: z.boolean(),
  approved: z.boolean().optional().describe('On a require_approval finding: whether an approval has met it.'),
  sentApproval: z
    .object({
      reason: z.enum([
        ...['not_found', 'pending', 'rejected', 'used', 'timed_out', 'withdrawn', 'superseded', 'rule_changed'],
        ...['other_actor', 'other_record', 'other_change', 'other_rule', 'other_facts', 'sent_by_voter'],
      ] as const),
      message: z.string(),
    })
    .optional()
    .describe("On a require_approval finding: why the request's `approvalId` counted for nothing."),
  override: z.object({
    available: z.boolean(),
    roles: z.array(z.string()),
    path: pathTraceSchema.optional().describe('A path that also allows it. `found` says whether the actor has it.'),
    reasonRequired: z.boolean(),
  }),
  paths: z.array(pathTraceSchema).optional().describe('What each `reaches` of the rule found.'),
  guidance: z.array(noteLinkSchema).describe('The notes that are pinned to the rule, then the most relevant others.'),
});

export const fieldViewSchema = z.object({
  visible: z.boolean(),
  editable: z.boolean(),
  required: z.boolean(),
  masked: z.boolean(),
  classification: z.string().optional(),
});

export const decisionSchema = z.object({
  outcome: z.enum(DECISION_OUTCOMES),
  allowed: z.boolean(),
  semanticVersion: z.int(),
  engine: engineSchema,
  now: instantSchema.describe('The instant that the rules read as `now`.'),
  findings: z.array(findingSchema),
  patches: jsonObjectSchema.describe('New values of derived fields, for the host to save.'),
  approvalId: z.string().optional().describe('The approval that is awaited, or the one that was used.'),
  fields: z.record(z.string(), fieldViewSchema).optional().describe('At `before_render`.'),
  record: jsonObjectSchema.optional().describe('At `before_render`: without hidden fields, and with masks applied.'),
});

export const fieldChangeSchema = z.object({ field: z.string(), before: jsonSchema, after: jsonSchema });
const transitionSchema = z.object({ from: z.string().nullable(), to: z.string().nullable() });

export const refusalSchema = z.object({
  code: z.enum(Object.keys(REFUSAL_STATUS) as RefusalCode[]),
  message: z.string(),
  details: z.array(z.object({ field: z.string().optional(), code: z.string(), message: z.string() })),
});

/** What a decision, an approval or an event is about. */
export const subjectShape = {
  entity: z.string(),
  action: z.string(),
  recordId: z.string().nullable(),
};

export const loggedDecisionSchema = decisionSchema.omit({ fields: true }).extend({
  ...subjectShape,
  createdAt: instantSchema,
  checkpoint: z.enum(CHECKPOINTS),
  form: z.string().nullable(),
  actor: actorWith(nameSchema),
  client: z.string().describe('The subject of the token that asked.'),
  requestId: z.string(),
  record: jsonObjectSchema,
  previous: jsonObjectSchema.nullable(),
  context: jsonObjectSchema,
  changes: z.array(fieldChangeSchema),
  paths: z.array(pathTraceSchema).optional().describe('Every path that was looked up, also for rules that passed.'),
  transition: transitionSchema.nullable(),
  overridden: z.boolean().describe('Whether an override cleared a finding.'),
  override: z
    .object({
      by: z.string(),
      rules: z.array(z.string()),
      reason: z.string().nullable(),
      refusal: refusalSchema.optional().describe('Why the attempt was refused, if it was.'),
    })
    .nullable(),
});

export const batchResultSchema = z.union([
  z.object({ status: z.literal(200), id: z.string(), decision: decisionSchema }),
  z.object({ status: z.int(), error: refusalSchema }),
]);

export const violationSchema = findingSchema.pick({
  rule: true,
  message: true,
  because: true,
  items: true,
  itemCount: true,
  indeterminate: true,
  missing: true,
  paths: true,
});

export type DecisionRequest = Frozen<z.output<typeof decisionRequestSchema>>;
export type DecisionAnswer = Frozen<z.output<typeof decisionSchema>>;
export type LoggedDecision = Frozen<z.output<typeof loggedDecisionSchema>>;
export type Finding = Frozen<z.output<typeof findingSchema>>;
export type FieldView = Frozen<z.output<typeof fieldViewSchema>>;
export type FieldChange = Frozen<z.output<typeof fieldChangeSchema>>;
export type Transition = Frozen<z.output<typeof transitionSchema>>;
export type RefusalData = Frozen<z.output<typeof refusalSchema>>;
export type BatchResult = Frozen<z.output<typeof batchResultSchema>>;
