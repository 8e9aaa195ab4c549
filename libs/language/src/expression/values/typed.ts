import { isJsonArray, isJsonObject, ownValue, type Json } from '../../json.js';
import { printPath } from '../parse/spelling.js';
import type { ValueType } from '../value-type.js';
import { isBlankValue } from './blank.js';
import { isDecimal, isWholeNumber, parseDecimal, type Decimal } from './decimal.js';
import { canonicalId, identifiedBy } from './id.js';
import { DATE_LENGTH, parseInstant } from './instant.js';

export const ANY: ValueType = { kind: 'any' };
export const ID: ValueType = { kind: 'any', identifies: 'record' };
export const FILE: ValueType = { kind: 'any', isFile: true };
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
  /** The names in `path`. */
  readonly members: readonly string[];
  readonly value: Json;
  readonly type: ValueType;
  readonly expected: string;
}

function describeType(type: ValueType): string {
  switch (type.kind) {
    case 'any':
      return 'an id: text or a number';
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
  if (typeof value === 'string') {
    const number = parseDecimal(value);
    return number !== undefined && type.integer && !isWholeNumber(number) ? undefined : number;
  }
  if (typeof value !== 'number') return undefined;
  return (type.integer ? Number.isInteger(value) : Number.isFinite(value)) ? value : undefined;
}

function fitsOutwardly(value: Json, type: ValueType): boolean {
  switch (type.kind) {
    case 'any':
      return !type.identifies || typeof value === 'string' || typeof value === 'number';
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
  return typeFaults(value, type, 1)[0];
}

const NO_FAULTS: readonly TypeFault[] = [];

export function typeFaults(value: Json | undefined, type: ValueType, most = Infinity): readonly TypeFault[] {
  if (value === undefined || value === null) return NO_FAULTS;
  if (!fitsOutwardly(value, type)) return [{ path: '', members: [], value, type, expected: describeType(type) }];
  if (type.kind !== 'list' && type.kind !== 'object') return NO_FAULTS;
  let faults = NO_FAULTS;
  if (type.kind === 'list' && isJsonArray(value)) {
    for (let index = 0; index < value.length && faults.length < most; index++) {
      const inner = typeFaults(value[index], type.of, most);
      if (inner.length > 0) faults = withInner(faults, inner, `[${index}]`, []);
    }
  } else if (type.kind === 'object' && isJsonObject(value)) {
    for (const name in value) {
      const inner = typeFaults(value[name], memberType(type, name), most);
      if (inner.length > 0) faults = withInner(faults, inner, `.${printPath([name])}`, [name]);
    }
  }
  return faults;
}

/** Adds the faults of an item or a member. The list is made at the first, since nearly all values have none. */
function withInner(
  faults: readonly TypeFault[],
  inner: readonly TypeFault[],
  step: string,
  names: string[],
): TypeFault[] {
  const all = faults === NO_FAULTS ? [] : (faults as TypeFault[]);
  for (const fault of inner) all.push({ ...fault, path: step + fault.path, members: [...names, ...fault.members] });
  return all;
}

/** The id that `value` spells, if it can be one. In a number field, 7 and "7.0" are one id. */
export function idOf(value: Json, type: ValueType, of = identifiedBy(type)): string | undefined {
  const id = type.kind === 'number' ? magnitudeOf(value, type) : value;
  if (typeof id === 'string') return id.isWellFormed() ? canonicalId(id, of) : undefined;
  return isDecimal(id) ? canonicalId(id, of) : undefined;
}

function spell(value: Json | undefined, type: ValueType, isNothing: (value: Json) => boolean): string {
  if (value === undefined || isNothing(value)) return 'null';
  if (isJsonArray(value)) return `[${value.map((item) => spell(item, itemType(type), isNothing)).join(',')}]`;
  if (isJsonObject(value)) {
    let members = '';
    for (const name of Object.keys(value).sort()) {
      const member = value[name] ?? null;
      if (!isNothing(member))
        members += `${members && ','}${quoted(name)}:${spell(member, memberType(type, name), isNothing)}`;
    }
    return `{${members}}`;
  }
  const magnitude = magnitudeOf(value, type);
  if (magnitude !== undefined) return (type.kind === 'instant' ? '@' : '') + magnitude.toString();
  const plain = (type.kind !== 'number' && identifiedBy(type) ? idOf(value, type) : undefined) ?? value;
  return typeof plain === 'string' ? quoted(plain) : JSON.stringify(plain);
}

const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]*$/;

/** Most texts are short and plain, and for those a test is several times as fast as `JSON.stringify`. */
const quoted = (text: string): string => (NEEDS_NO_ESCAPE.test(text) ? `"${text}"` : JSON.stringify(text));

const isNull = (value: Json): boolean => value === null;

/** Text that two values of `type` share exactly when they are equal. A wrongly typed value equals only itself. */
export function identityOf(value: Json | undefined, type: ValueType): string {
  return spell(value, type, isNull);
}

/** The same for telling whether a value has changed, where all blanks are alike. */
export function contentOf(value: Json | undefined, type: ValueType): string {
  return spell(value, type, isBlankValue);
}

export function sameValue(a: Json | undefined, b: Json | undefined, type: ValueType): boolean {
  return a === b || contentOf(a, type) === contentOf(b, type);
}
