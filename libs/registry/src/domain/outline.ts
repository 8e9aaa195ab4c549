import type { Outline, OutlinedFact, OutlinedField, OutlinedMember, OutlinedRule } from '#contracts';
import {
  describeExpression,
  describeGrant,
  describeStep,
  expressionsOf as expressionsOfRule,
  factsOf,
  stepsOf,
} from '#language';
import type { CheckedExpression, CheckedField, CheckedRule, EntityProgram } from '#language';
import type { PathGrant, Program, ValueType } from '#language';

/** A program for people to read, and for forms to be drawn from. */
export function outlineOf(program: Program): Outline {
  const entity = program.kind === 'entity' ? program : undefined;
  return {
    name: program.name,
    fields: entity?.fields.map((field) => fieldOf(field, entity)) ?? [],
    members: entity ? membersOf(entity) : [],
    declaredFacts: entity ? declaredFactsOf(entity) : [],
    inShadow: entity?.inShadow,
    facts: factsReadBy(program),
    actions: entity?.actions ?? [],
    forms: Object.entries(entity?.forms ?? {}).map(([name, fields]) => ({ name, fields })),
    workflow: entity?.workflow,
    rules: program.rules.map((rule) => ruleOf(rule, program)),
  };
}

function fieldOf(field: CheckedField, { stateField, workflow }: EntityProgram): OutlinedField {
  const { name, type, required, description, classification, visibleTo, neverLogged } = field;
  return {
    ...{ name, type, ...valueOf(field.valueType), required, description, classification, visibleTo, neverLogged },
    ...(name === stateField && workflow && { options: workflow.states }),
    refersTo: field.reference?.entity,
    copyOf: field.denormalised?.source.text,
  };
}

type Place = Pick<OutlinedMember, 'name' | 'path' | 'inList'>;

function placesInside({ name, path, inList }: Place, type: ValueType): OutlinedMember[] {
  if (type.kind === 'list') return placesInside({ name: `${name}[]`, path, inList: true }, type.of);
  if (type.kind !== 'object') return [];
  return Object.entries(type.members).flatMap(([key, member]) => {
    const place = { name: `${name}.${key}`, path: [...path, key], inList };
    return [{ ...place, ...valueOf(member) }, ...placesInside(place, member)];
  });
}

function membersOf({ fields, members }: EntityProgram): OutlinedMember[] {
  const controlled = new Map(members.map((member) => [member.name, member]));
  return fields
    .flatMap(({ name, valueType }) => placesInside({ name, path: [name], inList: false }, valueType))
    .map((member) => {
      const { classification, visibleTo, neverLogged } = controlled.get(member.name) ?? {};
      return { ...member, classification, visibleTo, neverLogged };
    });
}

function declaredFactsOf({ types }: EntityProgram): OutlinedFact[] {
  return placesInside({ name: '', path: [], inList: false }, types.context)
    .filter(({ inList, kind }) => !inList && kind !== 'object')
    .map(({ path, kind, options }) => ({ source: 'context', path, kind, options }));
}

function valueOf(type: ValueType): Pick<OutlinedField, 'kind' | 'options'> {
  if (type.kind === 'instant') return { kind: type.dateOnly ? 'date' : 'datetime' };
  return { kind: type.kind, options: type.kind === 'text' ? type.options : undefined };
}

function ruleOf(rule: CheckedRule, program: Program): OutlinedRule {
  const { id, key, origin, trigger, actions, form, from, to, outcome, mode } = rule;
  return {
    ...{ id, key, origin, actions, form, from, to, outcome, mode },
    trigger: program.kind === 'entity' ? trigger : undefined,
    firesWhen: describeExpression(rule.fires),
    message: rule.message.map((part) => (typeof part === 'string' ? part : `{{${part.text}}}`)).join(''),
    approvers: approversOf(rule),
    overriders: overridersOf(rule, program),
  };
}

/** A list reads as alternatives, so steps make one entry. */
function approversOf({ approval }: CheckedRule): string[] {
  return (approval?.laterSteps ?? approval?.rolesFrom ?? approval?.countFrom)
    ? [stepsOf(approval).map(describeStep).join(', then ')]
    : holders(approval?.roles, approval?.path);
}

function overridersOf(rule: CheckedRule, program: Program): string[] {
  if (program.kind !== 'entity' || !program.overrides.enabled) return [];
  if (!rule.overridable || rule.outcome !== 'block') return [];
  const { roles, path } = program.overrides;
  return rule.overrideRoles ? holders(rule.overrideRoles, rule.overridePath) : holders(roles, path);
}

function holders(roles: readonly string[] = [], path?: PathGrant): string[] {
  return path ? [...roles, `someone ${describeGrant(path)}`] : [...roles];
}

function expressionsOf(program: Program): CheckedExpression[] {
  const ofRules = program.rules.flatMap((rule) => [...expressionsOfRule(rule), ...rule.message, ...rule.next]);
  const ofFields = program.kind === 'entity' ? program.fields.map(({ denormalised }) => denormalised?.source) : [];
  const grants = program.rules.flatMap((rule) => [
    ...stepsOf(rule.approval).map(({ path }) => path),
    rule.overridePath,
  ]);
  const ofGrants = [...grants, program.kind === 'entity' ? program.overrides.path : undefined].map(
    (grant) => grant?.to,
  );
  return [...ofRules, ...ofFields, ...ofGrants].filter((part) => typeof part === 'object' && 'term' in part);
}

/** Only the leaves: `vendor.name` stands for `vendor` too. Every actor has an id and roles. */
function factsReadBy(program: Program): OutlinedFact[] {
  const facts = new Map<string, OutlinedFact>();
  for (const { root, segments: path, type } of expressionsOf(program).flatMap(({ term }) => factsOf(term))) {
    const [first] = path;
    if (first === undefined || (root !== 'context' && (root !== 'actor' || ['id', 'roles'].includes(first)))) continue;
    facts.set(`${[root, ...path].join('\0')}\0`, { source: root, path, ...valueOf(type) });
  }
  const keys = [...facts.keys()].sort();
  return keys.flatMap((key, index) => (keys[index + 1]?.startsWith(key) ? [] : (facts.get(key) ?? [])));
}
