import type { Site } from '../checking/site.js';
import type { FieldDefinition } from '../format/field.js';
import { ownValue } from '../json.js';
import type { CheckedField, CheckedMember, CheckedRule, Controlled } from '../program/program.js';
import { lowerDenormalised } from './denormalised.js';
import { lowerEditing, lowerJson, lowerReference, lowerRequiring, lowerVisibility } from './field-controls.js';
import type { ControlLowering, RenderEffect } from './field-lowering.js';
import type { Structure } from './structure.js';
import { Target } from './target.js';
import { valueRules } from './value-rules.js';
import { factNameOf, valueTypeOf } from './value-types.js';

const EFFECTS: readonly RenderEffect[] = ['hiddenBy', 'lockedBy', 'demandedBy'];

interface Begun {
  readonly lowering: ControlLowering;
  /** This and the keys in `controlled` fill as rules are added. */
  readonly rules: CheckedRule[];
  readonly controlled: Controlled;
}

/** `origin` is where a fault in the rules would be reported. */
function begin(entity: Structure, target: Target, root: Site, origin: Site): Begun {
  const { name } = target;
  const controls = ownValue(entity.governance.fields ?? {}, name) ?? {};
  const site = root.at('governance', 'fields', name);
  const overriding = entity.overriding(site, controls);
  const rules: CheckedRule[] = [];
  const keys: Record<RenderEffect, string[]> = { hiddenBy: [], lockedBy: [], demandedBy: [] };
  const add: ControlLowering['add'] = (rule, effects = {}) => {
    const common = { field: name, ...overriding, ...rule };
    rules.push(entity.builtIn(origin, common));
    for (const effect of EFFECTS) {
      const fires = effects[effect];
      if (!fires) continue;
      const { actions = [], ...twin } = entity.builtIn(origin, { ...common, trigger: 'before_render', fires });
      // A form is locked just where the save would be refused, and a delete edits nothing.
      const locksOn = actions.includes('update') ? [...actions, 'delete'] : actions;
      rules.push(effect === 'lockedBy' ? { ...twin, actions: locksOn } : twin);
      keys[effect].push(twin.key);
    }
  };
  const controlled: Controlled = {
    name,
    required: target.definition.required ?? false,
    ...keys,
    ...(controls.classification !== undefined && { classification: controls.classification }),
    ...(controls.visible_to && { visibleTo: controls.visible_to }),
    ...(controls.mask && { mask: controls.mask }),
    ...(controls.log && { neverLogged: true }),
  };
  return { lowering: { name, target, controls, entity, site, add }, rules, controlled };
}

export function lowerMember(
  entity: Structure,
  target: Target,
  root: Site,
): { member: CheckedMember; rules: CheckedRule[] } {
  const { lowering, rules, controlled } = begin(entity, target, root, root.key('governance', 'fields', target.name));
  for (const lower of [lowerRequiring, lowerEditing, lowerVisibility]) lower(lowering);
  return { member: { ...controlled, segments: target.segments }, rules };
}

export function lowerField(
  entity: Structure,
  [name, definition]: [string, FieldDefinition],
  root: Site,
): { field: CheckedField; rules: CheckedRule[] } {
  const begun = begin(entity, new Target([name], definition), root, root.key('fields', name));
  const lowering = { ...begun.lowering, definition };
  const demands = { types: false, taken: (other: string) => entity.fields.has(other) };
  for (const rule of valueRules(definition, { segments: [name], label: name }, demands)) lowering.add(rule);
  for (const lower of [lowerRequiring, lowerEditing, lowerVisibility, lowerJson, lowerReference]) lower(lowering);
  const denormalised = lowerDenormalised(lowering, root.at('fields', name, 'denormalised'));

  const { type, description, to } = definition;
  const classification = definition.classification ?? entity.definition.classification;
  const field: CheckedField = {
    ...(classification !== undefined && { classification }),
    ...begun.controlled,
    type,
    valueType: valueTypeOf(definition),
    ...(definition.default !== undefined && { default: definition.default }),
    ...(definition.log && { neverLogged: true }),
    ...(description !== undefined && { description }),
    ...(to !== undefined && { reference: { entity: to, fact: factNameOf(entity.definition, name) } }),
    ...(denormalised && { denormalised }),
  };
  return { field, rules: begun.rules };
}
