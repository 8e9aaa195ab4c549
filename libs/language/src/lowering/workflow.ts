import type { Site } from '../checking/site.js';
import type { Expression } from '../expression/index.js';
import { ownValue } from '../json.js';
import type { CheckedRule } from '../program/program.js';
import type { Structure } from './structure.js';
import { all, any, changed, isIn, isNull, isSet, lacksRoles, not, path } from './trees.js';
import { oneOf } from './wording.js';

/** At most one of these fires: each state has its own, so that the finding can say where the record may go. */
export function lowerWorkflow(entity: Structure, root: Site): CheckedRule[] {
  const { workflow, stateField, changing } = entity;
  if (!workflow || stateField === undefined) return [];
  const { initial, states } = workflow;
  const [state, before] = [path(stateField), path('previous', stateField)];
  const refuse = (actions: readonly string[], fires: Expression, message: string, next: string): CheckedRule =>
    entity.builtIn(root.key('workflow'), {
      origin: 'workflow',
      trigger: 'before_transition',
      overridable: false,
      ...{ actions, fires, message, next },
    });
  const isKnown = any(isNull(state), isIn(state, states));
  const controls = ownValue(entity.governance.fields ?? {}, stateField);
  const isSecret = Boolean(controls?.visible_to ?? controls?.visible_when);

  const steps = states.map((from) => {
    const targets = (ownValue(entity.definition.workflow?.transitions ?? {}, from) ?? []).filter((to) => to !== from);
    const strays = all(changed(stateField), isKnown, not(isIn(state, [from, ...targets])));
    const fires = all(entity.inState('previous', [from]), strays);
    if (isSecret)
      return refuse(changing, fires, 'The workflow does not allow this step.', `Leave ${stateField} as it was.`);
    const next =
      targets.length > 0 ? `From ${from}, move to ${oneOf(targets)}.` : `Leave it in ${from}, which is final.`;
    return refuse(changing, fires, `The workflow does not allow this step from ${from}.`, next);
  });
  const stranded = all(changed(stateField), isKnown, isSet(before), not(isIn(before, states)));
  return [
    refuse(
      ['create'],
      not(entity.inState('record', [initial])),
      `A new ${entity.name} must start in ${initial}.`,
      `Set ${stateField} to ${initial}.`,
    ),
    refuse(changing, not(isKnown), `${stateField} is not a state of the workflow.`, `Use ${oneOf(states)}.`),
    refuse(
      changing,
      stranded,
      'The record is in a state that the workflow does not have.',
      'Ask the owner of the model to add a step from that state.',
    ),
    ...steps,
  ];
}

export function lowerAccess(entity: Structure, root: Site): CheckedRule[] {
  return Object.entries(entity.governance.access ?? {}).map(([action, roles]) => {
    const site = root.key('governance', 'access', action);
    site.expect('action', action, entity.actions);
    return entity.builtIn(site, {
      origin: 'access',
      trigger: 'before_commit',
      actions: [action],
      overridable: false,
      fires: lacksRoles(roles),
      message: `The action ${action} on ${entity.name} needs the role ${oneOf(roles)}.`,
      next: `Ask someone with the role ${oneOf(roles)}.`,
    });
  });
}
