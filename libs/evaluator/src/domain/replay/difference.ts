import type { ReplaySample } from '#contracts';
import type { Case } from '../case.js';
import { verdictOn, type Decision } from '../decision.js';
import { isInForce, outcomeOf, strictnessOf, type Hit } from '../hit.js';
import type { Judgement } from '../judgement.js';
import { keyOfSeat } from '../relationships/asked.js';
import { doubtsOn } from './doubt.js';

/** What a draft says of a logged question. */
export type Rehearing = Pick<Judgement, 'hits' | 'refusal'>;

/** How a draft's answer departs from the logged one. */
export interface Difference {
  readonly kind: ReplaySample['kind'];
  readonly rules: readonly string[];
  readonly missing: readonly string[];
  /** Null where the draft refuses the request itself. */
  readonly after: Rehearing | null;
}

const STOPS = strictnessOf('require_approval');

/** Adds what no model can know: that an approval was granted, or that an override was made in another's name. */
export function withHistory(logged: Decision, { hits, refusal }: Judgement): Rehearing {
  if (logged.refusal?.details[0]?.code === 'NOT_A_SERVICE') {
    return { hits: hits.map((hit) => ({ ...hit, overridden: false })), refusal: logged.refusal };
  }
  if (logged.approvalId === undefined) return { hits, refusal };
  const isMet = (hit: Hit): boolean => logged.hits.some((granted) => covers(granted, hit));
  return { hits: hits.map((hit) => (isMet(hit) ? { ...hit, approved: true } : hit)), refusal };
}

/** The votes that were cast meet a rule that asks for no more of them, from no fewer roles and by the same path. */
function covers({ rule, approved, approval: given }: Hit, { rule: id, approval: needed }: Hit): boolean {
  if (rule !== id || !approved || !given || !needed) return false;
  const keepsPath = !given.seat || (needed.seat !== undefined && keyOfSeat(needed.seat) === keyOfSeat(given.seat));
  return keepsPath && needed.count <= given.count && given.roles.every((role) => needed.roles.includes(role));
}

export function differenceOf(
  logged: Decision,
  after: Rehearing,
  subject: Case,
  newFields: readonly string[],
): Difference | undefined {
  const doubts = after.refusal ? [] : doubtsOn(logged, after.hits, subject, newFields);
  const certain =
    doubts.length === 0 ? after.hits : after.hits.filter((hit) => doubts.every((d) => d.rule !== hit.rule));
  const [was, is] = [
    strictnessOf(verdictOn(logged).outcome),
    strictnessOf(after.refusal ? 'block' : outcomeOf(certain)),
  ];

  const deciding = doubts.filter(({ outcome }) => strictnessOf(outcome) > is);
  if (deciding.length > 0) {
    const [rules, missing] = [deciding.map(({ rule }) => rule), deciding.flatMap((doubt) => doubt.missing)];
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
