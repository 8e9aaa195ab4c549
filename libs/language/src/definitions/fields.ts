import type { EntityDefinition } from '../format/entity.js';
import { isValueDefinition, type Members, type ValueDefinition } from '../format/field.js';
import type { Concepts } from '../model/concept.js';
import { definitionOf, entityBodyOf } from '../model/definition.js';

/** The entity with the values of each Enum that it names as `options`. */
export function withEnums(entity: EntityDefinition, concepts: Concepts): EntityDefinition {
  const each = <Value>(map: Readonly<Record<string, Value>>, fill: (value: Value) => Value): Record<string, Value> =>
    Object.fromEntries(Object.entries(map).map(([name, value]) => [name, fill(value)]));
  const inner = (of: ValueDefinition | Members): ValueDefinition | Members =>
    isValueDefinition(of) ? filled(of) : each(of, filled);
  const filled = <Value extends ValueDefinition>(value: Value): Value => {
    const concept = value.constraints?.enum === undefined ? undefined : concepts.get(value.constraints.enum);
    const typed = definitionOf(concept);
    if (typed?.type === 'Enum' && !value.options) return { ...value, options: Object.values(typed.body.members) };
    if (value.fields) return { ...value, fields: each(value.fields, filled) };
    return value.of ? { ...value, of: inner(value.of) } : value;
  };
  const { fields, governance } = entity;
  const controls = each(governance?.fields ?? {}, (one) => (one.keys ? { ...one, keys: each(one.keys, filled) } : one));
  return { ...entity, fields: each(fields, filled), governance: { ...governance, fields: controls } };
}

export function entityIn(concepts: Concepts, name: string): EntityDefinition | undefined {
  const entity = entityBodyOf(concepts.get(name));
  return entity && withEnums(entity, concepts);
}

export function keyFieldOf(entity: EntityDefinition | undefined): string | undefined {
  return Object.entries(entity?.fields ?? {}).find(([, field]) => field.key)?.[0];
}

export function enumValuesIn(concepts: Concepts, name: string): string[] | undefined {
  const typed = definitionOf(concepts.get(name));
  return typed?.type === 'Enum' ? Object.values(typed.body.members) : undefined;
}
