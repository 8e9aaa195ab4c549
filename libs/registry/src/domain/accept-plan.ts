import { Refusal, type TestChange } from '#contracts';
import { formatDiagnostic, isError, type AcceptedPlan, type RefusedPlan } from '#language';
import type { Version } from './version.js';

/** A change to the concepts, and to the tests that are stored with them. */
export interface PlannedChange extends AcceptedPlan {
  readonly tests?: readonly TestChange[];
}

/** Refuses a plan that has errors, with all of its diagnostics as the details. */
export function acceptPlan<Accepted extends AcceptedPlan>(plan: Accepted | RefusedPlan): Accepted {
  if (plan.ok) return plan;
  const [first, ...others] = plan.diagnostics.filter(isError);
  const more = others.length > 0 ? ` (and ${others.length} more)` : '';
  const message = `The change is refused. ${first ? formatDiagnostic(first) : ''}${more}`;
  // Text that cannot be read has no path in it.
  const details = plan.diagnostics.map((diagnostic) => ({ ...diagnostic, field: diagnostic.field ?? 'body' }));
  throw new Refusal(plan.conflict ? 'CONFLICT' : 'VALIDATION_ERROR', message, { details });
}

export function changesNothing({ upserted, removed, tests = [] }: PlannedChange): boolean {
  return upserted.length + removed.length + tests.length === 0;
}

export function changedNamesOf({
  changedConcepts,
  changedPolicies,
  tests = [],
}: PlannedChange): Pick<Version, 'changedConcepts' | 'changedPolicies' | 'changedTests'> {
  return { changedConcepts, changedPolicies, changedTests: tests.map(({ path }) => path) };
}
