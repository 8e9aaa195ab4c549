import { RESERVED_NAMES } from '../expression/index.js';
import { isValueDefinition, type ValueDefinition } from '../format/field.js';
import type { Controls } from '../format/governance.js';
import { isName, NAME_RULE } from '../format/vocabulary.js';
import { ownValue } from '../json.js';
import type { Structure } from '../lowering/structure.js';
import type { Target } from '../lowering/target.js';
import { factNameOf, valueTypeOf } from '../lowering/value-types.js';
import type { Site } from './site.js';
import { visit } from './visit.js';

/** What cannot work in an entity, beside the faults that lowering meets. */
export function checkEntity(entity: Structure, members: ReadonlyMap<string, Target>, root: Site): void {
  checkFields(entity, root);
  checkContext(entity, root);
  checkWorkflow(entity, root.at('workflow'));
  for (const [form, fields] of Object.entries(entity.definition.forms ?? {})) {
    root.at('forms', form).expectAll('field', fields, entity.fields);
  }
  const known = new Set([...entity.fields, ...members.keys()]);
  for (const [name, controls] of Object.entries(entity.governance.fields ?? {})) {
    const site = root.at('governance', 'fields', name);
    if (site.key().expect('field', name, known)) checkControls(entity, name, controls, site);
  }
}

function checkName(name: string, site: Site): void {
  if (!isName(name)) site.error('BAD_NAME', `"${name}" must be ${NAME_RULE}.`);
  if (!RESERVED_NAMES.includes(name)) return;
  site.error(
    'RESERVED_NAME',
    `"${name}" has a meaning of its own in rules.`,
    `Choose another name, such as ${name}_name.`,
  );
}

function checkFields({ definition, stateField }: Structure, root: Site): void {
  const rows = new Set<string>();
  for (const [name, field] of Object.entries(definition.fields)) {
    const site = root.at('fields', name);
    checkName(name, site.key());
    visit(field, site, checkValue);
    if (field.type === 'workflow_state' && name !== stateField) {
      site.key().ignored(`An entity has one workflow_state field, and "${stateField ?? ''}" is that already.`);
    }
    if (name === stateField && field.options && definition.workflow) {
      site.key('options').ignored('The states come from the workflow.', 'Remove "options".');
    }
    if (field.unconstrained && field.type !== 'json')
      site.key('unconstrained').ignored('"unconstrained" needs the type json.');
    if (field.to !== undefined && field.type !== 'fk') site.key('to').ignored('"to" needs the type fk.');
    if (field.as !== undefined && field.to === undefined) site.key('as').ignored('"as" needs "to".');
    if (field.to === undefined) continue;
    const row = factNameOf(definition, name);
    if (rows.has(row) || Object.hasOwn(definition.fields, row) || RESERVED_NAMES.includes(row)) {
      site.at('as').error('DUPLICATE_NAME', `The name "${row}" is taken.`, 'Name the row with "as".');
    }
    rows.add(row);
  }
}

function checkValue({ type, of, fields, options, required, allow_blank }: ValueDefinition, site: Site): void {
  if (of && type !== 'list') site.key('of').ignored('"of" needs the type list.');
  if (fields && type !== 'json') {
    const advice = type === 'list' ? 'Write the members of its items under "of".' : undefined;
    site.key('fields').ignored('"fields" needs the type object.', advice);
  }
  if (of && isValueDefinition(of) && of.default !== undefined)
    site.key('of', 'default').ignored('An item has no default.');
  if (allow_blank && !required) site.key('allow_blank').ignored('"allow_blank" needs "required".');
  if (!options) return;
  const { kind } = valueTypeOf({ type });
  const written = kind === 'number' || (type === 'select' && typeof options[0] === 'number') ? 'number' : 'string';
  if (kind !== 'text' && kind !== 'number') site.key('options').ignored(`The type ${type} takes no options.`);
  else if (options.some((option) => typeof option !== written)) {
    const message = `Each of these options must be ${written === 'number' ? 'a number' : 'text'}.`;
    site.at('options').error('BAD_VALUE', message, 'Quotes make a number text.');
  }
}

function checkContext({ definition, fields }: Structure, root: Site): void {
  for (const [name, fact] of Object.entries(definition.context ?? {})) {
    const site = root.at('context', name);
    checkName(name, site.key());
    visit(fact, site, (value, at) => {
      checkValue(value, at);
      if (value.default !== undefined)
        at.key('default').ignored('A fact has no default: without it, a rule is unknown.');
    });
    if (fields.has(name)) site.key().ignored(`"${name}" is a field, and so is never read from the context.`);
    if (isValueDefinition(fact) && fact.required) {
      site.key('required').ignored('A fact cannot be required: a rule that lacks one fires as indeterminate.');
    }
  }
}

function checkWorkflow(entity: Structure, site: Site): void {
  const { workflow } = entity.definition;
  if (!workflow || !entity.states || !entity.expectStates(site, [])) return;
  const steps = Object.entries(workflow.transitions);
  const known = workflow.states || steps.length === 0 ? entity.states : new Set(steps.flat(2));
  site.at('initial').expect('state', workflow.initial, known);
  for (const [from, targets] of steps) {
    site.key('transitions', from).expect('state', from, known);
    site.at('transitions', from).expectAll('state', targets, known);
  }
}

function checkControls({ definition }: Structure, name: string, controls: Controls, site: Site): void {
  const field = ownValue(definition.fields, name);
  const type = field?.type;
  const needsJson = (at: Site): void => {
    if (type !== 'json') at.ignored(`"${name}" has no keys: it is not ${field ? 'of' : 'a field of'} type json.`);
  };
  if (controls.keys) needsJson(site.key('keys'));
  if (controls.keys) visit(controls.keys, site.at('keys'), checkValue);
  if (controls.keys && field?.fields)
    site.key('keys').ignored(`"${name}" has "fields" already.`, 'Declare the keys there.');
  if (controls.required_keys) needsJson(site.key('required_keys'));
  for (const [state, { required_keys: keys }] of Object.entries(controls.states ?? {})) {
    if (keys) needsJson(site.key('states', state, 'required_keys'));
  }
  if (controls.references !== undefined && type !== 'fk')
    site.key('references').ignored('"references" needs the type fk.');
  if (controls.mask && !controls.visible_to && controls.visible_when === undefined) {
    site
      .key('mask')
      .ignored(`Everyone may see "${name}", so it is never masked.`, 'Add "visible_to" or "visible_when".');
  }
  if (controls.editable_in && (controls.immutable ?? controls.editable === false)) {
    site.key('editable_in').ignored(`"${name}" can never be changed, so "editable_in" does nothing.`);
  }
}
