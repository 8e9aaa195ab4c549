import type { JsonObject } from '#language';
import type { Limits, SchemaValue } from './schema.js';

/** Declares a Pattern for the value at a path, and gives its name. */
export type NamePattern = (expression: string, path: string) => string;

const LIMITS_OF: Partial<Record<SchemaValue['type'], readonly (keyof Limits)[]>> = {
  text: ['min_length', 'max_length', 'format', 'pattern'],
  integer: ['min', 'exclusive_min', 'max', 'exclusive_max'],
  decimal: ['min', 'exclusive_min', 'max', 'exclusive_max'],
  list: ['min_items', 'max_items'],
};

/** A value in the model format. Keys that are undefined are not printed. */
export function definitionOf(value: SchemaValue, path: string, namePattern: NamePattern): JsonObject {
  const { type, required, options, limits = {}, of, members } = value;
  const presence = required ? { required, allow_blank: mayBeBlank(value) || undefined } : {};
  if (members?.length) return { type: 'object', ...presence, fields: membersOf(value, path, namePattern) };
  if (options?.length && type === 'text') return { type: 'select', ...presence, options };
  const constraints = (LIMITS_OF[type] ?? []).flatMap((key) => {
    const limit = key === 'pattern' && limits.pattern ? namePattern(limits.pattern, path) : limits[key];
    return limit === undefined || limit === '' ? [] : [[key, limit] as const];
  });
  return {
    type,
    ...presence,
    options: options?.length && (type === 'integer' || type === 'decimal') ? options : undefined,
    constraints: constraints.length > 0 ? Object.fromEntries(constraints) : undefined,
    of: of && itemsOf(of, path, namePattern),
  };
}

function itemsOf(item: SchemaValue, path: string, namePattern: NamePattern): JsonObject | undefined {
  if (item.members?.length) return membersOf(item, path, namePattern);
  return item.type === 'json' ? undefined : definitionOf({ ...item, required: false }, path, namePattern);
}

function membersOf({ members = [] }: SchemaValue, path: string, namePattern: NamePattern): JsonObject {
  return Object.fromEntries(members.map((one) => [one.name, definitionOf(one, `${path}.${one.name}`, namePattern)]));
}

/** `NOT NULL` admits an empty text or list, which `required` alone would refuse. */
function mayBeBlank({ type, options, limits }: SchemaValue): boolean {
  if (type === 'text')
    return options?.length ? options.some((option) => String(option).trim() === '') : !limits?.format;
  return type === 'json' || (type === 'list' && !limits?.min_items);
}
