import { LIMITS, Refusal } from '#contracts';
import {
  expressionsOf,
  workEstimator,
  type CheckedExpression,
  type CheckedRule,
  type Facts,
  type Work,
} from '#language';

/** Judging would take more steps than it was allowed. */
export class ExcessiveWork extends Refusal {
  constructor(culprit: string, excess: string) {
    const message = `There is too much to judge, most of it for ${culprit}: ${excess}.`;
    super('PAYLOAD_TOO_LARGE', message, { details: [{ code: 'TOO_MUCH_WORK', message }] });
  }
}

const estimators = new WeakMap<readonly CheckedRule[], (facts: Facts, limit: number) => Work>();

/** A large estimate takes time of its own, and is asked for again to name the cause. */
const estimates = new WeakMap<Facts, { rules: readonly CheckedRule[]; work: Work }>();
const WORTH_KEEPING = 10_000;

/** A message may quote a named value, which can range over a list too. */
const evaluatedFor = (rule: CheckedRule): CheckedExpression[] =>
  [...expressionsOf(rule), ...rule.message, ...rule.next].filter((part) => typeof part === 'object' && 'term' in part);

function workOf(rules: readonly CheckedRule[], facts: Facts, limit: number): Work {
  let estimate = estimators.get(rules);
  if (!estimate) estimators.set(rules, (estimate = workEstimator(rules.flatMap(evaluatedFor))));
  const known = estimates.get(facts);
  if (known?.rules === rules) return known.work;
  const work = estimate(facts, limit);
  if (work.steps > WORTH_KEEPING) estimates.set(facts, { rules, work });
  return work;
}

/** The rule and the list that cause most of the work. */
export function costliestOf(rules: readonly CheckedRule[], facts: Facts, limit: number = LIMITS.listSteps): string {
  const { costliest } = workOf(rules, facts, limit);
  const id = costliest && rules.flatMap((rule) => evaluatedFor(rule).map(() => rule.id))[costliest.index];
  return costliest ? `the rule "${id ?? ''}" over ${costliest.path}` : 'the size of the request';
}

/** An engine cannot be interrupted, so its work is estimated before it is asked. */
export function refuseExcessiveWork(
  rules: readonly CheckedRule[],
  facts: Facts,
  limit: number = LIMITS.listSteps,
): void {
  if (workOf(rules, facts, limit).steps <= limit) return;
  throw new ExcessiveWork(costliestOf(rules, facts, limit), `it would pass the limit of ${limit} steps`);
}
