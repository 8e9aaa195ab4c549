import type { Recommendation } from '#contracts';
import type { CheckedRule, EntityProgram, JsonObject, Model } from '#language';
import { draftWith } from './draft.js';
import { conductOf, type Conduct, type Evidence } from './evidence.js';
import { logQueryOf, type Scope } from './scope.js';

export interface ModelState {
  readonly semanticVersion: number;
  readonly model: Model;
  /** The version that last changed each rule. */
  readonly changedIn: ReadonlyMap<string, number>;
}

interface Advice extends Pick<Recommendation, 'kind' | 'thresholds'> {
  readonly suits: (rule: CheckedRule, conduct: Conduct) => boolean;
  readonly measure: (conduct: Conduct) => { sample: number; count: number };
  readonly summary: (id: string) => string;
  readonly reason: (count: number, sample: number) => string;
  readonly amendment: JsonObject;
  readonly finding?: string;
}

const hitsAmongApplied: Advice['measure'] = ({ applied, hits }) => ({ sample: applied, count: hits });

const ADVICE: readonly Advice[] = [
  {
    kind: 'soften',
    thresholds: { minSample: 20, minRate: 0.8 },
    suits: ({ outcome, mode }) => outcome === 'block' && mode === 'enforce',
    measure: ({ cases, overridden }) => ({ sample: cases, count: overridden }),
    summary: (id) => `Make ${id} a warning`,
    reason: (count, sample) => `It was overridden in ${count} of ${sample} cases.`,
    amendment: { outcome: 'warn', overridable: undefined, override_roles: undefined },
    finding: 'overridden',
  },
  {
    kind: 'promote',
    thresholds: { minSample: 100, maxRate: 0.02 },
    // A rule that could not always be judged would stop hosts that do not send its facts yet.
    suits: ({ mode }, { indeterminate }) => mode === 'shadow' && indeterminate === 0,
    measure: hitsAmongApplied,
    summary: (id) => `Enforce ${id}`,
    reason: (count, sample) => `In shadow, it fired on ${count} of the ${sample} decisions that it applied to.`,
    amendment: { mode: undefined },
  },
  {
    kind: 'review',
    thresholds: { minSample: 200, maxRate: 0 },
    suits: ({ mode }) => mode === 'enforce',
    measure: hitsAmongApplied,
    summary: (id) => `Review ${id}`,
    reason: (_, sample) =>
      `It fired on none of the ${sample} decisions that it applied to. ` +
      'Its condition may be wrong, or it may guard against something rare. The draft moves it to shadow.',
    amendment: { mode: 'shadow' },
  },
];

export function recommend(state: ModelState, evidence: Evidence, scope: Scope): Recommendation[] {
  const entities = new Set(evidence.traffic.map(({ entity }) => entity));
  return [...entities].flatMap((name) => {
    const program = state.model.programIfValid(name);
    // Where hits go unlogged, a busy rule would look quiet; where blocks do, a heeded one would look like noise.
    if (program?.kind !== 'entity' || !program.audit.hits || !program.audit.blocks || !program.audit.overrides)
      return [];
    const written = program.rules.filter(({ origin }) => origin === 'written');
    return written.flatMap((rule) => adviceOn(rule, program, { state, evidence, scope }));
  });
}

function adviceOn(
  rule: CheckedRule,
  { name: entity }: EntityProgram,
  { state, evidence, scope }: { state: ModelState; evidence: Evidence; scope: Scope },
): Recommendation[] {
  const { semanticVersion, model, changedIn } = state;
  const sinceVersion = changedIn.get(rule.id) ?? semanticVersion;
  const conduct = conductOf(rule, entity, sinceVersion, evidence);
  const concept = model.concepts.get(entity);
  return ADVICE.flatMap(({ kind, thresholds, amendment, finding, ...advice }) => {
    const { sample, count } = advice.measure(conduct);
    const { minSample, minRate = 0, maxRate = 1 } = thresholds;
    const rate = count / sample;
    if (!concept || !advice.suits(rule, conduct) || sample < minSample || rate < minRate || rate > maxRate) return [];
    const [summary, reason] = [advice.summary(rule.id), advice.reason(count, sample)];
    return {
      ...{ kind, entity, rule: rule.id, summary, reason, thresholds, semanticVersion },
      evidence: { sample, count, rate, sinceVersion },
      log: logQueryOf(scope, { entity, sinceVersion, rule: count > 0 ? rule.id : undefined, finding }),
      files: [draftWith(concept, rule.id, amendment, `${summary}. ${reason}`)],
    };
  });
}
