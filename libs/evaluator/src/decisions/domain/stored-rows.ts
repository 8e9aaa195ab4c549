import { applies, isAboutStates, isJsonObject, listed, ownValue, printRead } from '#language';
import type { CheckedRule, EntityProgram, Facts, Json, Read } from '#language';

/** Which of an entity's rules a row can answer as it stands, with no change and nobody who makes one. */
export interface StoredRowRules {
  /** Validation and commit rules, which hold in every state. */
  readonly checks: readonly CheckedRule[];
  /** Rules on a step, by the state that it leads into. */
  readonly guards: ReadonlyMap<string, readonly CheckedRule[]>;
  /** By id, why each of the others cannot be judged. */
  readonly unjudged: ReadonlyMap<string, Obstacle>;
}

export interface Obstacle {
  readonly reason: string;
  /** Whether more data would remove it. */
  readonly wantsData: boolean;
}

const SAVING = ['create', 'update'];
const NEEDS: Partial<Record<Read['source'], string>> = {
  previous: 'is about a change',
  actor: 'depends on who acts',
  action: 'depends on the action',
};

/** `absent` are the fields that the rows do not bring. Null would be a guess at them. */
export function storedRowRules(entity: EntityProgram, absent: ReadonlySet<string>): StoredRowRules {
  const unjudged = new Map<string, Obstacle>();
  const judged = entity.rules.filter(isOnTheWayToCommit).filter((rule) => {
    const obstacle = obstacleTo(rule, entity, absent);
    if (obstacle) unjudged.set(rule.id, obstacle);
    return !obstacle;
  });
  const onSteps = judged.filter(isGuard);
  const states = entity.workflow?.states ?? onSteps.flatMap(({ to = [] }) => to);
  const guards = new Map(states.map((state) => [state, onSteps.filter((rule) => guardsEntry(rule, entity, state))]));
  const placed = new Set([...guards.values()].flat());
  for (const { id } of onSteps.filter((rule) => !placed.has(rule))) {
    unjudged.set(id, { reason: 'guards no step into a known state', wantsData: false });
  }
  return { checks: judged.filter((rule) => !isGuard(rule)), guards, unjudged };
}

/** The first fact that a rule reads, and that the row's context does not bring. */
export function absentFactOf({ fires }: CheckedRule, { context }: Facts): string | undefined {
  const isAbsent = ({ segments }: Read): boolean =>
    segments.reduce<Json | undefined>(
      (value, name) => (isJsonObject(value) ? ownValue(value, name) : value),
      context,
    ) === undefined;
  const read = fires.reads.find((one) => one.source === 'context' && isAbsent(one));
  return read && printRead(read);
}

function isOnTheWayToCommit({ mode, trigger, origin, actions, fires }: CheckedRule): boolean {
  if (mode === 'off' || trigger === 'before_render' || trigger === 'after_commit') return false;
  // Of a workflow, a stored row can only break the list of states.
  return (
    origin !== 'workflow' ||
    (actions?.includes('update') === true && fires.reads.every(({ source }) => source === 'record'))
  );
}

function isGuard(rule: CheckedRule): boolean {
  return rule.origin !== 'workflow' && isAboutStates(rule);
}

function obstacleTo(
  rule: CheckedRule,
  { stateField }: EntityProgram,
  absent: ReadonlySet<string>,
): Obstacle | undefined {
  const { actions = SAVING, fires } = rule;
  if (!actions.some((action) => SAVING.includes(action)))
    return { reason: `applies only to ${listed(actions)}`, wantsData: false };
  const need = fires.reads.map(({ source }) => NEEDS[source]).find(Boolean);
  if (need) return { reason: need, wantsData: false };
  const read = fires.reads.flatMap(({ source, segments }) => (source === 'record' ? segments.slice(0, 1) : []));
  const field = [...read, ...(isGuard(rule) && stateField !== undefined ? [stateField] : [])].find((name) =>
    absent.has(name),
  );
  return field === undefined ? undefined : { reason: `lacks the column ${field}`, wantsData: true };
}

/** Whether the rule stands on any way into the state. Which way a row took is not stored. */
function guardsEntry(rule: CheckedRule, { workflow }: EntityProgram, to: string): boolean {
  const origins = workflow
    ? [
        ...workflow.transitions.flatMap((step) => (step.to === to ? [step.from] : [])),
        ...(to === workflow.initial ? [null] : []),
      ]
    : [null];
  return origins.some((from) =>
    SAVING.some((action) => {
      const situation = { action, forms: null, states: { from, to }, moves: from !== to, lacksPrevious: false };
      return applies(rule, { ...situation, checkpoint: 'before_commit' }, workflow?.initial);
    }),
  );
}
