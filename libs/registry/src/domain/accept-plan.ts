import { Refusal } from '#contracts';
import { formatDiagnostic, isError, type AcceptedPlan, type ChangePlan } from '#language';

/** Refuses a plan that has errors, with all of its diagnostics as the details. */
export function acceptPlan(plan: ChangePlan): AcceptedPlan {
  if (plan.ok) return plan;
  const [first, ...others] = plan.diagnostics.filter(isError);
  const more = others.length > 0 ? ` (and ${others.length} more)` : '';
  const message = `The change is refused. ${first ? formatDiagnostic(first) : ''}${more}`;
  // Text that cannot be read has no path in it.
  const details = plan.diagnostics.map((diagnostic) => ({ ...diagnostic, field: diagnostic.field ?? 'body' }));
  throw new Refusal(plan.conflict ? 'CONFLICT' : 'VALIDATION_ERROR', message, { details });
}

export function changesNothing(plan: AcceptedPlan): boolean {
  return plan.upserted.length === 0 && plan.removed.length === 0;
}
