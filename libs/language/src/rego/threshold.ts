import type { FactTerm, Term } from '../expression/checked.js';
import { primitiveNamed } from '../expression/operators/index.js';
import { allOf, both } from '../expression/operators/logic.js';
import type { Layout } from '../expression/run/layout.js';
import { compareDecimals, parseDecimal, type Decimal } from '../expression/values/decimal.js';
import { regoString } from './text.js';

/** A condition is false while `fact within limit` holds. That is the usual case, and is quick to see. */
export interface Threshold {
  readonly fact: FactTerm;
  /** A Rego operator. */
  readonly within: string;
  readonly limit: Decimal;
}

function comparisonIn(term: Term): Threshold[] {
  if (term.kind !== 'apply') return [];
  const [{ opposite: within }, [fact, constant]] = [primitiveNamed(term.primitive), term.args];
  const limit = constant?.kind === 'number' ? parseDecimal(constant.digits) : undefined;
  return within !== undefined && fact?.kind === 'fact' && limit !== undefined ? [{ fact, within, limit }] : [];
}

export function isConjunction(term: Term): term is Extract<Term, { kind: 'apply' }> {
  return term.kind === 'apply' && [both.name, allOf.name].includes(term.primitive);
}

/** That of a comparison with a number, or of an `and` that has one among its parts. */
export function thresholdOf(condition: Term): Threshold | undefined {
  return (isConjunction(condition) ? condition.args : [condition]).flatMap(comparisonIn)[0];
}

function isTighter({ within, limit }: Threshold, than: Decimal): boolean {
  return compareDecimals(limit, than) * (within.startsWith('<') ? -1 : 1) > 0;
}

/** Rego expressions over `facts` that hold exactly when every fact is within all of its thresholds. */
export function regoOfThresholds(thresholds: readonly Threshold[], layout: Layout): string[] {
  const limitsByFact = new Map<string, Map<string, Decimal>>();
  for (const threshold of thresholds) {
    const { name } = layout.slotOf(threshold.fact);
    const limits = limitsByFact.get(name) ?? new Map<string, Decimal>();
    const earlier = limits.get(threshold.within);
    if (earlier === undefined || isTighter(threshold, earlier)) limits.set(threshold.within, threshold.limit);
    limitsByFact.set(name, limits);
  }
  return [...limitsByFact].flatMap(([name, limits], index) => {
    const value = limitsByFact.size === 1 ? 'value' : `value_${index}`;
    const bounds = [...limits].map(([within, limit]) => `${value} ${within} ${String(limit)}`);
    return [`${value} := facts[${regoString(name)}]`, `is_number(${value})`, ...bounds];
  });
}
