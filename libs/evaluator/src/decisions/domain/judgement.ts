import type { RefusalData, Transition } from '#contracts';
import type { CheckedRule, Verdict } from '#language';
import type { Case } from './case.js';
import { derive, isPatch, type Patch } from './derivation.js';
import { firing, hitOf, isInForce, type Hit } from './hit.js';
import { applyOverride, overrideRefusal } from './overrides.js';
import { render, shapesField, type Rendering } from './render.js';
import { typeHits } from './type-checks.js';

/** What the model says of a question. Approvals, which live outside the model, are not in it yet. */
export interface Judgement {
  readonly hits: readonly Hit[];
  readonly patches: readonly Patch[];
  readonly transition: Transition | null;
  readonly rendering?: Rendering;
  /** Why the attempt to override was refused. */
  readonly refusal?: RefusalData;
}

interface Fired {
  readonly rule: CheckedRule;
  readonly hit: Hit;
}

export function conclude(subject: Case, verdicts: readonly Verdict[]): Judgement {
  const { entity, facts, rules, transition, question } = subject;
  const { override, checkpoint } = question.request;
  const fired = firing(rules, verdicts)
    .filter(({ rule }) => !shapesField(rule))
    .map(({ rule, indeterminate }) => ({ rule, hit: hitOf(entity, rule, indeterminate, facts) }));
  const { hits: ruleHits, patches } = refresh(subject, fired);
  const hits = [...typeHits(subject), ...ruleHits];
  const refusal = override ? overrideRefusal(entity, hits, override, facts) : undefined;
  return {
    hits: override && !refusal ? applyOverride(hits, override) : hits,
    patches: refusal ? [] : patches,
    transition,
    rendering: checkpoint === 'before_render' ? render(subject, verdicts) : undefined,
    refusal,
  };
}

/** A refresh whose source is unknown patches nothing, and its finding says what was missing. */
function refresh({ entity, facts, question }: Case, fired: readonly Fired[]): Pick<Judgement, 'hits' | 'patches'> {
  // A copy that was just set by override would otherwise be overwritten by the very same save.
  const isOverridden = (field: string): boolean =>
    entity.fields.some(({ name, denormalised }) => name === field && denormalised?.overrideable) &&
    question.request.override?.rules.includes(`${entity.name}.${field}.editable`) === true;
  const derivations = fired.flatMap(({ rule: { field, source }, hit }) =>
    field !== undefined && source && isInForce(hit) && !isOverridden(field) ? [{ field, source, hit }] : [],
  );
  if (derivations.length === 0) return { hits: fired.map(({ hit }) => hit), patches: [] };

  const results = derive(entity, derivations, facts);
  const resultOf = new Map(derivations.map((derivation) => [derivation.hit, results.get(derivation)]));
  const hits = fired.map(({ hit }) => {
    const result = resultOf.get(hit);
    return result && !isPatch(result) ? { ...hit, indeterminate: true, missing: result.missing } : hit;
  });
  return { hits, patches: [...resultOf.values()].filter((result) => result !== undefined && isPatch(result)) };
}
