import { isJsonArray, isJsonObject, ownValue, type Json } from '../../json.js';
import { printPath } from '../parse/spelling.js';
import type { ValueType } from '../value-type.js';
import { parseDecimal, type Decimal } from './decimal.js';
import { DATE_LENGTH, parseInstant } from './instant.js';

export const ANY: ValueType = { kind: 'any' };
export const BOOLEAN: ValueType = { kind: 'boolean' };
export const TEXT: ValueType = { kind: 'text' };
export const INTEGER: ValueType = { kind: 'number', integer: true };
export const DECIMAL: ValueType = { kind: 'number', integer: false };
export const DATETIME: ValueType = { kind: 'instant', dateOnly: false };

export const KIND_NAMES: Readonly<Record<ValueType['kind'], string>> = {
  any: 'a value',
  boolean: 'true or false',
  text: 'text',
  number: 'a number',
  instant: 'a date',
  list: 'a list',
  object: 'an object',
};

export interface TypeFault {
  /** From the value down, to be appended to its name: empty for the value itself, else like `[2].price`. */
  readonly path: string;
  readonly expected: string;
}

function describeType(type: ValueType): string {
  switch (type.kind) {
    case 'number':
      return type.integer ? 'a whole number' : 'a number';
    case 'instant':
      return type.dateOnly ? 'an ISO 8601 date (2026-01-31)' : 'an ISO 8601 date and time (2026-01-31T09:30:00Z)';
    default:
      return KIND_NAMES[type.kind];
  }
}

/** The number or instant that `value` spells as a `type`, if it spells one. */
export function magnitudeOf(value: Json, type: ValueType): Decimal | undefined {
  if (type.kind === 'instant') {
    const fits = typeof value === 'string' && (!type.dateOnly || value.length === DATE_LENGTH);
    return fits ? parseInstant(value) : undefined;
  }
  if (type.kind !== 'number') return undefined;
  if (typeof value === 'string') return type.integer ? undefined : parseDecimal(value);
  if (typeof value !== 'number') return undefined;
  return (type.integer ? Number.isInteger(value) : Number.isFinite(value)) ? value : undefined;
}

function fitsOutwardly(value: Json, type: ValueType): boolean {
  switch (type.kind) {
    case 'any':
      return true;
    case 'boolean':
      return typeof value === 'boolean';
    case 'text':
      return typeof value === 'string';
    case 'list':
      return isJsonArray(value);
    case 'object':
      return isJsonObject(value);
    default:
      return magnitudeOf(value, type) !== undefined;
  }
}

export function memberType(type: ValueType, name: string): ValueType {
  return (type.kind === 'object' ? ownValue(type.members, name) : undefined) ?? ANY;
}

export function itemType(type: ValueType): ValueType {
  return type.kind === 'list' ? type.of : ANY;
}

/** The first place at which `value` is not of `type`. Null fits every type, and members that it does not name are free. */
export function typeFault(value: Json | undefined, type: ValueType): TypeFault | undefined {
  if (value === undefined || value === null) return undefined;
  if (!fitsOutwardly(value, type)) return { path: '', expected: describeType(type) };
  if (type.kind === 'list' && isJsonArray(value)) {
    for (const [index, item] of value.entries()) {
      const fault = typeFault(item, type.of);
      if (fault) return { ...fault, path: `[${index}]${fault.path}` };
    }
  }
  if (type.kind === 'object' && isJsonObject(value)) {
    for (const [name, member] of Object.entries(type.members)) {
      const fault = typeFault(ownValue(value, name), member);
      if (fault) return { ...fault, path: `.${printPath([name])}${fault.path}` };
    }
  }
  return undefined;
}

/** Text that two values of `type` share exactly when they mean the same. A wrongly typed value equals only itself. */
export function identityOf(value: Json | undefined, type: ValueType): string {
  if (value === undefined || value === null) return 'null';
  if (isJsonArray(value)) return `[${value.map((item) => identityOf(item, itemType(type))).join(',')}]`;
  if (isJsonObject(value)) {
    const members = Object.keys(value)
      .filter((name) => (value[name] ?? null) !== null)
      .sort()
      .map((name) => `${JSON.stringify(name)}:${identityOf(value[name], memberType(type, name))}`);
    return `{${members.join(',')}}`;
  }
  const magnitude = magnitudeOf(value, type);
  if (magnitude === undefined) return JSON.stringify(value);
  return (type.kind === 'instant' ? '@' : '') + magnitude.toString();
}

export function sameValue(a: Json | undefined, b: Json | undefined, type: ValueType): boolean {
  return a === b || identityOf(a, type) === identityOf(b, type);
}
