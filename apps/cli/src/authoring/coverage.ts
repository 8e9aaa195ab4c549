import type { LocalResult } from '#evaluator/judging';
import type { CheckedRule, Program } from '#language';

export interface Uncovered {
  readonly rule: string;
  readonly fired: boolean;
  readonly passed: boolean;
}

export interface Coverage {
  readonly rules: number;
  readonly covered: number;
  readonly uncovered: readonly Uncovered[];
}

/** Unknown counts as neither firing nor passing: it shows only that a case left a fact out. */
export function coverageOf(programs: readonly Program[], asked: LocalResult['asked'], withControls: boolean): Coverage {
  const counts = ({ origin, mode, trigger }: CheckedRule): boolean =>
    mode !== 'off' && (origin === 'written' || (withControls && trigger !== 'before_render'));
  const [fired, passed] = [new Set<string>(), new Set<string>()];
  for (const { rules, verdicts } of asked) {
    const judged = rules.map((rule, index) => ({ rule, verdict: verdicts[index] })).filter(({ rule }) => counts(rule));
    // A control may be several rules under one id, and passes only when they all do.
    const stopped = new Set(judged.filter(({ verdict }) => verdict !== false).map(({ rule }) => rule.id));
    for (const { rule, verdict } of judged) {
      if (verdict === true) fired.add(rule.id);
      if (!stopped.has(rule.id)) passed.add(rule.id);
    }
  }
  const rules = new Map(programs.flatMap((program) => program.rules.filter(counts)).map((rule) => [rule.id, rule]));
  const uncovered = [...rules.values()]
    .filter(({ id, fires }) => !fired.has(id) || !(passed.has(id) || fires.text === 'true'))
    .map(({ id }) => ({ rule: id, fired: fired.has(id), passed: passed.has(id) }));
  return { rules: rules.size, covered: rules.size - uncovered.length, uncovered };
}
