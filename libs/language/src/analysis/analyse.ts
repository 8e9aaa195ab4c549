import type { CheckedRule, Program } from '../program/program.js';
import { constancyOf } from './constant-rules.js';
import type { Insight } from './insight.js';
import { Redundancy } from './redundancy.js';
import { rivalRefreshes } from './rival-refreshes.js';
import { Budget } from './solver.js';
import { Subject } from './subject.js';
import { impassableSteps } from './transitions.js';

export interface Analysis {
  readonly insights: readonly (readonly [Program, Insight])[];
  /** False if a limit was reached, so that there may be more to find. */
  readonly isComplete: boolean;
}

const EFFORT = 30_000_000;
const MOST_INSIGHTS = 200;
const MOST_PAIRS = 1_100_000;
const LEAST_REACH = 20;

/** Finds what can be proven to be pointless or impossible. Its effort is bounded, whatever the size of the model. */
export function analyse(programs: readonly Program[]): Analysis {
  const budget = new Budget(EFFORT);
  const insights: [Program, Insight][] = [];
  const hasRoom = (): boolean => budget.left > 0 && insights.length < MOST_INSIGHTS;
  for (const found of insightsInto(programs, budget, hasRoom)) {
    insights.push(found);
    if (!hasRoom()) break;
  }
  return { insights, isComplete: hasRoom() && !budget.fellShort };
}

/** The cheaper questions are put to all programs first, in case the budget runs out. */
function* insightsInto(
  programs: readonly Program[],
  budget: Budget,
  hasRoom: () => boolean,
): Generator<[Program, Insight]> {
  const subjects = programs.map((program) => new Subject(program, budget));
  const constant = new Set<CheckedRule>();
  for (const subject of subjects) {
    if (!hasRoom()) return;
    for (const rule of subject.program.rules.filter(isWritten)) {
      const insight = hasRoom() && constancyOf(subject, rule);
      if (!insight) continue;
      constant.add(rule);
      yield [subject.program, insight];
    }
  }

  const count = programs.reduce((sum, { rules }) => sum + rules.length, 0);
  const reach = Math.max(LEAST_REACH, MOST_PAIRS / count);
  for (const subject of subjects) {
    if (!hasRoom()) return;
    const { entity } = subject;
    if (!entity) continue;
    // A rule that blocks everything has been reported once, and is not blamed again for each step.
    const guards = entity.rules.filter(
      (rule) => !constant.has(rule) || rule.trigger === 'before_transition' || rule.to,
    );
    for (const insight of impassableSteps(subject, entity, guards)) yield [entity, insight];
    for (const insight of rivalRefreshes(subject, entity)) yield [entity, insight];

    const rules = entity.rules.filter((rule) => rule.mode !== 'off' && !constant.has(rule));
    const counted = new Set(entity.escalations.map(({ rule }) => rule));
    const redundancy = new Redundancy(subject, entity, rules, reach);
    // Backwards, so that of two equal rules the later one is reported.
    for (const rule of rules.filter((one) => isWritten(one) && !counted.has(one.id)).reverse()) {
      const insight = hasRoom() && redundancy.insightOn(rule);
      if (insight) yield [entity, insight];
    }
  }
}

function isWritten({ origin, mode }: CheckedRule): boolean {
  return origin === 'written' && mode !== 'off';
}
