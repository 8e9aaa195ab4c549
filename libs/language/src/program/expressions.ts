import type { CheckedExpression } from '../expression/checked.js';
import { stepsOf, type ApprovalTerms, type CheckedRule } from './program.js';

/** Those that give an approval's roles and counts. */
export function approverExpressionsOf(approval: ApprovalTerms | undefined): CheckedExpression[] {
  return stepsOf(approval).flatMap(({ rolesFrom = [], countFrom = [] }) => [rolesFrom, countFrom].flat());
}

/** Those that decide whether the rule fires, and what follows. */
export function expressionsOf({ fires, source, approval }: CheckedRule): CheckedExpression[] {
  return [fires, ...(source ? [source] : []), ...approverExpressionsOf(approval)];
}

/** All that say who may approve: roles, counts, and the ends of the steps' paths. */
export function approverSourcesOf(approval: ApprovalTerms | undefined): CheckedExpression[] {
  return [...stepsOf(approval).flatMap(({ path }) => path?.to ?? []), ...approverExpressionsOf(approval)];
}
