import type { z } from 'zod';
import { notFound, type Frozen, type policySchema } from '#contracts';
import { describeExpression, regoOfRule, rulesOf, type Concept, type Model } from '#language';
import { conceptsMatching } from './look-up.js';

export type PolicySummary = Frozen<z.output<typeof policySchema>>;

/** The written rules of an entity, or a Policy itself. */
function policiesOf(model: Model, concept: Concept): PolicySummary[] {
  const program = model.program(concept.name);
  if (!program) return [];
  const checked = new Map(program.rules.map((rule) => [rule.key, rule]));
  return rulesOf(concept).flatMap(({ id, attributes }) => {
    const rule = checked.get(id);
    if (!rule) return [];
    return {
      name: id,
      kind: program.kind === 'entity' ? 'rule' : 'policy',
      entity: program.kind === 'entity' ? program.name : null,
      trigger: rule.trigger,
      outcome: rule.outcome,
      mode: rule.mode,
      firesWhen: describeExpression(rule.fires),
      definition: attributes,
    };
  });
}

export function policyNamed(model: Model, id: string): PolicySummary & { readonly rego: string } {
  const owner = model.ruleOwner(id) ?? '';
  const [concept, program] = [model.concepts.get(owner), model.program(owner)];
  const policy = concept && policiesOf(model, concept).find(({ name }) => name === id);
  if (!policy || !program) throw notFound('policy or rule', id);
  return { ...policy, rego: regoOfRule(program, id) };
}

const FILTERS = ['kind', 'trigger', 'outcome', 'mode'] as const;

export function policiesMatching(
  model: Model,
  filter: Partial<Record<'entity' | (typeof FILTERS)[number], string>>,
): PolicySummary[] {
  return conceptsMatching(model, filter.entity === undefined ? {} : { name: filter.entity, type: 'Entity' })
    .flatMap((concept) => policiesOf(model, concept))
    .filter((policy) => FILTERS.every((key) => (filter[key] ?? policy[key]) === policy[key]));
}
