import { LIMITS, Refusal } from '#contracts';
import { workGauge, type CheckedRule, type Facts } from '#language';

const gauges = new WeakMap<readonly CheckedRule[], (facts: Facts) => boolean>();

/** An engine cannot be interrupted, so a question that would hold up every other is refused before it is put. */
export function refuseExcessiveWork(rules: readonly CheckedRule[], facts: Facts): void {
  let isExcessive = gauges.get(rules);
  if (!isExcessive) {
    const expressions = rules.flatMap(({ fires, source }) => (source ? [fires, source] : [fires]));
    gauges.set(rules, (isExcessive = workGauge(expressions, LIMITS.listSteps)));
  }
  if (!isExcessive(facts)) return;
  const message = `The lists are too long for the rules that range over them: judging them would pass the limit of ${LIMITS.listSteps} steps.`;
  throw new Refusal('PAYLOAD_TOO_LARGE', message, { details: [{ code: 'TOO_MUCH_WORK', message }] });
}
