import { applies, isAboutStates, needsPrevious, type Situation } from '../program/applicability.js';
import { CHECKPOINTS, type CheckedRule, type EntityProgram } from '../program/program.js';

/** Names hold no control character, so these are like every state that no rule names. */
export const UNNAMED_STATES = ['\0one', '\0another'] as const;

export function runsIn(rule: CheckedRule, situation: Situation, entity: EntityProgram): boolean {
  return applies(rule, situation, entity.workflow?.initial) && !(situation.lacksPrevious && needsPrevious(rule));
}

/** Equal for rules that run in just the same situations. */
export function occasionOf(rule: CheckedRule): string {
  const { trigger, actions, form, from, to, origin, mode } = rule;
  return JSON.stringify([trigger, actions, form, from, to, origin === 'workflow', mode, needsPrevious(rule)]);
}

/** Whether no decision runs `narrow` and leaves `wide` out. One that is refused for lack of `previous` runs neither. */
export function runsWherever(wide: CheckedRule, narrow: CheckedRule, entity: EntityProgram): boolean {
  for (const situation of situationsOf([wide, narrow], entity)) {
    if (!runsIn(narrow, situation, entity) || runsIn(wide, situation, entity)) continue;
    if (!(wide.mode === 'enforce' && applies(wide, situation, entity.workflow?.initial))) return false;
  }
  return true;
}

/** One situation of every sort that the rules can tell apart, the most usual first. */
export function* situationsOf(rules: readonly CheckedRule[], entity: EntityProgram): Generator<Situation> {
  const forms = [
    null,
    ...unlikeEachOther(
      Object.keys(entity.forms),
      rules.map(({ form }) => (form === undefined ? [] : [form])),
      1,
    ),
  ];
  const states = rules.some(isAboutStates) ? statesOf(rules, entity) : [null];
  const actions = unlikeEachOther(
    entity.actions,
    [['create'], ['update'], ['delete'], ...rules.map(({ actions = [] }) => actions)],
    1,
  );
  for (const checkpoint of new Set(['before_commit', ...CHECKPOINTS] as const)) {
    for (const action of actions) {
      for (const form of forms) {
        for (const step of stepsOf(action, states))
          yield { checkpoint, action, forms: form === null ? null : [form], ...step };
      }
    }
  }
}

type Step = Pick<Situation, 'states' | 'moves' | 'lacksPrevious'>;

function* stepsOf(action: string, states: readonly (string | null)[]): Generator<Step> {
  for (const to of states) {
    for (const from of action === 'create' ? [null] : states) {
      yield { states: { from, to }, moves: from !== to, lacksPrevious: false };
    }
    // A state that is not text counts as a move, even from no state.
    if (to === null) yield { states: { from: null, to }, moves: true, lacksPrevious: false };
    if (action !== 'create' && action !== 'delete')
      yield { states: { from: null, to }, moves: false, lacksPrevious: true };
  }
}

function statesOf(rules: readonly CheckedRule[], { workflow, fields, stateField }: EntityProgram): (string | null)[] {
  const lists = [workflow ? [workflow.initial] : [], ...rules.flatMap(({ from = [], to = [] }) => [from, to])];
  const type = fields.find(({ name }) => name === stateField)?.valueType;
  // These stand for the unnamed states where they can, since an example has to spell its state.
  const likely = workflow?.states ?? (type?.kind === 'text' ? type.options : undefined) ?? ['other', 'another'];
  return [...unlikeEachOther([...new Set([...lists.flat(), ...likely, ...UNNAMED_STATES])], lists, 2), null];
}

/** At most `most` names of each sort, where names are of one sort if they are in the same lists. */
function unlikeEachOther(names: readonly string[], lists: readonly (readonly string[])[], most: number): string[] {
  const sets = lists.map((list) => new Set(list));
  const taken = new Map<string, number>();
  return names.filter((name) => {
    const sort = sets.map((set) => Number(set.has(name))).join('');
    taken.set(sort, (taken.get(sort) ?? 0) + 1);
    return (taken.get(sort) ?? 0) <= most;
  });
}
