import { z } from 'zod';
import { CHECKPOINTS, MASKS, OUTCOMES } from '../program/program.js';
import { classification, log, members } from './field.js';
import {
  count,
  either,
  expression,
  keyword,
  metadata,
  name,
  named,
  names,
  period,
  prose,
  section,
  unless,
} from './vocabulary.js';

const grant = section({
  via: z.string().describe('The path from the person, such as "member_of* may_approve".'),
  to: expression.describe("The node that it must reach, such as node('site', site_id)."),
  from: unless('user', name).describe('The type of the nodes that stand for people. By default user.'),
});

/** A number in quotes is a slip, and gets the error about numbers. */
const isNoExpression = (value: unknown): boolean => typeof value !== 'string' || !Number.isNaN(Number(value));

const approvers = {
  roles: names.optional().describe("Who may approve: roles, or table('name', ..) for those that a table gives."),
  path: grant.optional().describe('Who may approve by their relationships.'),
  count: unless<number | string>(1, either(isNoExpression, count, z.string())).describe(
    'How many people must approve: a number, or an expression.',
  ),
};

const overriding = {
  overridable: unless(true, z.boolean()).describe('Whether a block can be overridden.'),
  override_roles: names.optional().describe("Who may override it, in place of the entity's allowed_roles."),
  override_path: grant
    .optional()
    .describe("Who may override it by their relationships, in place of the entity's list."),
};

/** What a Policy and a rule have in common. */
export const wording = {
  message: prose.optional().describe('What the finding says. It may quote values: {{total}}.'),
  next: prose.optional().describe('What to do about it. By default it is worked out from the condition.'),
  severity: classification.optional().describe('A label that is passed on with the finding, such as high.'),
  description: metadata.description,
  sources: metadata.sources,
};

const rule = section({
  id: name.describe('Unique in the model.'),
  scope: keyword(['field', 'form', 'action', 'transition']).describe('What the rule is about.'),
  trigger: keyword(CHECKPOINTS, { validate: 'before_validate' }).describe('The checkpoint at which it runs.'),
  actions: names.optional().describe('Only for these actions.'),
  form: name.optional().describe('Only on this form.'),
  field: name.optional().describe('The field that it is about, or that it refreshes.'),
  from: names.optional().describe('Only when the record leaves one of these states.'),
  to: names.optional().describe('Only when the record enters one of these states.'),
  when: expression.optional().describe('The rule fires if this is true.'),
  require: expression.optional().describe('The rule fires unless this is true.'),
  condition: expression.optional().describe('Means require in scope transition, and when elsewhere.'),
  evidence: names.optional().describe('The rule fires unless all of these fields are filled in.'),
  separation_of_duties: names.optional().describe('The rule fires if one of these fields names the actor.'),
  on_unknown: unless('fire', keyword(['fire', 'skip'])).describe('What happens when the condition is unknown.'),
  outcome: keyword(OUTCOMES).describe('What happens when it fires.'),
  mode: unless('enforce', keyword(['enforce', 'shadow', 'off'])).describe('A shadow rule is reported, not enforced.'),
  source: expression.optional().describe("For refresh: the field's new value."),
  approval: section({
    ...approvers,
    steps: z
      .array(section(approvers))
      .min(1, 'a list of at least one step')
      .optional()
      .describe('In place of the three above: approvers who vote in this order, each person once.'),
    ignore: names.optional().describe('Fields that may change without voiding the approval, such as updated_at.'),
    expires: unless('7d', period).describe('How long the request stays open. By default 7d.'),
  })
    .optional()
    .describe('For require_approval: who must approve.'),
  notify: names.optional().describe('For notify: the roles to tell.'),
  ...overriding,
  ...wording,
});

const stateControls = section({
  required_keys: names.optional().describe('Keys that a json field must hold.'),
  immutable: unless(false, z.boolean()).describe('The value may not change.'),
  ...overriding,
});

const controlShape = {
  classification: classification.optional().describe('How sensitive the field is.'),
  editable: unless(true, z.boolean()).describe('When false, the field is read-only once the record exists.'),
  editable_in: names.optional().describe('The states in which the field may be changed.'),
  editable_by: names.optional().describe('The roles that may set the field. Everyone may see it.'),
  immutable: unless(false, z.boolean()).describe('The value may not change in any state.'),
  visible_to: names.optional().describe('The roles that may see the field.'),
  visible_when: expression.optional().describe('The field is shown only while this is true.'),
  mask: keyword(MASKS).optional().describe('What others see in its place.'),
  log,
  required_in: names.optional().describe('The states in which the field must be filled in.'),
  required_when: expression.optional().describe('The field must be filled in while this is true.'),
  references: expression.optional().describe('What must be true of the row behind an fk.'),
  keys: members.optional().describe('The types of the critical keys of a json field. Other keys are free.'),
  required_keys: names.optional().describe('Keys that a json field must hold in every state.'),
  states: named(stateControls).optional().describe('Controls that hold in one state only.'),
  ...overriding,
};

const controls = section(controlShape);

const escalation = section({
  id: name.describe('Unique in the entity.'),
  rule: name.describe('The rule or built-in finding that is counted.'),
  after: count.describe('How many hits raise the notification.'),
  within: period.default('24h').describe('The time in which they must fall. By default 24h.'),
  notify: names.describe('The roles to tell.'),
});

const logged = (what: string): z.ZodDefault<z.ZodBoolean> =>
  z.boolean().default(true).describe(`Whether ${what} are logged.`);

const governanceShape = {
  mode: unless('enforce', keyword(['enforce', 'shadow'])).describe('In shadow, every finding is only reported.'),
  undeclared: keyword(['warn', 'block']).optional().describe('What a record gets for any key that is not declared.'),
  existing_faults: unless('block', keyword(['block', 'warn'])).describe(
    'With warn, a check that the stored record already fails does not stop a change to its other values.',
  ),
  access: named(names).optional().describe('The roles that may take each action. An action without a list is open.'),
  fields: named(controls).optional().describe('Controls on single fields, or on members such as lines[].cost.'),
  values: named(expression).optional().describe('Named expressions, which rules, messages and other values may read.'),
  rules: z.array(rule).optional().describe('Written rules.'),
  escalations: z.array(escalation).optional().describe('Notifications for rules that fire again and again.'),
  overrides: section({
    enabled: z.boolean().default(true).describe('Whether blocks can be overridden at all.'),
    allowed_roles: names.optional().describe('Who may override.'),
    allowed_path: grant.optional().describe('Who may override by their relationships.'),
    require_reason: z.boolean().default(true).describe('Whether an override needs a reason.'),
  })
    .optional()
    .describe('Without this section, nothing can be overridden.'),
  audit: section({
    log_hits: logged('decisions with findings'),
    log_blocks: logged('blocks'),
    log_overrides: logged('overrides'),
    log_passes: logged('clean commits and transitions'),
  })
    .optional()
    .describe('What goes into the decision log.'),
  standalone: unless(false, z.boolean()).describe('Set by a governs document: a publish of the bare entity keeps it.'),
};

export const governance = section(governanceShape);

export type RuleDefinition = z.output<typeof rule>;
export type Controls = z.output<typeof controls>;
export type Overriding = Pick<Controls, 'overridable' | 'override_roles' | 'override_path'>;
export type GrantDefinition = z.output<typeof grant>;
export type Governance = z.output<typeof governance>;

export const CONDITION_KEYS = ['when', 'require', 'condition', 'evidence', 'separation_of_duties'] as const;
export const CONTROL_KEYS = Object.keys(controlShape);
export const GOVERNANCE_KEYS = Object.keys(governanceShape);
