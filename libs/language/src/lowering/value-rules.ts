import type { Expression } from '../expression/index.js';
import { isValueDefinition, type Members, type ValueDefinition } from '../format/field.js';
import { constraintRules, uniquenessRule } from './constraints.js';
import type { BuiltIn } from './structure.js';
import { all, exists, hasType, isBlank, isIn, isNull, isSet, not, path } from './trees.js';
import { valueTypeOf } from './value-types.js';
import { oneOf } from './wording.js';

/** A value somewhere in a record: how an expression reaches it, and what a message calls it. */
interface Place {
  readonly segments: readonly string[];
  readonly label: string;
}

interface Demands {
  /** Whether types are checked here too. Those of declared fields are checked by the evaluator. */
  readonly types: boolean;
  /** Names that a quantifier's variable must not hide. */
  readonly taken: (name: string) => boolean;
}

/** The rules for `required`, `options` and `constraints`, down through lists and their members. */
export function valueRules(definition: ValueDefinition | Members, place: Place, demands: Demands): BuiltIn[] {
  const { segments, label } = place;
  const value = path(...segments);
  const typed = (type: string): BuiltIn[] => {
    if (!demands.types) return [];
    const message = `${label} must be of type ${type === 'object' ? 'JSON object' : type}.`;
    return [
      { origin: 'keys', fires: all(isSet(value), not(hasType(value, type))), message, next: `Correct ${label}.` },
    ];
  };
  if (!isValueDefinition(definition)) {
    return [...typed('object'), ...memberRules(definition, place, demands)];
  }

  const { required, options, constraints, of, fields } = definition;
  const type = typeNameOf(definition);
  const rules = type === undefined ? [] : typed(type);
  if (required) {
    rules.push({
      origin: 'required',
      fires: definition.allow_blank ? isNull(value) : isBlank(value),
      message: `${label} is required.`,
      next: `Fill in ${label}.`,
    });
  }
  // Options of the wrong type have been reported.
  const optionType = type === 'integer' || type === 'decimal' ? 'number' : type === 'text' && 'string';
  if (type !== undefined && options?.every((option) => typeof option === optionType)) {
    const fires = all(hasType(value, type), not(isIn(value, options)));
    const next = `Choose ${oneOf(options)}.`;
    rules.push({ origin: 'options', fires, message: `${label} is not one of its options.`, next });
  }
  if (constraints && type !== undefined) rules.push(...constraintRules(constraints, type, value, label));
  // An object that is left out has no members to ask for.
  const inObject = (rule: BuiltIn): BuiltIn => ({ ...rule, fires: all(hasType(value, 'object'), rule.fires) });
  if (fields) rules.push(...memberRules(fields, place, demands).map(inObject));
  if (!of) return rules;

  let variable = 'item';
  while (demands.taken(variable)) variable += '_';
  // Items without members have been reported.
  if (constraints?.unique_by && valueTypeOf(of).kind === 'object')
    rules.push(uniquenessRule(constraints.unique_by, value, variable, label));
  const inner = { ...demands, taken: (name: string) => name === variable || demands.taken(name) };
  const inAnyItem = (fires: Expression): Expression => all(hasType(value, 'list'), exists(variable, value, fires));
  const items = valueRules(of, { segments: [variable], label: `${label}[]` }, inner);
  return [...rules, ...items.map((rule) => ({ ...rule, fires: inAnyItem(rule.fires) }))];
}

function memberRules(members: Members, { segments, label }: Place, demands: Demands): BuiltIn[] {
  return Object.entries(members).flatMap(([name, member]) =>
    valueRules(member, { segments: [...segments, name], label: `${label}.${name}` }, demands),
  );
}

function typeNameOf(definition: ValueDefinition): string | undefined {
  const type = valueTypeOf(definition);
  if (type.kind === 'number') return type.integer ? 'integer' : 'decimal';
  if (type.kind === 'instant') return definition.type;
  if (type.kind === 'any') return type.identifies && 'id';
  return type.kind;
}
