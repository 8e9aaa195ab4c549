import type { RefusalData, Transition } from '#contracts';
import { canonicalJson, type CheckedRule } from '#language';
import { perEntity } from '../../model/domain/rulebook.js';
import type { Evaluated } from './case.js';
import { derive, isPatch, withSources, type Derivation, type DerivationResult, type Patch } from './derivation.js';
import { softened } from './existing-faults.js';
import { mapValues, NO_OVERRIDE, type Hit } from './hit.js';
import { applyOverride, overrideRefusal } from './overrides.js';
import type { Quote } from './quote.js';
import { shapesField } from './render.js';
import { firing, hitOf } from './rule-hit.js';
import { typeHits } from './type-checks.js';
import { undeclaredHits } from './undeclared.js';

/** What the model says of a question. Approvals, which live outside the model, are not in it yet. */
export interface Judgement {
  readonly hits: readonly Hit[];
  readonly patches: readonly Patch[];
  readonly transition: Transition | null;
  /** Why the attempt to override was refused. */
  readonly refusal?: RefusalData;
}

type Effects = Pick<Judgement, 'hits' | 'patches'>;

export function conclude(asked: Evaluated, asUpdate?: Evaluated): Judgement {
  const { entity, facts, question, transition } = (asUpdate ?? asked).subject;
  const { override } = question.request;
  const { hits, patches } = asUpdate ? joined(effectsOf(asked), effectsOf(asUpdate)) : effectsOf(asked);
  const refusal = override ? overrideRefusal(entity, hits, override, facts) : undefined;
  return {
    hits: override && !refusal ? applyOverride(hits, override) : hits,
    patches: refusal ? [] : patches,
    transition,
    refusal,
  };
}

function joined(first: Effects, second: Effects): Effects {
  const keyOf = ({ rule, outcome, message }: Hit): string => canonicalJson([rule, outcome, message]);
  const known = new Set(first.hits.map(keyOf));
  return {
    hits: [...first.hits, ...second.hits.filter((hit) => !known.has(keyOf(hit)))],
    patches: [...first.patches, ...second.patches],
  };
}

function effectsOf(evaluated: Evaluated): Effects {
  const { subject } = evaluated;
  const { entity, facts, rules, question } = subject;
  const { checkpoint } = question.request;
  const refreshed = hasRefreshes(entity) ? refresh(evaluated) : undefined;
  const verdicts = refreshed
    ? rules.map((rule, index) => refreshed.get(rule)?.verdict ?? evaluated.verdicts[index] ?? 'unknown')
    : evaluated.verdicts;
  const hits = [...undeclaredHits(subject), ...typeHits(subject).map((hit) => softened(hit, undefined, subject))];
  const patches: Patch[] = [];
  for (const { rule, indeterminate } of firing(rules, verdicts)) {
    if (shapesField(rule, checkpoint)) continue;
    const { derived, inputs, facts: read } = refreshed?.get(rule) ?? {};
    const found = hitOf(entity, rule, indeterminate, read ? { ...facts, record: read.record } : facts);
    const hit = inputs?.length ? tracedToSources(found, inputs) : found;
    if (derived && isPatch(derived)) patches.push(derived);
    // A refresh whose source is unknown patches nothing, and its finding says what was missing.
    if (derived && !isPatch(derived)) hits.push({ ...hit, indeterminate: true, missing: derived.missing });
    else if (checkpoint === 'after_commit' && hit.outcome === 'block')
      hits.push({ ...hit, outcome: 'warn', override: NO_OVERRIDE });
    else hits.push(softened(hit, rule, subject));
  }
  return { hits, patches };
}

/** The new value of a derived field is as secret as what it was made from, in a finding as in its patch. */
function tracedToSources(hit: Hit, patches: readonly Patch[]): Hit {
  const quote = (one: Quote): Quote => {
    const own = one.places ?? [one.read];
    const places = withSources(own, patches);
    return places.length > own.length ? { ...one, places } : one;
  };
  return mapValues(hit, quote, (trace) => ({ ...trace, reads: withSources(trace.reads, patches) }));
}

const hasRefreshes = perEntity(({ rules }) => rules.some(({ source }) => source !== undefined));

function refresh({ subject, verdicts }: Evaluated): Map<CheckedRule, DerivationResult> | undefined {
  const { entity, facts, rules, question } = subject;
  // A copy that was just set by override would otherwise be overwritten by the very same save.
  const isOverridden = (field: string): boolean =>
    entity.fields.some(({ name, denormalised }) => name === field && denormalised?.overrideable) &&
    question.request.override?.rules.includes(`${entity.name}.${field}.editable`) === true;
  const derivations: (Derivation & { rule: CheckedRule })[] = [];
  rules.forEach((rule, index) => {
    const { field, source } = rule;
    if (field === undefined || !source) return;
    const isIdle = rule.mode === 'shadow' || isOverridden(field);
    derivations.push({ rule, field, source, when: rule.fires, verdict: verdicts[index] ?? 'unknown', isIdle });
  });
  if (derivations.length === 0) return undefined;
  return new Map([...derive(entity, derivations, facts)].map(([{ rule }, result]) => [rule, result]));
}
