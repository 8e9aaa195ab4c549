import { DECISION_OUTCOMES, type DecisionOutcome, type Finding } from '#contracts';
import { explain, printRead, valueOf } from '#language';
import type { ApprovalTerms, CheckedRule, EntityProgram, Facts, Json, PathGrant, Program, Read } from '#language';
import type { RuleOrigin, Template, Verdict } from '#language';
import {
  mayBeOverridden,
  overrideGrantOf,
  resolveGrant,
  traceOfGrant,
  tracesOfRule,
  type ResolvedGrant,
} from '../../relationships/domain/asked.js';
import type { Trace, TracedFacts } from '../../relationships/domain/trace.js';

/** A value and where it was read, so that it can be kept from those who may not see it. Unknown has no `value`. */
export interface Quote {
  readonly read: Read;
  readonly value?: Json;
}

export type Wording = readonly (string | Quote)[];

export type OverrideTerms = Omit<Finding['override'], 'path'> & { readonly path?: Trace };

/** A finding with nothing concealed yet. It is stored like this, and never leaves the service like this. */
export interface Hit extends Omit<Finding, 'message' | 'next' | 'because' | 'override' | 'paths' | 'guidance'> {
  readonly origin: RuleOrigin | 'type';
  readonly message: Wording;
  readonly next: Wording;
  readonly because: readonly Quote[];
  readonly override: OverrideTerms;
  readonly paths?: readonly Trace[];
  readonly guidance?: Finding['guidance'];
  readonly notify?: readonly string[];
  /** With the rule's condition, so that an approval does not outlive a change to its rule. */
  readonly approval?: Omit<ApprovalTerms, 'path'> & { readonly seat?: ResolvedGrant; readonly condition: string };
}

export const NO_OVERRIDE: OverrideTerms = { available: false, roles: [], reasonRequired: false };

const STRICTNESS = new Map<string, number>(DECISION_OUTCOMES.map((outcome, rank) => [outcome, rank]));

/** Below zero for outcomes that decide nothing, such as `notify`. */
export function strictnessOf(outcome: DecisionOutcome | Hit['outcome']): number {
  return STRICTNESS.get(outcome) ?? -1;
}

/** The rules that yield a finding. A verdict that an engine left out counts as unknown, never as a pass. */
export function firing(
  rules: readonly CheckedRule[],
  verdicts: readonly Verdict[],
): { rule: CheckedRule; indeterminate: boolean }[] {
  const fired = [];
  let index = 0;
  for (const rule of rules) {
    const verdict = verdicts[index++];
    if (verdict === true) fired.push({ rule, indeterminate: false });
    else if (verdict !== false && rule.onUnknown === 'fire') fired.push({ rule, indeterminate: true });
  }
  return fired;
}

export function hitOf(program: Program, rule: CheckedRule, indeterminate: boolean, facts: TracedFacts): Hit {
  const { because, missing } = explain(rule.fires, facts);
  const paths = tracesOfRule(rule, facts);
  const remedy = indeterminate && !rule.nextIsWritten ? nextWhenUnknown(missing, paths) : undefined;
  return {
    rule: rule.id,
    origin: rule.origin,
    outcome: rule.outcome,
    severity: rule.severity,
    message: fill(rule.message, facts),
    next: remedy === undefined ? fill(rule.next, facts) : [remedy],
    fields: fieldsOf(rule),
    because: because.map(({ read, value }) => ({ read, value })),
    indeterminate,
    missing: indeterminate ? missing : [],
    overridden: false,
    shadow: rule.mode === 'shadow',
    override: overrideTermsOf(program, rule, facts),
    ...(paths && { paths }),
    notify: rule.notify,
    ...(rule.approval && { approved: false, approval: approvalOf(rule.approval, rule, facts) }),
  };
}

/** The step that is worked out from a condition is for when it holds, not for when it cannot be told. */
function nextWhenUnknown(missing: readonly string[], paths: readonly Trace[] = []): string | undefined {
  const unsent = missing.filter((path) => !path.startsWith('reaches('));
  if (unsent.length > 0) return `Send a valid value for ${unsent.join(', ')}, and ask again.`;
  const unanswered = paths.find(({ found }) => found === null);
  return unanswered && `Ask the owner of the rule: the path '${unanswered.via}' could not be followed to its end.`;
}

function approvalOf({ path, ...terms }: ApprovalTerms, { fires }: CheckedRule, facts: Facts): Hit['approval'] {
  return { ...terms, ...(path && { seat: resolveGrant(path, facts) }), condition: fires.text };
}

export function overrideTermsOf(program: Program, rule: CheckedRule, facts: TracedFacts): OverrideTerms {
  if (!mayBeOverridden(program, rule)) return NO_OVERRIDE;
  return termsOf(program, rule.overrideRoles ?? program.overrides.roles, overrideGrantOf(program, rule), facts);
}

export function termsOf(
  { overrides }: EntityProgram,
  roles: readonly string[],
  grant: PathGrant | undefined,
  facts: TracedFacts,
): OverrideTerms {
  if (roles.length === 0 && !grant) return NO_OVERRIDE;
  const terms = { available: true, roles, reasonRequired: overrides.requireReason };
  return grant ? { ...terms, path: traceOfGrant(grant, facts) } : terms;
}

/** Whether a hit has its effect. Unknown stops or warns, but refreshes and notifies nothing. */
export function isInForce({ outcome, shadow, overridden, approved, indeterminate }: Hit): boolean {
  if (shadow || overridden || approved) return false;
  return !indeterminate || strictnessOf(outcome) >= 0;
}

/** The strictest among the hits that are in force. */
export function outcomeOf(hits: readonly Hit[]): DecisionOutcome {
  let strictest = 0;
  for (const hit of hits) if (isInForce(hit)) strictest = Math.max(strictest, strictnessOf(hit.outcome));
  return DECISION_OUTCOMES[strictest] ?? 'block';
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
