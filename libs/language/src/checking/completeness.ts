import { ownValue } from '../json.js';
import type { Structure } from '../lowering/structure.js';
import type { EntityProgram, Workflow } from '../program/program.js';
import type { Site } from './site.js';

const LOOKS_COPIED = /(?:^cached_|_(?:cached?|copy|denormali[sz]ed)$|[a-z]Cached$)/;
const SENSITIVE = new Set(['confidential', 'restricted', 'secret', 'pii']);

/** What an entity leaves unsaid. These are warnings, which `strictness: strict` turns into errors. */
export function checkCompleteness(entity: Structure, program: EntityProgram, root: Site): void {
  if (entity.definition.owner === undefined) {
    root.warn('NO_OWNER', `"${entity.name}" has no owner.`, 'Add "owner" with the team that answers for it.');
  }
  const unclassified = program.fields.filter((field) => field.classification === undefined).map(({ name }) => name);
  if (unclassified[0] !== undefined) {
    const suggestion = 'Add "classification" to each, or to the entity as a default.';
    root
      .key('fields', unclassified[0])
      .warn('NO_CLASSIFICATION', `No classification for ${unclassified.join(', ')}.`, suggestion);
  }
  checkFields(entity, program, root);
  checkAccess(entity, root);
  checkAudit(program, root.at('governance', 'audit'));
  if (entity.workflow) checkReach(entity, entity.workflow, root.at('workflow'));
}

function checkFields({ definition, governance }: Structure, program: EntityProgram, root: Site): void {
  const refreshed = new Set(program.rules.filter(({ outcome }) => outcome === 'refresh').map(({ field }) => field));
  for (const [name, field] of Object.entries(definition.fields)) {
    const site = root.key('fields', name);
    const controls = ownValue(governance.fields ?? {}, name) ?? {};
    if (field.type === 'fk' && field.to === undefined) {
      site.warn('FK_WITHOUT_TARGET', `"${name}" does not say which entity it points to.`, 'Add "to".');
    }
    if (field.type === 'select' && !field.options) {
      site.warn('NO_OPTIONS', `"${name}" has no options, so any text is accepted.`, 'Add "options".');
    }
    if (field.type === 'workflow_state' && !definition.workflow) {
      site.warn('NO_WORKFLOW', `"${name}" has no declared transitions, so every step is legal.`, 'Add "workflow".');
    }
    if (
      field.type === 'json' &&
      !(field.unconstrained ?? field.fields ?? controls.keys ?? controls.required_keys ?? controls.states)
    ) {
      const suggestion = 'Give it "keys" or "states" in the governance, or say "unconstrained: true".';
      site.warn('UNCONSTRAINED_JSON', `Nothing constrains the JSON in "${name}".`, suggestion);
    }
    if (LOOKS_COPIED.test(name) && !field.denormalised && !field.maintained && !refreshed.has(name)) {
      const suggestion = 'Add "denormalised" with its source, or say "maintained: manual".';
      site.warn(
        'UNDECLARED_COPY',
        `"${name}" looks like a copy, but nothing says how it is kept up to date.`,
        suggestion,
      );
    }
  }
}

/** A declared action saves the record as an update does, so without a list of its own it is a way round the list. */
function checkAccess({ definition, governance: { access = {} } }: Structure, root: Site): void {
  const roles = ownValue(access, 'update');
  for (const [index, action] of (roles ? (definition.actions ?? []) : []).entries()) {
    if (Object.hasOwn(access, action) || ['create', 'delete'].includes(action)) continue;
    const message = `Anyone may ${action}, and change the record by it, although update has an access list.`;
    root
      .at('actions', index)
      .advise('OPEN_ACTION', message, `Add "${action}: [${roles?.join(', ') ?? ''}]" to "access".`);
  }
}

function checkAudit({ audit, overrides, fields, rules }: EntityProgram, site: Site): void {
  if (overrides.enabled && !audit.overrides) {
    site.at('log_overrides').warn('AUDIT_GAP', 'Blocks can be overridden, but overrides are not logged.');
  }
  const isSensitive = fields.some(({ classification = '' }) => SENSITIVE.has(classification));
  if (!isSensitive && !rules.some(({ outcome }) => outcome === 'require_approval' || outcome === 'audit')) return;
  for (const kind of ['hits', 'blocks'] as const) {
    const message = `The entity has sensitive fields, approvals or audit rules, but its ${kind} are not logged.`;
    if (!audit[kind]) site.at(`log_${kind}`).warn('AUDIT_GAP', message);
  }
}

function checkReach({ definition }: Structure, { initial, states }: Workflow, site: Site): void {
  const transitions = definition.workflow?.transitions ?? {};
  const reached = new Set([initial]);
  for (const state of reached) for (const to of ownValue(transitions, state) ?? []) reached.add(to);
  for (const [index, state] of states.entries()) {
    if (reached.has(state)) continue;
    const where = definition.workflow?.states ? site.at('states', index) : site.key('transitions', state);
    where.warn('UNREACHABLE_STATE', `No steps lead from "${initial}" to "${state}".`);
  }
}
