import { RESERVED_NAMES, type TypedNames, type ValueType } from '../expression/index.js';
import { ANY } from '../expression/values/typed.js';
import type { EntityDefinition } from '../format/entity.js';
import { isValueDefinition, type Members, type ValueDefinition } from '../format/field.js';

export function valueTypeOf(definition: ValueDefinition | Members): ValueType {
  if (!isValueDefinition(definition)) return { kind: 'object', members: typesOf(definition), open: true };
  const { type, options, of, constraints: { unit } = {} } = definition;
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
      return { kind: 'list', of: of ? valueTypeOf(of) : ANY };
    case 'fk':
    case 'file':
    case 'json':
      return ANY;
  }
}

export function typesOf(definitions: Readonly<Record<string, ValueDefinition | Members>>): TypedNames {
  return Object.fromEntries(Object.entries(definitions).map(([name, one]) => [name, valueTypeOf(one)]));
}

/** The row behind an `fk`: its fields, its `id`, and untyped, the rows behind its own `fk`s. */
export function rowTypeOf(entity: EntityDefinition): ValueType {
  const fields = Object.entries(entity.fields);
  const rows = fields.flatMap(([name, { type }]) => (type === 'fk' ? [[factNameOf(entity, name), ANY] as const] : []));
  const members = { id: ANY, ...Object.fromEntries(rows), ...typesOf(entity.fields) };
  return { kind: 'object', members, open: fields.length === 0 };
}

export function factNameOf({ fields }: EntityDefinition, field: string): string {
  const stem = field.replace(/(?<=.)(?:_id|_ID|Id)$/, '');
  return fields[field]?.as ?? (Object.hasOwn(fields, stem) || RESERVED_NAMES.includes(stem) ? `${stem}_row` : stem);
}
