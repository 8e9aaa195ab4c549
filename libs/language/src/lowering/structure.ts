import type { Site } from '../checking/site.js';
import { entityIn } from '../definitions/fields.js';
import type { Environment, Expression, NamedValue, Scope, ValueType } from '../expression/index.js';
import type { EntityDefinition } from '../format/entity.js';
import type { Governance, Overriding } from '../format/governance.js';
import type { Concepts } from '../model/concept.js';
import type { CheckedRule, EntityProgram, Workflow } from '../program/program.js';
import { Expressions } from './expressions.js';
import { lowerGrant } from './grant.js';
import { any, isIn, isNull, path } from './trees.js';
import { factNameOf, recordTypeOf, rowsOf, rowTypeOf, typesOf } from './value-types.js';

/** What tells one built-in rule from another. By default it blocks, at validation, on every action but delete. */
export interface BuiltIn extends Partial<Omit<CheckedRule, 'fires' | 'message' | 'next'>> {
  readonly origin: CheckedRule['origin'];
  readonly fires: Expression;
  readonly message: string;
  readonly next: string;
}

/** One entity's structure with its names resolved: what its controls and rules are checked and lowered against. */
export class Structure {
  readonly governance: Governance;
  readonly fields: ReadonlySet<string>;
  readonly forms: ReadonlySet<string>;
  readonly actions: ReadonlySet<string>;
  /** The actions that save a record, and those of them that change one that exists. */
  readonly saving: readonly string[];
  readonly changing: readonly string[];
  readonly stateField: string | undefined;
  readonly workflow: Workflow | undefined;
  /** Absent where any text may be a state. */
  readonly states: ReadonlySet<string> | undefined;
  readonly types: EntityProgram['types'];
  /** Filled by `defineValues`, before any rule is read. */
  readonly values = new Map<string, NamedValue | undefined>();
  readonly scope: Environment;
  readonly expressions: Expressions;
  private readonly keysTaken = new Map<string, number>();

  constructor(
    readonly name: string,
    readonly definition: EntityDefinition,
    readonly concepts: Concepts,
  ) {
    const [stateField, state] =
      Object.entries(definition.fields).find(([, { type }]) => type === 'workflow_state') ?? [];
    this.governance = definition.governance ?? {};
    this.fields = new Set(Object.keys(definition.fields));
    this.forms = new Set(Object.keys(definition.forms ?? {}));
    this.actions = new Set(['create', 'update', 'delete', ...(definition.actions ?? [])]);
    this.saving = [...this.actions].filter((action) => action !== 'delete');
    this.changing = this.saving.filter((action) => action !== 'create');
    this.stateField = stateField;
    this.workflow = workflowOf(definition);
    const states = this.workflow?.states ?? state?.options?.map(String);
    this.states = states && new Set(states);
    const facts = factTypes(definition, concepts);
    const context = { kind: 'object', members: facts, open: true, rows: rowsOf(definition) } as const;
    this.types = { record: recordTypeOf(definition), context };
    this.scope = {
      fields: this.fieldTypes(),
      facts,
      warnOfUndeclared: true,
      timeZone: definition.time_zone,
      values: this.values,
    };
    this.expressions = new Expressions({ scope: this.scope, concepts, seesModel: false });
  }

  /** A record that names no state is in the initial one. */
  inState(which: 'record' | 'previous', states: readonly string[]): Expression {
    const field = this.stateField ?? '';
    const state = which === 'record' ? path(field) : path('previous', field);
    const named = isIn(state, states);
    return this.workflow && states.includes(this.workflow.initial) ? any(isNull(state), named) : named;
  }

  /** False, after reporting why, unless there is a state field and it has these states. */
  expectStates(site: Site, states: readonly string[]): boolean {
    if (this.stateField !== undefined) return !this.states || site.expectAll('state', states, this.states);
    site.key().error('NO_STATE_FIELD', `"${this.name}" has no states.`, 'Add a field of type workflow_state.');
    return false;
  }

  builtIn(site: Site, { fires, message, next, ...rule }: BuiltIn): CheckedRule {
    const id = [this.name, rule.field, rule.origin].filter((part) => part !== undefined).join('.');
    const count = (this.keysTaken.get(id) ?? 0) + 1;
    this.keysTaken.set(id, count);
    return {
      id,
      key: count === 1 ? id : `${id}#${count}`,
      trigger: 'before_validate',
      actions: this.saving,
      outcome: 'block',
      onUnknown: 'fire',
      mode: 'enforce',
      overridable: true,
      sources: this.definition.sources ?? [],
      ...rule,
      fires: this.expressions[rule.origin === 'pattern' || rule.origin === 'keys' ? 'constraint' : 'condition'](
        site,
        fires,
      ),
      message: [message],
      next: [next],
    };
  }

  overriding(site: Site, written: Overriding): Pick<CheckedRule, 'overridable' | 'overrideRoles' | 'overridePath'> {
    const { overridable = true, override_roles: roles, override_path: grant } = written;
    if (!roles && !grant) return { overridable };
    const key = roles ? 'override_roles' : 'override_path';
    if (!overridable) site.key(key).ignored(`"${key}" contradicts "overridable: false".`);
    else if (!this.governance.overrides?.enabled) {
      const suggestion = 'Add "overrides: {enabled: true}" to the governance.';
      site.key(key).ignored(`"${key}" does nothing while overrides are off.`, suggestion);
    }
    // Either key replaces both ways of the level above, so that narrowing one never leaves the other open.
    const overridePath = lowerGrant(this.expressions, site.at('override_path'), grant);
    return { overridable, overrideRoles: roles ?? [], overridePath };
  }

  private fieldTypes(): Scope['fields'] {
    const { stateField, states, types } = this;
    const { members } = types.record;
    return stateField !== undefined && states
      ? { ...members, [stateField]: { kind: 'text', options: [...states] } }
      : members;
  }
}

function workflowOf({ workflow }: EntityDefinition): Workflow | undefined {
  if (!workflow) return undefined;
  const steps = Object.entries(workflow.transitions);
  const transitions = steps.flatMap(([from, targets]) => targets.map((to) => ({ from, to })));
  const states = workflow.states ?? [...new Set([workflow.initial, ...steps.flat(2)])];
  return { initial: workflow.initial, states, transitions };
}

function factTypes(definition: EntityDefinition, concepts: Concepts): Scope['facts'] {
  const rows = Object.entries(definition.fields).flatMap(([name, { type, to }]): [string, ValueType][] => {
    const target = to === undefined ? undefined : entityIn(concepts, to);
    return type !== 'fk' ? [] : [[factNameOf(definition, name), target ? rowTypeOf(target) : { kind: 'any' }]];
  });
  const facts = new Map(rows);
  for (const [name, declared] of Object.entries(typesOf(definition.context ?? {}))) {
    const row = facts.get(name);
    const adds = row?.kind === 'object' && declared.kind === 'object';
    facts.set(name, adds ? { ...row, members: { ...row.members, ...declared.members } } : declared);
  }
  return Object.fromEntries(facts);
}
