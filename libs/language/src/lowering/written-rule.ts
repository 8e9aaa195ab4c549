import { checkRule, outcomeOf } from '../checking/rule.js';
import type { Site } from '../checking/site.js';
import {
  describeExpression,
  type Expression,
  type Scope,
  type TypedNames,
  type ValueType,
} from '../expression/index.js';
import { ANY } from '../expression/values/typed.js';
import type { RuleDefinition } from '../format/governance.js';
import { ownValue } from '../json.js';
import { stepsOf, type ApprovalTerms, type CheckedRule } from '../program/program.js';
import { describeStep, lowerApproval } from './approval.js';
import type { Structure } from './structure.js';
import { all, any, binary, call, exists, hasType, isBlank, isSet, literal, not, path, TRUE } from './trees.js';
import { asId } from './value-types.js';
import { oneOf, remedyFor } from './wording.js';

/** When a rule fires, and how a person would keep it from firing. */
interface Condition {
  readonly fires: CheckedRule['fires'];
  readonly tree: Expression;
  readonly remedy: () => string;
}

export function lowerWrittenRule(entity: Structure, rule: RuleDefinition, site: Site): CheckedRule {
  checkRule(entity, rule, site);
  const { id, trigger, actions, form, from, to, field, severity, notify } = rule;
  const outcome = outcomeOf(rule);
  const { expressions } = entity;
  const condition = conditionOf(entity, rule, site);
  const target = field === undefined ? undefined : ownValue(entity.scope.fields, field);
  const source = expressions.read(site.at('source'), rule.source, target?.kind ?? 'any')?.checked;
  const terms = outcome === rule.outcome ? rule.approval : undefined;
  const approval = terms && lowerApproval(expressions, site.at('approval'), terms);
  return {
    id,
    key: id,
    origin: 'written',
    trigger,
    fires: condition.fires,
    outcome,
    onUnknown: rule.on_unknown ?? 'fire',
    mode: rule.mode ?? 'enforce',
    ...entity.overriding(site, rule),
    ...(outcome !== 'block' && { overridable: false }),
    message: rule.message
      ? expressions.template(site.at('message'), rule.message, condition.tree)
      : [defaultMessage(rule)],
    next: rule.next
      ? expressions.template(site.at('next'), rule.next, condition.tree)
      : [defaultNext({ ...rule, outcome }, condition, approval)],
    sources: rule.sources ?? [],
    ...(rule.next !== undefined && { nextIsWritten: true }),
    ...(actions && { actions }),
    ...(form !== undefined && { form }),
    ...(from && { from }),
    ...(to && { to }),
    ...(field !== undefined && { field }),
    ...(severity !== undefined && { severity }),
    ...(source && { source }),
    ...(notify && { notify }),
    ...(approval && { approval }),
  };
}

function conditionOf({ expressions, fields, scope }: Structure, rule: RuleDefinition, site: Site): Condition {
  const built = (tree: Expression, remedy: Condition['remedy'], retyped?: TypedNames): Condition => ({
    fires: expressions.condition(site, tree, retyped),
    tree,
    remedy,
  });
  const { evidence, separation_of_duties: duties } = rule;
  if (evidence && site.at('evidence').expectAll('field', evidence, fields)) {
    return built(any(...evidence.map((field) => isMissing(field, scope))), () => `Provide ${evidence.join(' and ')}.`);
  }
  if (duties && site.at('separation_of_duties').expectAll('field', duties, fields)) {
    const people = duties.map((field) => [field, asId(ownValue(scope.fields, field) ?? ANY, 'person')] as const);
    // Both versions count, or the actor could write another name into the field in the same save.
    const tree = any(
      ...people.flatMap(([field, type]) => [namesActor(['previous', field], type), namesActor([field], type)]),
    );
    return built(tree, () => `Ask someone who is not named in ${oneOf(duties)}.`, Object.fromEntries(people));
  }

  const key = (['when', 'require', 'condition'] as const).find((candidate) => rule[candidate] !== undefined);
  const written = key && expressions.read(site.at(key), rule[key]);
  if (!written) return built(TRUE, () => 'Take another step, or ask the owner of the rule.');
  if (key === 'require' || (key === 'condition' && rule.scope === 'transition')) {
    return built(not(written.tree), () => `Make sure that ${describeExpression(written.checked)}.`);
  }
  return { fires: written.checked, tree: written.tree, remedy: () => remedyFor(written.tree) };
}

function namesActor(segments: readonly string[], type: ValueType): Expression {
  const holder = path(...segments);
  if (type.kind === 'object') return namesActor([...segments, 'id'], ANY);
  if (type.kind !== 'list') return binary(path('actor', 'id'), '==', holder);
  const person = 'person';
  return all(isSet(holder), exists(person, holder, namesActor([person], type.of)));
}

/** The wording of a condition is part of what an open approval is bound to, so this keeps its test for an empty list. */
function isMissing(field: string, { fields }: Scope): Expression {
  const value = path(field);
  const kind = ownValue(fields, field)?.kind;
  if (kind !== 'list' && kind !== 'any') return isBlank(value);
  const isEmpty = binary(call('count', value), '==', literal(0));
  return any(isBlank(value), all(hasType(value, 'list'), isEmpty));
}

function defaultMessage({ id, outcome, field, description }: RuleDefinition): string {
  return description ?? (outcome === 'refresh' ? `${field ?? id} is refreshed.` : `The rule ${id} applies.`);
}

function defaultNext(
  { outcome, field, notify }: RuleDefinition,
  { remedy }: Condition,
  approval?: ApprovalTerms,
): string {
  switch (outcome) {
    case 'block':
    case 'warn':
      return remedy();
    case 'require_approval':
      return `Get approval from ${stepsOf(approval).map(describeStep).join(', then from ')}, then send the same change again.`;
    case 'refresh':
      return `Save the new value of ${field ?? 'the field'}.`;
    case 'notify':
      return notify ? `Nothing: ${notify.join(' and ')} will be told.` : 'Nothing: a notification is raised.';
    case 'audit':
      return 'Nothing: this is recorded for audit.';
  }
}
