import { DECISION_OUTCOMES, type DecisionOutcome, type Finding } from '#contracts';
import { explain, printRead, valueOf } from '#language';
import type { ApprovalTerms, CheckedRule, Facts, Json, Program, Read, RuleOrigin, Template, Verdict } from '#language';

/** A value and where it was read, so that it can be kept from those who may not see it. Unknown has no `value`. */
export interface Quote {
  readonly read: Read;
  readonly value?: Json;
}

export type Wording = readonly (string | Quote)[];

/** A finding with nothing concealed yet. It is stored like this, and never leaves the service like this. */
export interface Hit extends Omit<Finding, 'message' | 'next' | 'because' | 'guidance'> {
  readonly origin: RuleOrigin | 'type';
  readonly message: Wording;
  readonly next: Wording;
  readonly because: readonly Quote[];
  readonly guidance?: Finding['guidance'];
  readonly notify?: readonly string[];
  /** With the rule's condition, so that an approval does not outlive a change to its rule. */
  readonly approval?: ApprovalTerms & { readonly condition: string };
}

export const NO_OVERRIDE: Finding['override'] = { available: false, roles: [], reasonRequired: false };

/** The rules that yield a finding. A verdict that an engine left out counts as unknown, never as a pass. */
export function firing(
  rules: readonly CheckedRule[],
  verdicts: readonly Verdict[],
): { rule: CheckedRule; indeterminate: boolean }[] {
  const fired = [];
  for (const [index, rule] of rules.entries()) {
    const verdict = verdicts[index];
    if (verdict === true) fired.push({ rule, indeterminate: false });
    else if (verdict !== false && rule.onUnknown === 'fire') fired.push({ rule, indeterminate: true });
  }
  return fired;
}

export function hitOf(program: Program, rule: CheckedRule, indeterminate: boolean, facts: Facts): Hit {
  const { because, missing } = explain(rule.fires, facts);
  // The step that is worked out from a condition is for when it holds, not for when it cannot be told.
  const wantsFacts = indeterminate && missing.length > 0 && !rule.nextIsWritten;
  return {
    rule: rule.id,
    origin: rule.origin,
    outcome: rule.outcome,
    severity: rule.severity,
    message: fill(rule.message, facts),
    next: wantsFacts ? [`Send a valid value for ${missing.join(', ')}, and ask again.`] : fill(rule.next, facts),
    fields: fieldsOf(rule),
    because: because.map(({ read, value }) => ({ read, value })),
    indeterminate,
    missing: indeterminate ? missing : [],
    overridden: false,
    shadow: rule.mode === 'shadow',
    override: overrideTermsOf(program, rule),
    notify: rule.notify,
    ...(rule.approval && { approved: false, approval: { ...rule.approval, condition: rule.fires.text } }),
  };
}

export function overrideTermsOf(program: Program, rule: CheckedRule): Finding['override'] {
  if (program.kind !== 'entity' || !program.overrides.enabled || rule.outcome !== 'block' || !rule.overridable) {
    return NO_OVERRIDE;
  }
  const roles = rule.overrideRoles ?? program.overrides.roles;
  return roles.length > 0 ? { available: true, roles, reasonRequired: program.overrides.requireReason } : NO_OVERRIDE;
}

/** Whether a hit has its effect. Unknown stops or warns, but refreshes and notifies nothing. */
export function isInForce({ outcome, shadow, overridden, approved, indeterminate }: Hit): boolean {
  if (shadow || overridden || approved) return false;
  return !indeterminate || DECISION_OUTCOMES.some((gate) => gate === outcome);
}

export function outcomeOf(hits: readonly Hit[]): DecisionOutcome {
  return DECISION_OUTCOMES.findLast((gate) => hits.some((hit) => hit.outcome === gate && isInForce(hit))) ?? 'allow';
}

function fill(template: Template, facts: Facts): Wording {
  return template.flatMap((part): Wording =>
    typeof part === 'string' ? [part] : part.reads.slice(0, 1).map((read) => ({ read, value: valueOf(part, facts) })),
  );
}

function fieldsOf({ field, fires }: CheckedRule): string[] {
  const read = fires.reads
    .filter(({ source }) => source === 'record' || source === 'previous' || source === 'context')
    .map(({ segments }) => printRead({ source: 'record', segments }));
  return [...new Set(field === undefined ? read : [field, ...read])];
}
