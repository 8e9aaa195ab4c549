import type { CheckedRule } from '../program/program.js';
import { exampleOf } from './example.js';
import { ANY_VERDICT, TRUE, UNKNOWN, type Verdicts } from './formula.js';
import type { Insight } from './insight.js';
import { acting, firing, type Records, type Subject } from './subject.js';

/** Whether a rule's condition makes no difference: it never fires, is never true, or always fires. */
export function constancyOf(subject: Subject, rule: CheckedRule): Insight | undefined {
  const usual = subject.usualRecords(rule);
  const premises = subject.premisesOf(rule);
  const excludes = (verdicts: Verdicts): Records | undefined =>
    subject.refute([subject.demand(rule, verdicts), ...premises], usual);
  const example = (verdicts: Verdicts, records: Records) =>
    exampleOf(subject, [subject.demand(rule, verdicts)], records);

  const neverTrue = excludes(TRUE);
  const never = neverTrue && excludes(firing(rule));
  if (never === 'all') return { kind: 'never-fires', rule, records: never };
  if (never) return { kind: 'never-fires', rule, records: never, example: example(firing(rule), 'all') };

  const always = isMeantAlways(rule) ? undefined : excludes(ANY_VERDICT & ~acting(rule));
  if (always) {
    return {
      kind: 'always-fires',
      rule,
      records: always,
      example: example(TRUE, usual) ?? example(acting(rule), usual),
    };
  }
  return neverTrue && { kind: 'never-true', rule, records: neverTrue, example: example(UNKNOWN, usual) };
}

/** `true`, or no condition, is how an author says "whenever it applies". Only blocking every save cannot be meant. */
function isMeantAlways({ fires, outcome, actions, form, from, to }: CheckedRule): boolean {
  const onEverySave = ['create', 'update'].every((action) => actions?.includes(action) ?? true);
  const isNarrowed = !onEverySave || (form ?? from ?? to) !== undefined;
  return ['true', 'not false'].includes(fires.text) && (outcome !== 'block' || isNarrowed);
}
