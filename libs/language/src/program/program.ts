import type { CheckedExpression } from '../expression/checked.js';
import type { Read } from '../expression/facts.js';
import type { ObjectType, ValueType } from '../expression/value-type.js';
import type { Constraints } from '../format/constraints.js';
import type { CompiledTable } from '../tables/compiled.js';

export const CHECKPOINTS = [
  'before_render',
  'before_validate',
  'before_transition',
  'before_commit',
  'after_commit',
] as const;
export type Checkpoint = (typeof CHECKPOINTS)[number];

export const OUTCOMES = ['block', 'warn', 'require_approval', 'refresh', 'notify', 'audit'] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** What a rule was lowered from: an author's own rule or Policy, or the control of that name. */
export type RuleOrigin =
  | 'written'
  | 'required'
  | 'options'
  | Exclude<keyof Constraints, 'enum' | 'unit' | 'refers_to'>
  | 'editable_in'
  | 'editable_by'
  | 'editable'
  | 'visible_to'
  | 'visible_when'
  | 'required_in'
  | 'required_when'
  | 'required_keys'
  | 'keys'
  | 'immutable'
  | 'reference'
  | 'denormalised'
  | 'workflow'
  | 'access';

/** Text with quoted values: `{{total}}` is the checked path `total`. */
export type Template = readonly (string | CheckedExpression | ItemQuote)[];

/** `{{l.sku}}`, where the rule's condition ranges over a list as `l`. */
export interface ItemQuote {
  readonly text: string;
  readonly lists: readonly Read[];
  readonly member: readonly string[];
}

/** A right that is held by whoever reaches the node `to` along `via`, starting from `<personType>:<their id>`. */
export interface PathGrant {
  readonly personType: string;
  readonly via: string;
  readonly to: CheckedExpression;
}

export interface ApprovalStep {
  readonly roles: readonly string[];
  readonly path?: PathGrant;
  readonly count: number;
  /** Tables that give more roles. */
  readonly rolesFrom?: readonly CheckedExpression[];
  /** Takes the place of `count`. */
  readonly countFrom?: CheckedExpression;
}

/** Its own approvers are the first step, which most rules have alone. `stepsOf` gives all of them. */
export interface ApprovalTerms extends ApprovalStep {
  readonly laterSteps?: readonly ApprovalStep[];
  readonly expiresInSeconds: number;
  /** The fields that may change without voiding an approval. */
  readonly ignore?: readonly string[];
}

export function stepsOf<Step>(terms: (NoInfer<Step> & { readonly laterSteps?: readonly Step[] }) | undefined): Step[] {
  return terms ? [terms, ...(terms.laterSteps ?? [])] : [];
}

/** The one form in which engines see written rules, field controls, workflows and access lists. */
export interface CheckedRule {
  /** The name of its findings. Rules lowered from one control share it. */
  readonly id: string;
  /** Unique in the program; the same as `id` for a written rule. */
  readonly key: string;
  readonly origin: RuleOrigin;
  readonly trigger: Checkpoint;
  /** Each of these four narrows where the rule applies; an absent one does not. */
  readonly actions?: readonly string[];
  readonly form?: string;
  readonly from?: readonly string[];
  readonly to?: readonly string[];
  readonly field?: string;
  /** True when the rule fires: `require: x` arrives here as `not x`. */
  readonly fires: CheckedExpression;
  readonly outcome: Outcome;
  readonly onUnknown: 'fire' | 'skip';
  readonly mode: 'enforce' | 'shadow' | 'off';
  readonly overridable: boolean;
  /** Who may override this rule, where that differs from the entity's `overrides`. */
  readonly overrideRoles?: readonly string[];
  /** Only beside `overrideRoles`, which may then be empty. */
  readonly overridePath?: PathGrant;
  readonly message: Template;
  /** The author's text, or else worked out from the rule. */
  readonly next: Template;
  readonly nextIsWritten?: true;
  readonly severity?: string;
  readonly sources: readonly string[];
  /** For `refresh`: the new value of `field`. */
  readonly source?: CheckedExpression;
  readonly approval?: ApprovalTerms;
  readonly notify?: readonly string[];
}

export interface Denormalisation {
  readonly source: CheckedExpression;
  readonly refreshOn: readonly string[];
  readonly editable: boolean;
  readonly overrideable: boolean;
  readonly staleToleranceSeconds: number;
  readonly reconciliation: 'refresh' | 'flag';
}

type Scalar = string | number | boolean;
export type Default = Scalar | readonly Scalar[];

export type FieldType =
  | 'text'
  | 'integer'
  | 'decimal'
  | 'boolean'
  | 'date'
  | 'datetime'
  | 'select'
  | 'fk'
  | 'file'
  | 'json'
  | 'list'
  | 'workflow_state';

export const MASKS = ['last4', 'first4', 'email', 'full'] as const;

/** What the controls say of a field, or of a member of one. */
export interface Controlled {
  /** A member's is like `seller.vat_id` or `lines[].cost`. */
  readonly name: string;
  readonly classification?: string;
  readonly required: boolean;
  readonly neverLogged?: true;
  readonly visibleTo?: readonly string[];
  /** Keys of the program's `before_render` rules that hide, lock or demand this field when they fire. */
  readonly hiddenBy: readonly string[];
  readonly lockedBy: readonly string[];
  readonly demandedBy: readonly string[];
  /** What those who may not see the field get in its place. Without a mask they get nothing. */
  readonly mask?: (typeof MASKS)[number];
}

export interface CheckedMember extends Controlled {
  /** The field, then the names that lead to it. */
  readonly segments: readonly string[];
}

export interface CheckedField extends Controlled {
  readonly type: FieldType;
  readonly valueType: ValueType;
  readonly description?: string;
  /** What the field holds where a record leaves it out. */
  readonly default?: Default;
  /** For an `fk`: the entity it points to, and the name under which the host passes that row in the context. */
  readonly reference?: { readonly entity: string; readonly fact: string };
  readonly denormalised?: Denormalisation;
}

export interface Workflow {
  readonly initial: string;
  readonly states: readonly string[];
  readonly transitions: readonly { readonly from: string; readonly to: string }[];
}

export interface Escalation {
  readonly id: string;
  readonly rule: string;
  readonly after: number;
  readonly withinSeconds: number;
  readonly notify: readonly string[];
}

export interface EntityProgram {
  readonly kind: 'entity';
  readonly name: string;
  readonly fields: readonly CheckedField[];
  /** Those that have controls of their own. */
  readonly members: readonly CheckedMember[];
  /** The names and types by which a request is read. The rows of the context are those of the record's `fk`s. */
  readonly types: { readonly record: ObjectType; readonly context: ObjectType };
  /** Set where findings that no rule makes, such as those about types, are in shadow like the others. */
  readonly inShadow?: true;
  readonly undeclared?: 'warn' | 'block';
  readonly existingFaults?: 'warn';
  /** The `workflow_state` field. An entity may have one without a declared workflow. */
  readonly stateField?: string;
  readonly workflow?: Workflow;
  readonly forms: Readonly<Record<string, readonly string[]>>;
  /** `create`, `update`, `delete`, and those that the entity declares. */
  readonly actions: readonly string[];
  readonly rules: readonly CheckedRule[];
  readonly overrides: {
    readonly enabled: boolean;
    readonly roles: readonly string[];
    readonly path?: PathGrant;
    readonly requireReason: boolean;
  };
  readonly audit: Readonly<Record<'hits' | 'blocks' | 'overrides' | 'passes', boolean>>;
  readonly escalations: readonly Escalation[];
}

export interface PolicyProgram {
  readonly kind: 'policy';
  readonly name: string;
  readonly rules: readonly CheckedRule[];
}

/** For asking a table by itself. A rule that reads one holds its own copy. */
export interface TableProgram {
  readonly kind: 'table';
  readonly name: string;
  readonly rules: readonly CheckedRule[];
  readonly table: CompiledTable;
}

/** All that is needed to decide about one entity, Policy or table. It is plain JSON, and the unit of compilation. */
export type Program = EntityProgram | PolicyProgram | TableProgram;
