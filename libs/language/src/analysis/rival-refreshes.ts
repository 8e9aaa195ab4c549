import type { CheckedRule, EntityProgram } from '../program/program.js';
import { exampleOf } from './example.js';
import { TRUE } from './formula.js';
import type { Insight } from './insight.js';
import { runsIn, situationsOf } from './occasions.js';
import type { Subject } from './subject.js';

/** Pairs of refreshes that can both set one field in one decision, so that their order decides its value. */
export function* rivalRefreshes(subject: Subject, entity: EntityProgram): Generator<Insight> {
  const refreshes = entity.rules.filter(({ source, mode }) => source && mode !== 'off');
  const runTogether = (pair: readonly CheckedRule[]): boolean =>
    [...situationsOf(pair, entity)].some((situation) => pair.every((rule) => runsIn(rule, situation, entity)));
  for (const [index, rule] of refreshes.entries()) {
    for (const by of refreshes.slice(0, index)) {
      const areRivals = by.field === rule.field && by.mode === rule.mode && by.source?.text !== rule.source?.text;
      if (!areRivals || subject.budget.left <= 0) continue;
      const demands = [subject.demand(rule, TRUE), subject.demand(by, TRUE)];
      if (subject.solve(demands, 'valid').kind !== 'found' || !runTogether([rule, by])) continue;
      yield { kind: 'rival-refresh', rule, by, records: 'valid', example: exampleOf(subject, demands, 'valid') };
      break;
    }
  }
}
