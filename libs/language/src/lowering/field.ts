import type { Site } from '../checking/site.js';
import type { FieldDefinition } from '../format/field.js';
import { ownValue } from '../json.js';
import type { CheckedField, CheckedRule } from '../program/program.js';
import { lowerDenormalised } from './denormalised.js';
import { lowerEditing, lowerJson, lowerReference, lowerRequiring, lowerVisibility } from './field-controls.js';
import type { FieldLowering, RenderEffect } from './field-lowering.js';
import type { Structure } from './structure.js';
import { valueRules } from './value-rules.js';
import { factNameOf, valueTypeOf } from './value-types.js';

export function lowerField(
  entity: Structure,
  [name, definition]: [string, FieldDefinition],
  root: Site,
): { field: CheckedField; rules: CheckedRule[] } {
  const controls = ownValue(entity.governance.fields ?? {}, name) ?? {};
  const site = root.at('governance', 'fields', name);
  const overriding = entity.overriding(site, controls);
  const rules: CheckedRule[] = [];
  const effects: Record<RenderEffect, string[]> = { hiddenBy: [], lockedBy: [], demandedBy: [] };
  const add: FieldLowering['add'] = (rule, render) => {
    const common = { field: name, ...overriding, ...rule };
    rules.push(entity.builtIn(root.key('fields', name), common));
    if (!render) return;
    const shown = { ...common, trigger: 'before_render', fires: render.when } as const;
    const { actions: _everyAction, ...twin } = entity.builtIn(root.key('fields', name), shown);
    rules.push(twin);
    effects[render.effect].push(twin.key);
  };

  const lowering = { name, definition, controls, entity, site, add };
  const demands = { types: false, taken: (other: string) => entity.fields.has(other) };
  for (const rule of valueRules(definition, { segments: [name], label: name }, demands)) add(rule);
  for (const lower of [lowerRequiring, lowerEditing, lowerVisibility, lowerJson, lowerReference]) lower(lowering);
  const denormalised = lowerDenormalised(lowering, root.at('fields', name, 'denormalised'));

  const { type, description, to } = definition;
  const classification = controls.classification ?? definition.classification ?? entity.definition.classification;
  const field: CheckedField = {
    name,
    type,
    valueType: valueTypeOf(definition),
    required: definition.required ?? false,
    ...effects,
    ...(definition.default !== undefined && { default: definition.default }),
    ...(description !== undefined && { description }),
    ...(classification !== undefined && { classification }),
    ...(to !== undefined && { reference: { entity: to, fact: factNameOf(entity.definition, name) } }),
    ...(controls.visible_to && { visibleTo: controls.visible_to }),
    ...(controls.mask && { mask: controls.mask }),
    ...(denormalised && { denormalised }),
  };
  return { field, rules };
}
