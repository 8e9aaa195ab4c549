import { entityIn, keyFieldOf } from '../definitions/fields.js';
import { describeExpression, isBlankValue, type Expression } from '../expression/index.js';
import { mapFreePaths } from '../expression/rewrite.js';
import type { ControlLowering, FieldLowering } from './field-lowering.js';
import type { BuiltIn } from './structure.js';
import { all, any, binary, constantOf, isBlank, isNull, isSet, lacksRoles, not, NULL, path, TRUE } from './trees.js';
import { valueRules } from './value-rules.js';
import { factNameOf, valueTypeOf } from './value-types.js';
import { oneOf } from './wording.js';

export function lowerRequiring({ name, target, controls, entity, site, add }: ControlLowering): void {
  const demand = (origin: BuiltIn['origin'], when: Expression, message: string): void =>
    add({ origin, fires: all(when, target.where(isBlank)), message, next: `Fill in ${name}.` }, { demandedBy: when });

  const states = controls.required_in;
  if (states && entity.expectStates(site.at('required_in'), states)) {
    demand('required_in', entity.inState('record', states), `${name} is required in the state ${oneOf(states)}.`);
  }
  const when = entity.expressions.read(site.at('required_when'), controls.required_when);
  if (when) demand('required_when', when.tree, `${name} is required when ${describeExpression(when.checked)}.`);
}

export function lowerEditing(lowering: ControlLowering): void {
  const { name, target, controls, entity, site, add } = lowering;
  const lock = (when: Expression | undefined, rule: Omit<BuiltIn, 'fires'>): void =>
    add(
      { ...rule, actions: entity.changing, fires: when ? all(when, target.changed) : target.changed },
      { lockedBy: when ?? TRUE },
    );
  const next = `Leave ${name} as it was.`;

  const states = controls.editable_in;
  if (states && entity.expectStates(site.at('editable_in'), states)) {
    const message = `${name} can be changed only in the state ${oneOf(states)}.`;
    const how = `Leave ${name} as it was, or first move the record to ${oneOf(states)}.`;
    lock(not(entity.inState('previous', states)), { origin: 'editable_in', message, next: how });
  }
  const roles = controls.editable_by;
  if (roles) {
    const message = `${name} can be set only with the role ${oneOf(roles)}.`;
    const ask = `or ask someone with the role ${oneOf(roles)}.`;
    const when = lacksRoles(roles);
    lock(when, { origin: 'editable_by', message, next: `Leave ${name} as it was, ${ask}` });
    const fires = all(when, isChosen(lowering));
    add(
      { origin: 'editable_by', actions: ['create'], fires, message, next: `Leave ${name} out, ${ask}` },
      { lockedBy: when },
    );
  }
  if (controls.editable === false) lock(undefined, { origin: 'editable', message: `${name} is read-only.`, next });
  if (controls.immutable) lock(undefined, { origin: 'immutable', message: `${name} cannot be changed.`, next });

  for (const [state, inState] of Object.entries(controls.states ?? {})) {
    const where = site.at('states', state);
    if (!entity.expectStates(where.key(), [state])) continue;
    const overriding =
      inState.overridable === false || inState.override_roles || inState.override_path
        ? entity.overriding(where, inState)
        : {};
    if (inState.immutable) {
      const message = `${name} cannot be changed in the state ${state}.`;
      lock(entity.inState('previous', [state]), { origin: 'immutable', message, next, ...overriding });
    }
    for (const key of inState.required_keys ?? []) {
      add({ ...requiredKey(name, key, entity.inState('record', [state]), ` in the state ${state}`), ...overriding });
    }
  }
}

/** That a new record holds something other than a blank or the default. */
function isChosen({ name, target, entity }: ControlLowering): Expression {
  const { definition } = target;
  const usual = definition.default ?? (name === entity.stateField ? entity.workflow?.initial : undefined);
  return target.where((value) => {
    const isGiven = not(isBlank(value));
    if (usual === undefined || isBlankValue(usual)) return isGiven;
    return all(isGiven, binary(value, '!=', constantOf(usual, valueTypeOf(definition))));
  });
}

export function lowerVisibility({ name, target, controls, entity, site, add }: ControlLowering): void {
  const refusal = { actions: entity.changing, message: `You cannot change ${name}, because you may not see it.` };
  const roles = controls.visible_to;
  if (roles) {
    const next = `Leave ${name} as it was, or ask someone with the role ${oneOf(roles)}.`;
    const when = lacksRoles(roles);
    add(
      { ...refusal, origin: 'visible_to', fires: all(when, target.changed), next },
      { hiddenBy: when, lockedBy: when },
    );
  }

  const shown = entity.expressions.read(site.at('visible_when'), controls.visible_when);
  if (!shown) return;
  // One save may reveal an empty field and fill it in. It may not overwrite a value that was hidden.
  const shownBefore = mapFreePaths(shown.tree, (segments) =>
    [entity.fields, entity.values].some((names) => names.has(segments[0] ?? '')) ? ['previous', ...segments] : segments,
  );
  const wasFilled = target.where((value) => not(isBlank(value)), 'previous');
  const isLocked = [not(shownBefore), any(wasFilled, not(shown.tree))];
  const next = `Leave ${name} as it was. It is shown when ${describeExpression(shown.checked)}.`;
  add(
    { ...refusal, origin: 'visible_when', fires: all(target.changed, ...isLocked), next },
    { hiddenBy: not(shown.tree), lockedBy: all(...isLocked) },
  );
}

export function lowerJson({ name, definition, controls, entity, add }: FieldLowering): void {
  if (definition.type !== 'json') return;
  for (const key of controls.required_keys ?? []) add(requiredKey(name, key, TRUE, ''));
  if (!controls.keys) return;
  const demands = { types: true, taken: (other: string) => entity.fields.has(other) };
  for (const rule of valueRules(controls.keys, { segments: [name], label: name }, demands)) {
    add({ ...rule, origin: rule.origin === 'required' ? 'required_keys' : 'keys' });
  }
}

function requiredKey(field: string, key: string, when: Expression, phrase: string): BuiltIn {
  const missing = isBlank(path(field, key));
  return {
    origin: 'required_keys',
    fires: when === TRUE ? missing : all(when, missing),
    message: `${field} needs the key ${key}${phrase}.`,
    next: `Add ${key} to ${field}.`,
  };
}

export function lowerReference({ name, definition, controls, entity, site, add }: FieldLowering): void {
  const refuse = (when: Expression, rule: Omit<BuiltIn, 'origin' | 'fires'>): void =>
    add({ ...rule, origin: 'reference', fires: all(isSet(path(name)), when) });

  if (definition.to !== undefined) {
    const fact = factNameOf(entity.definition, name);
    const id = path(fact, keyFieldOf(entityIn(entity.concepts, definition.to)) ?? 'id');
    const differs = binary(id, '!=', path(name));
    // With no row in the context, or a row without an id, this is unknown.
    refuse(any(binary(path(fact), '==', NULL), all(isNull(id), differs)), {
      onUnknown: 'skip',
      message: `${name} refers to a ${definition.to} that does not exist.`,
      next: `Choose an existing ${definition.to}.`,
    });
    refuse(all(isSet(id), differs), {
      message: `The ${fact} in the context is not the one that ${name} refers to.`,
      next: `Pass the ${definition.to} whose id is ${name}.`,
    });
  }
  const holds = entity.expressions.read(site.at('references'), controls.references);
  if (!holds) return;
  const next = `Choose one for which ${describeExpression(holds.checked)}.`;
  refuse(not(holds.tree), { message: `${name} refers to a record that cannot be used here.`, next });
}
