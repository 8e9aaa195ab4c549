import type { CheckedRule, Checkpoint } from './program.js';

/** All that decides which rules apply. */
export interface Situation {
  readonly checkpoint: Checkpoint;
  readonly action: string;
  /** The form that is named, and those that hold a field which changes outside it. Null stands for all. */
  readonly forms: readonly string[] | null;
  /** The states before and after. They are equal where the state stays. */
  readonly states: { readonly from: string | null; readonly to: string | null };
  readonly moves: boolean;
  /** Whether a stored record is changed, and the caller has not said what it was. */
  readonly lacksPrevious: boolean;
}

const TRIGGERS: Readonly<Record<Checkpoint, readonly Checkpoint[]>> = {
  before_render: ['before_render'],
  before_validate: ['before_validate'],
  before_transition: ['before_transition'],
  before_commit: ['before_validate', 'before_commit', 'before_transition'],
  after_commit: ['after_commit'],
};

/** A form is locked for those without access, and a step that nobody asked about is still pointed out. */
const ALSO_AT: Partial<Record<CheckedRule['origin'], Checkpoint>> = {
  access: 'before_render',
  workflow: 'after_commit',
};

/** The checkpoints at which a save can be stopped. */
export const GATES: readonly Checkpoint[] = ['before_validate', 'before_transition', 'before_commit'];

export function isAboutStates({ trigger, from, to }: CheckedRule): boolean {
  return trigger === 'before_transition' || from !== undefined || to !== undefined;
}

export function needsPrevious(rule: CheckedRule): boolean {
  const reads = [...rule.fires.reads, ...(rule.source?.reads ?? [])];
  return isAboutStates(rule) || reads.some(({ source }) => source === 'previous');
}

export function applies(rule: CheckedRule, situation: Situation, initial: string | undefined): boolean {
  const { checkpoint, action, forms, states, lacksPrevious } = situation;
  const runsHere =
    TRIGGERS[checkpoint].includes(rule.trigger) || (ALSO_AT[rule.origin] === checkpoint && !lacksPrevious);
  if (rule.mode === 'off' || !runsHere) return false;
  if (forms !== null && rule.form !== undefined && !forms.includes(rule.form)) return false;

  const guardsStep = rule.trigger === 'before_transition';
  // A delete that also moves the record, as a soft delete may, takes that step as an update would.
  const actions = action === 'delete' && guardsStep ? ['delete', 'update'] : [action];
  if (rule.actions && !rule.actions.some((named) => actions.includes(named))) return false;
  if (!isAboutStates(rule)) return true;

  const isAboutDeletedState = action === 'delete' && !guardsStep && !rule.to;
  if (isAboutDeletedState) return states.from === null || admits(rule.from, states.from);
  return matchesStep(rule, situation, initial);
}

function matchesStep(rule: CheckedRule, situation: Situation, initial: string | undefined): boolean {
  const { states, moves, lacksPrevious } = situation;
  if (!admits(rule.to, states.to)) return false;
  if (lacksPrevious) return true;
  if (!moves) return false;
  if (rule.origin === 'workflow') return true;
  if (states.from !== null) return admits(rule.from, states.from);
  // Starting where the workflow starts is no step, so only a rule that asks for it applies.
  if (states.to === initial) return !rule.from && (rule.to !== undefined || rule.actions?.includes('create') === true);
  // A record that comes from nowhere faces every guard of the state that it enters.
  return rule.to !== undefined || !rule.from;
}

function admits(named: readonly string[] | undefined, state: string | null): boolean {
  return named === undefined || (state !== null && named.includes(state));
}
