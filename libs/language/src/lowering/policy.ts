import type { Site } from '../checking/site.js';
import {
  describeExpression,
  type Expression,
  type Scope,
  type TypedNames,
  type ValueType,
} from '../expression/index.js';
import { mapFreePaths } from '../expression/rewrite.js';
import { DECIMAL, TEXT } from '../expression/values/typed.js';
import type { Definition } from '../format/documents.js';
import type { Concepts } from '../model/concept.js';
import type { CheckedRule, PolicyProgram } from '../program/program.js';
import { Expressions } from './expressions.js';
import { not, path, TRUE } from './trees.js';

/** The lists of the model that a Policy may range over, by the type of their items. */
export const COLLECTIONS: ReadonlyMap<string, string> = new Map([
  ['Flow', 'flows'],
  ['Entity', 'entities'],
  ['Resource', 'resources'],
  ['Instance', 'instances'],
  ['Relation', 'relations'],
]);

const listOf = (members: TypedNames): ValueType => ({ kind: 'list', of: { kind: 'object', members, open: true } });

const SCOPE: Scope = {
  fields: {},
  facts: {
    flows: listOf({ name: TEXT, quantity: DECIMAL }),
    entities: listOf({ name: TEXT }),
    resources: listOf({ name: TEXT }),
    instances: listOf({}),
    entity_instances: listOf({}),
    relations: listOf({ name: TEXT }),
  },
  warnOfUndeclared: false,
};

/** `Flow.quantity > 0` is `forall Flow in flows: (Flow.quantity > 0)`. */
function quantified(tree: Expression): Expression {
  const types = new Set<string>();
  mapFreePaths(tree, (segments) => {
    if (segments.length > 1) types.add(segments[0] ?? '');
    return segments;
  });
  return [...COLLECTIONS].reduce<Expression>(
    (body, [variable, list]) =>
      types.has(variable) ? { kind: 'quantifier', quantifier: 'forall', variable, list: path(list), body } : body,
    tree,
  );
}

export function checkMetric(metric: Definition<'Metric'>, concepts: Concepts, site: Site): void {
  new Expressions({ scope: SCOPE, concepts, seesModel: true }).read(site.at('expression'), metric.expression, 'any');
  for (const key of ['threshold', 'target'].filter((one) => Object.hasOwn(metric.annotations ?? {}, one))) {
    site
      .key('annotations', key)
      .notEnforced(
        `The ${key} of a Metric is kept, and not enforced.`,
        'Write a Policy that compares the Metric with it.',
      );
  }
}

export function lowerPolicy(name: string, policy: Definition<'Policy'>, concepts: Concepts, site: Site): PolicyProgram {
  const expressions = new Expressions({ scope: SCOPE, concepts, seesModel: true }, quantified);
  if (policy.modality === 'prohibition') {
    const message = `The expression of the prohibition "${name}" is read as what must hold, not as what is forbidden.`;
    site
      .at('modality')
      .warn('PROHIBITION_NOT_NEGATED', message, 'If it describes the forbidden case, write "not (..)".');
  }
  const holds = expressions.read(site.at('expression'), policy.expression);
  const demand = holds ? describeExpression(holds.checked) : '';
  const rule: CheckedRule = {
    id: name,
    key: name,
    origin: 'written',
    trigger: 'before_commit',
    fires: expressions.condition(site, holds ? not(holds.tree) : TRUE),
    outcome: 'block',
    onUnknown: 'fire',
    mode: 'enforce',
    overridable: false,
    message: policy.message
      ? expressions.template(site.at('message'), policy.message)
      : [`The policy ${name} does not hold.`],
    next: policy.next ? expressions.template(site.at('next'), policy.next) : [`Make sure that ${demand}.`],
    sources: policy.sources ?? [],
    ...(policy.severity !== undefined && { severity: policy.severity }),
  };
  return { kind: 'policy', name, rules: [rule] };
}
