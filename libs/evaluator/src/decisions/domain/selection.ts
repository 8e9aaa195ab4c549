import { applies, needsPrevious, type CheckedRule, type EntityProgram, type Situation } from '#language';
import { perEntity } from '../../model/domain/rulebook.js';

export interface Selection {
  readonly rules: readonly CheckedRule[];
  /** An enforced rule that cannot be judged for lack of `previous`. */
  readonly wanting: CheckedRule | undefined;
}

const MOST_SELECTIONS = 2000;

const memoryOf = perEntity(({ rules, workflow }) => ({
  selections: new Map<string, Selection>(),
  namedStates: new Set([workflow?.initial, ...rules.flatMap(({ from = [], to = [] }) => [...from, ...to])]),
}));

/** The same situation gives the same array again, which is what engines prepare for. */
export function selectRules(entity: EntityProgram, situation: Situation): Selection {
  const { selections, namedStates } = memoryOf(entity);
  const { checkpoint, action, forms, states, moves, lacksPrevious } = situation;
  // States that no rule names are all alike, so callers' text cannot make the memory grow.
  const known = (state: string | null): string | boolean =>
    state !== null && (namedStates.has(state) ? `=${state}` : true);
  const key = [checkpoint, action, forms?.join('\n'), known(states.from), known(states.to), moves, lacksPrevious].join(
    '\0',
  );
  let selection = selections.get(key);
  if (selection) return selection;
  // Forms can be combined in very many ways.
  if (selections.size >= MOST_SELECTIONS) selections.clear();
  selections.set(key, (selection = select(entity, situation)));
  return selection;
}

function select(entity: EntityProgram, situation: Situation): Selection {
  const rules = entity.rules.filter((rule) => applies(rule, situation, entity.workflow?.initial));
  if (!situation.lacksPrevious) return { rules, wanting: undefined };
  return {
    rules: rules.filter((rule) => !needsPrevious(rule)),
    wanting: rules.find((rule) => rule.mode === 'enforce' && needsPrevious(rule)),
  };
}
