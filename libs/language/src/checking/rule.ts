import { CONDITION_KEYS, type RuleDefinition } from '../format/governance.js';
import type { Structure } from '../lowering/structure.js';
import { GATES } from '../program/applicability.js';
import type { Outcome } from '../program/program.js';
import { checkApprovers } from './approval.js';
import type { Site } from './site.js';

/** Keys that mean something with one outcome only. */
const OWN_KEYS = [
  ['source', 'refresh'],
  ['approval', 'require_approval'],
  ['notify', 'notify'],
  ['override_roles', 'block'],
  ['override_path', 'block'],
] as const;

/** Where there is no save to stop, a rule that would stop one warns. */
export function outcomeOf({ outcome, trigger }: RuleDefinition): Outcome {
  const stops = outcome === 'block' || outcome === 'require_approval';
  return stops && !GATES.includes(trigger) ? 'warn' : outcome;
}

/** Refuses a written rule that names what does not exist, or that could never act. */
export function checkRule(entity: Structure, rule: RuleDefinition, site: Site): void {
  const { outcome, trigger, field, form, actions } = rule;
  if (field !== undefined) site.at('field').expect('field', field, entity.fields);
  if (form !== undefined) site.at('form').expect('form', form, entity.forms);
  site.at('actions').expectAll('action', actions, entity.actions);

  const [first, ...others] = CONDITION_KEYS.filter((key) => rule[key] !== undefined);
  for (const other of others) {
    site
      .key(other)
      .ignored(
        `A rule has one condition, and this one has "${first ?? ''}" already.`,
        'Join them, or write two rules.',
      );
  }
  if (!first && outcome === 'block' && !(actions ?? form ?? rule.from ?? rule.to)) {
    site.error('MISSING_KEY', `"${rule.id}" has no condition, and would block everything.`, 'Add "when" or "require".');
  }
  if (outcomeOf(rule) !== outcome) {
    const message = `Nothing can be stopped at ${trigger}, so "${rule.id}" only warns.`;
    site.at('trigger').warn('MISPLACED_OUTCOME', message, `Use ${GATES.join(' or ')}.`);
  }
  if (outcome === 'refresh' && trigger !== 'after_commit') {
    const message = `The patch of "${rule.id}" comes at ${trigger}, where applications do not look for one.`;
    site.at('trigger').warn('MISPLACED_OUTCOME', message, 'Use after_commit.');
  }
  for (const [key, owner] of OWN_KEYS) {
    if (rule[key] !== undefined && outcome !== owner) site.key(key).ignored(`"${key}" needs the outcome ${owner}.`);
  }
  if (outcome === 'refresh' && (field === undefined || rule.source === undefined)) {
    site.at('outcome').ignored('A refresh needs the "field" to set, and the "source" of its value.');
  }
  if (outcome === 'require_approval') checkApprovers(rule, site);
  checkStep(entity, rule, site);
}

function checkStep(entity: Structure, { scope, trigger, from, to, actions }: RuleDefinition, site: Site): void {
  if (!from && !to && scope !== 'transition' && trigger !== 'before_transition') return;
  const named = [from && entity.expectStates(site.at('from'), from), to && entity.expectStates(site.at('to'), to)];
  if (named.includes(false) || (!from && !to && !entity.expectStates(site.at('trigger'), []))) return;
  if (trigger === 'before_render') {
    site.at('trigger').ignored('No transition takes place at before_render.', 'Use before_transition.');
    return;
  }
  if (!from && !to && trigger !== 'before_transition') return;

  const { workflow } = entity;
  const enters = (state: string): boolean => to?.includes(state) ?? true;
  const onCreate = !from && (actions?.includes('create') ?? true) && (!workflow || enters(workflow.initial));
  const hasStep = workflow
    ? workflow.transitions.some(
        (step) => step.from !== step.to && (from?.includes(step.from) ?? true) && enters(step.to),
      )
    : !from || !to || from.some((state) => to.some((other) => other !== state));
  const onChange = actions?.some((action) => action !== 'create' && action !== 'delete') ?? true;
  // "from: approved" on a delete is about the state that the record is deleted in.
  const onDelete = !to && trigger !== 'before_transition' && actions?.includes('delete');
  if (onCreate || onDelete || (hasStep && onChange)) return;
  if (hasStep) site.at('actions').ignored('None of these actions makes the transition that the rule is about.');
  else {
    const step = [from && `from ${from.join(' or ')}`, to && `to ${to.join(' or ')}`].filter(Boolean).join(' ');
    site.at(to ? 'to' : 'from').ignored(`There is no step ${step}, so the rule never runs.`);
  }
}
