import { DECISION_OUTCOMES, type DecisionOutcome, type Finding } from '#contracts';
import type { ApprovalStep, ApprovalTerms, EntityProgram, Read, RuleOrigin } from '#language';
import type { ResolvedGrant } from '../../relationships/domain/asked.js';
import type { Trace } from '../../relationships/domain/trace.js';
import type { Quote, Wording } from './quote.js';

export interface HitItem {
  readonly path: string;
  readonly list: Read;
  readonly because: readonly Quote[];
  readonly message?: Wording;
}

export type OverrideTerms = Omit<Finding['override'], 'path'> & { readonly path?: Trace };

/** A step of an approval, as it stands for one record. */
export interface ResolvedStep extends Pick<ApprovalStep, 'roles' | 'count'> {
  readonly seat?: ResolvedGrant;
}

/** A finding with nothing concealed yet. It is stored like this, and never leaves the service like this. */
export interface Hit extends Omit<
  Finding,
  'message' | 'next' | 'because' | 'items' | 'override' | 'paths' | 'guidance'
> {
  readonly origin: RuleOrigin | 'type' | 'undeclared';
  readonly message: Wording;
  readonly next: Wording;
  readonly because: readonly Quote[];
  readonly items?: readonly HitItem[];
  readonly override: OverrideTerms;
  readonly paths?: readonly Trace[];
  readonly guidance?: Finding['guidance'];
  readonly notify?: readonly string[];
  /** With the rule's condition, so that an approval does not outlive a change to its rule. */
  readonly approval?: ResolvedStep &
    Pick<ApprovalTerms, 'expiresInSeconds' | 'ignore'> & {
      readonly laterSteps?: readonly ResolvedStep[];
      readonly condition: string;
    };
}

export const NO_OVERRIDE: OverrideTerms = { available: false, roles: [], reasonRequired: false };

const STRICTNESS = new Map<string, number>(DECISION_OUTCOMES.map((outcome, rank) => [outcome, rank]));

/** Below zero for outcomes that decide nothing, such as `notify`. */
export function strictnessOf(outcome: DecisionOutcome | Hit['outcome']): number {
  return STRICTNESS.get(outcome) ?? -1;
}

/** For the checks that are no rules of the program. They are certain, and cannot be overridden. */
export function checkHit(
  { inShadow }: EntityProgram,
  hit: Pick<Hit, 'rule' | 'origin' | 'outcome' | 'message' | 'next' | 'fields' | 'because' | 'items' | 'itemCount'>,
): Hit {
  return {
    ...hit,
    indeterminate: false,
    missing: [],
    overridden: false,
    shadow: inShadow === true,
    override: NO_OVERRIDE,
  };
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

/** Changes each quote and each path of a hit: all that holds values. */
export function mapValues(hit: Hit, quote: (one: Quote) => Quote, trace: (one: Trace) => Trace): Hit {
  const wording = (parts: Wording): Wording => parts.map((part) => (typeof part === 'string' ? part : quote(part)));
  const { message, next, because, items, paths, override } = hit;
  return {
    ...hit,
    ...{ message: wording(message), next: wording(next), because: because.map(quote) },
    items: items?.map((item) => ({
      ...item,
      because: item.because.map(quote),
      message: item.message && wording(item.message),
    })),
    paths: paths?.map(trace),
    override: override.path ? { ...override, path: trace(override.path) } : override,
  };
}
