import { DECISION_OUTCOMES, LIMITS, type DecisionOutcome, type Finding } from '#contracts';
import {
  approverExpressionsOf,
  describeStep,
  explain,
  follow,
  itemsAtFault,
  meaningOf,
  placesReadBy,
  printRead,
  valueOf,
} from '#language';
import type {
  ApprovalStep,
  ApprovalTerms,
  CheckedRule,
  EntityProgram,
  Explanation,
  Facts,
  ItemAtFault,
  ItemQuote,
  PathGrant,
  Program,
  Read,
} from '#language';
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
import { stepsFor } from './approvers.js';
import { computedQuoteOf, quoteOf, ROOM_IN_ITEM, type Quote, type Wording } from './quote.js';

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
  const explanation = explain(rule.fires, facts);
  const { missing } = explanation;
  const { items, count } = itemsAtFault(rule.fires, facts, LIMITS.findingItems);
  const paths = tracesOfRule(rule, facts);
  const remedy = indeterminate && !rule.nextIsWritten ? nextWhenUnknown(missing, paths) : undefined;
  const hit: Hit = {
    rule: rule.id,
    origin: rule.origin,
    outcome: rule.outcome,
    severity: rule.severity,
    message: fill(rule.message, facts, items[0]),
    next: remedy === undefined ? fill(rule.next, facts, items[0]) : [remedy],
    fields: fieldsOf(rule),
    because: quotesOf(explanation),
    ...(count > 0 && { items: items.map((item) => itemOf(item, rule.message, facts)), itemCount: count }),
    indeterminate,
    missing: indeterminate ? missing : [],
    overridden: false,
    shadow: rule.mode === 'shadow',
    override: overrideTermsOf(program, rule, facts),
    ...(paths && { paths }),
    notify: rule.notify,
  };
  return rule.approval ? withApprovers(hit, rule, rule.approval, facts) : hit;
}

function quotesOf({ because, computed }: Explanation): Quote[] {
  return [
    ...because.map(({ read, value }) => quoteOf({ read, value })),
    ...computed.map((one) => computedQuoteOf(one)),
  ];
}

/** Where a table does not say who approves, nobody could, so the change is blocked. */
function withApprovers(hit: Hit, rule: CheckedRule, terms: ApprovalTerms, facts: Facts): Hit {
  const explanations = approverExpressionsOf(terms).map((expression) => explain(expression, facts));
  const steps = stepsFor(terms, facts);
  const approval = steps && approvalOf(steps, terms, rule, facts);
  if (explanations.length === 0) return { ...hit, approved: false, approval };

  const quotes = [...hit.because, ...explanations.flatMap(quotesOf)];
  const because = [...new Map(quotes.map((quote) => [quote.path ?? JSON.stringify(quote.read), quote])).values()];
  if (steps) {
    const next = `Get approval from ${steps.map(describeStep).join(', then from ')}, then send the same change again.`;
    return {
      ...hit,
      because,
      approved: false,
      approval,
      ...(!rule.nextIsWritten && !hit.indeterminate && { next: [next] }),
    };
  }
  const missing = [...new Set([...hit.missing, ...explanations.flatMap((one) => one.missing)])];
  const check = missing.length > 0 ? `Check ${missing.join(', ')}, or ask` : 'Ask';
  const next = [`It is not known who must approve this. ${check} the owner of the rule.`];
  return { ...hit, outcome: 'block', indeterminate: true, because, missing, next };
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

function itemOf(item: ItemAtFault, message: Template, facts: Facts): HitItem {
  const because = [
    ...item.because.map((quote) => quoteOf(quote, ROOM_IN_ITEM)),
    ...item.computed.map((one) => computedQuoteOf(one, ROOM_IN_ITEM)),
  ];
  const quotesItem = message.some((part) => typeof part === 'object' && 'lists' in part);
  return { path: item.path, list: item.list, because, ...(quotesItem && { message: fill(message, facts, item) }) };
}

/** The step that is worked out from a condition is for when it holds, not for when it cannot be told. */
function nextWhenUnknown(missing: readonly string[], paths: readonly Trace[] = []): string | undefined {
  const unsent = missing.filter((path) => !path.startsWith('reaches('));
  if (unsent.length > 0) return `Send a valid value for ${unsent.join(', ')}, and ask again.`;
  const unanswered = paths.find(({ found }) => found === null);
  return unanswered && `Ask the owner of the rule: the path '${unanswered.via}' could not be followed to its end.`;
}

function approvalOf(
  [first, ...laterSteps]: readonly ApprovalStep[],
  terms: ApprovalTerms,
  { fires }: CheckedRule,
  facts: Facts,
): Hit['approval'] {
  const { expiresInSeconds, ignore } = terms;
  const resolved = ({ roles, count, path }: ApprovalStep): ResolvedStep => ({
    roles,
    count,
    ...(path && { seat: resolveGrant(path, facts) }),
  });
  return {
    ...resolved(first ?? terms),
    ...(laterSteps.length > 0 && { laterSteps: laterSteps.map(resolved) }),
    ...(ignore && { ignore }),
    expiresInSeconds,
    condition: meaningOf(fires),
  };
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

function fill(template: Template, facts: Facts, item?: ItemAtFault): Wording {
  const room = item ? ROOM_IN_ITEM : LIMITS.quotedValue;
  return template.flatMap((part): Wording => {
    if (typeof part === 'string') return [part];
    if ('lists' in part) return [quoteFrom(item, part)];
    if (part.term.kind !== 'fact') {
      return [computedQuoteOf({ label: part.text, value: valueOf(part, facts), places: placesReadBy(part) }, room)];
    }
    return part.reads.slice(0, 1).map((read) => quoteOf({ read, value: valueOf(part, facts) }, room));
  });
}

function quoteFrom(item: ItemAtFault | undefined, { lists, member }: ItemQuote): Quote | string {
  const quoted = item?.within.find(({ list }) => lists.some((one) => printRead(one) === printRead(list)));
  if (!quoted) return '(unknown)';
  const value = follow(quoted.value, member);
  const read = { source: quoted.list.source, segments: [...quoted.list.segments, ...member] };
  return quoteOf({ read, value: typeof value === 'symbol' ? undefined : (value ?? null) }, ROOM_IN_ITEM);
}

function fieldsOf({ field, fires }: CheckedRule): string[] {
  const read = fires.reads
    .filter(({ source }) => source === 'record' || source === 'previous' || source === 'context')
    .map(({ segments }) => printRead({ source: 'record', segments }));
  return [...new Set(field === undefined ? read : [field, ...read])];
}
