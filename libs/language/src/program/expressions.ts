import type { CheckedExpression } from '../expression/checked.js';
import type { CheckedRule } from './program.js';

/** Those that decide whether the rule fires, and what follows. */
export function expressionsOf({ fires, source }: CheckedRule): CheckedExpression[] {
  return [fires, ...(source ? [source] : [])];
}
