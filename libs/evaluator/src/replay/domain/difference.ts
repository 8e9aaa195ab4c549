import type { ReplaySample } from '#contracts';
import { stepsOf } from '#language';
import { verdictOn, type Decision } from '../../decisions/domain/decision.js';
import { isInForce, outcomeOf, strictnessOf, type Hit, type ResolvedStep } from '../../decisions/domain/hit.js';
import type { Judgement } from '../../decisions/domain/judgement.js';
import { keyOfGrant } from '../../relationships/domain/asked.js';
import type { UndecidableRule } from './undecidable.js';

/** What a draft says of a logged question. */
export type ReplayedJudgement = Pick<Judgement, 'hits' | 'refusal'>;

/** How a draft's answer departs from the logged one. */
export interface Difference {
  readonly kind: ReplaySample['kind'];
  readonly rules: readonly string[];
  readonly missing: readonly string[];
  /** Null where the draft refuses the request itself. */
  readonly after: ReplayedJudgement | null;
}

const STOPS = strictnessOf('require_approval');

/** Adds what no model can know: that an approval was granted, or that an override was made in another's name. */
export function withHistory(logged: Decision, { hits, refusal }: Judgement): ReplayedJudgement {
  if (logged.refusal?.details[0]?.code === 'NOT_A_SERVICE') {
    return { hits: hits.map((hit) => ({ ...hit, overridden: false })), refusal: logged.refusal };
  }
  if (logged.approvalId === undefined) return { hits, refusal };
  const isMet = (hit: Hit): boolean => logged.hits.some((granted) => covers(granted, hit));
  return { hits: hits.map((hit) => (isMet(hit) ? { ...hit, approved: true } : hit)), refusal };
}

/** The votes that were cast meet a rule if each of its steps is met by another of theirs, in the same order. */
function covers({ rule, approved, approval: given }: Hit, { rule: id, approval: needed }: Hit): boolean {
  if (rule !== id || !approved || !given || !needed) return false;
  const unmet = stepsOf(needed);
  for (const step of stepsOf(given)) if (unmet[0] && meets(step, unmet[0])) unmet.shift();
  return unmet.length === 0;
}

/** A step's votes meet one that asks for no more of them, from no fewer roles and by the same path. */
function meets(given: ResolvedStep, needed: ResolvedStep): boolean {
  const keepsPath = !given.seat || (needed.seat !== undefined && keyOfGrant(needed.seat) === keyOfGrant(given.seat));
  return keepsPath && needed.count <= given.count && given.roles.every((role) => needed.roles.includes(role));
}

export function differenceOf(
  logged: Decision,
  after: ReplayedJudgement,
  undecidable: readonly UndecidableRule[],
): Difference | undefined {
  const certain =
    undecidable.length === 0 ? after.hits : after.hits.filter((hit) => undecidable.every((d) => d.rule !== hit.rule));
  const [was, is] = [
    strictnessOf(verdictOn(logged).outcome),
    strictnessOf(after.refusal ? 'block' : outcomeOf(certain)),
  ];

  const deciding = undecidable.filter(({ outcome }) => strictnessOf(outcome) > is);
  if (deciding.length > 0) {
    const [rules, missing] = [deciding.map(({ rule }) => rule), deciding.flatMap((rule) => rule.missing)];
    return { kind: 'undecidable', rules: [...new Set(rules)], missing: [...new Set(missing)], after };
  }
  if (was === is) return undefined;

  const flips = was >= STOPS !== is >= STOPS;
  const kind = !flips ? 'changed' : is > was ? 'newlyBlocked' : 'newlyAllowed';
  const [stronger, weaker] = is > was ? [certain, logged.hits] : [logged.hits, certain];
  const rules = rulesAbove(stronger, flips ? STOPS - 1 : strictnessOf(outcomeOf(weaker)));
  // With no finding to blame, it was the attempt to override that was refused.
  return { kind, rules: rules.length > 0 ? rules : (logged.request.override?.rules ?? []), missing: [], after };
}

function rulesAbove(hits: readonly Hit[], level: number): string[] {
  return [
    ...new Set(hits.filter((hit) => isInForce(hit) && strictnessOf(hit.outcome) > level).map(({ rule }) => rule)),
  ];
}
