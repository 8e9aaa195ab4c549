import type { Landmarks } from './samples.js';
import type { Sample, Variable } from './variable.js';

/** A set of the three verdicts, as bits. */
export type Verdicts = number;
export const TRUE = 1;
export const FALSE = 2;
export const UNKNOWN = 4;
export const ANY_VERDICT = TRUE | FALSE | UNKNOWN;

/** A question about one variable. */
export interface Test extends Landmarks {
  readonly kind: 'test';
  /** The same for equal tests of one program. */
  readonly id: number;
  readonly variable: Variable;
  readonly verdictOn: (sample: Sample) => Verdicts;
}

export type Formula =
  | Test
  | { readonly kind: 'fixed'; readonly verdict: Verdicts }
  | { readonly kind: 'not'; readonly part: Formula }
  | { readonly kind: 'and' | 'or'; readonly parts: readonly Formula[] };

export interface Condition {
  readonly formula: Formula;
  readonly tests: readonly Test[];
  readonly variables: ReadonlySet<Variable>;
}

/** The verdicts that a formula may have in Kleene's logic, given those that each of its tests may have. */
export function possibleVerdicts(formula: Formula, ofTest: (test: Test) => Verdicts): Verdicts {
  if (formula.kind === 'test') return ofTest(formula);
  if (formula.kind === 'fixed') return formula.verdict;
  if (formula.kind === 'not') {
    const inner = possibleVerdicts(formula.part, ofTest);
    return (inner & UNKNOWN) | (inner & TRUE ? FALSE : 0) | (inner & FALSE ? TRUE : 0);
  }
  const decisive = formula.kind === 'and' ? FALSE : TRUE;
  let inSome = 0;
  let inAll = ANY_VERDICT;
  for (const part of formula.parts) {
    const verdicts = possibleVerdicts(part, ofTest);
    if (verdicts === decisive) return decisive;
    inSome |= verdicts;
    inAll &= verdicts;
  }
  return (inSome & (decisive | UNKNOWN)) | (inAll & ~decisive & ~UNKNOWN);
}
