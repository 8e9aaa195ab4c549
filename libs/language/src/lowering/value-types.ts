import { RESERVED_NAMES, type ObjectType, type TypedNames, type ValueType } from '../expression/index.js';
import { ANY, FILE, ID } from '../expression/values/typed.js';
import type { EntityDefinition } from '../format/entity.js';
import { isValueDefinition, type Members, type ValueDefinition } from '../format/field.js';
import { ownValue } from '../json.js';

export function valueTypeOf(definition: ValueDefinition | Members): ValueType {
  if (!isValueDefinition(definition)) return objectTypeOf(definition);
  const { type, options, of, fields, constraints: { unit, unique_by: uniqueBy } = {} } = definition;
  switch (type) {
    case 'text':
    case 'select':
    case 'workflow_state':
      if (options?.some((option) => typeof option === 'number')) return { kind: 'number', integer: false };
      return { kind: 'text', ...(options && { options: options.map(String) }) };
    case 'integer':
    case 'decimal':
      return { kind: 'number', integer: type === 'integer', ...(unit !== undefined && { unit }) };
    case 'date':
    case 'datetime':
      return { kind: 'instant', dateOnly: type === 'date' };
    case 'boolean':
      return { kind: 'boolean' };
    case 'list':
      return { kind: 'list', of: of ? valueTypeOf(of) : ANY, ...(uniqueBy && { uniqueBy }) };
    case 'fk':
      return ID;
    case 'file':
      return FILE;
    case 'json':
      return fields ? objectTypeOf(fields) : ANY;
  }
}

function objectTypeOf(members: Members): ObjectType {
  const defaults = Object.entries(members).flatMap(([name, { default: usual }]) =>
    usual === undefined ? [] : [[name, usual] as const],
  );
  return {
    ...{ kind: 'object', members: typesOf(members), open: true, suspects: 'any' },
    ...(defaults.length > 0 && { defaults: Object.fromEntries(defaults) }),
  };
}

export function typesOf(definitions: Readonly<Record<string, ValueDefinition | Members>>): TypedNames {
  return Object.fromEntries(Object.entries(definitions).map(([name, one]) => [name, valueTypeOf(one)]));
}

/** A record of the entity, in which a json field has the `keys` that the governance gives it. */
export function recordTypeOf({ fields, governance }: EntityDefinition): ObjectType {
  const record = objectTypeOf(fields);
  const refined = Object.entries(record.members).map(([name, type]): [string, ValueType] => {
    const keys = ownValue(governance?.fields ?? {}, name)?.keys;
    return [name, keys && type.kind === 'any' ? { ...objectTypeOf(keys), suspects: 'near-miss' } : type];
  });
  return { ...record, members: Object.fromEntries(refined) };
}

/** The name of the row behind each `fk`, with that field's. */
export function rowsOf(entity: EntityDefinition): Record<string, string> {
  const keys = Object.keys(entity.fields).filter((name) => entity.fields[name]?.type === 'fk');
  return Object.fromEntries(keys.map((name) => [factNameOf(entity, name), name]));
}

/** The row behind an `fk`: its fields, its `id`, and untyped, the rows behind its own `fk`s. */
export function rowTypeOf(entity: EntityDefinition): ValueType {
  const rows = rowsOf(entity);
  const untyped = Object.fromEntries(Object.keys(rows).map((name) => [name, ANY]));
  const members = Object.entries({ id: ID, ...untyped, ...typesOf(entity.fields) }).map(
    ([name, type]): [string, ValueType] => [
      name,
      name === 'id' || ownValue(entity.fields, name)?.key ? asId(type, 'record') : type,
    ],
  );
  const open = Object.keys(entity.fields).length === 0;
  return { kind: 'object', members: Object.fromEntries(members), open, rows };
}

/** The type, or that of its items or of their `id`, as one that holds ids. */
export function asId(type: ValueType, identifies: 'record' | 'person'): ValueType {
  if (type.kind === 'list') return { ...type, of: asId(type.of, identifies) };
  if (type.kind === 'object')
    return { ...type, members: { ...type.members, id: asId(type.members.id ?? ANY, identifies) } };
  return type.kind === 'boolean' || type.kind === 'instant' ? type : { ...type, identifies };
}

export function factNameOf({ fields }: EntityDefinition, field: string): string {
  const stem = field.replace(/(?<=.)(?:_id|_ID|Id)$/, '');
  return fields[field]?.as ?? (Object.hasOwn(fields, stem) || RESERVED_NAMES.includes(stem) ? `${stem}_row` : stem);
}
