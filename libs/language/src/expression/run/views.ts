import { isJsonArray, isJsonObject, type Json } from '../../json.js';
import { isNode, nodeOf } from '../../relationships/names.js';
import type { FactTerm } from '../checked.js';
import { NO_ROW, type Facts, type Read } from '../facts.js';
import type { ValueType } from '../value-type.js';
import { isBlankValue, startsWithLetter } from '../values/blank.js';
import { isWholeNumber, parseDecimal } from '../values/decimal.js';
import { DATE_LENGTH, parseInstant } from '../values/instant.js';
import { ANY, identityOf, magnitudeOf, typeFault } from '../values/typed.js';
import { Tagged, type Value } from '../values/value.js';

/** The narrowest description of a value. A `numeral` is text that spells a number. */
// prettier-ignore
export type Kind =
  | 'null' | 'boolean' | 'integer' | 'decimal' | 'blank' | 'whole numeral' | 'numeral' | 'date' | 'datetime' | 'text'
  | 'blank list' | 'list' | 'object';

/** The path leads through something that has no members. */
export const NO_OBJECT = Symbol('no object');

export type Found = Json | undefined | typeof NO_OBJECT;

export function follow(root: Json | undefined, segments: readonly string[]): Found {
  let value = root;
  for (const name of segments) {
    if (value === undefined || value === null) return value;
    if (!isJsonObject(value)) return NO_OBJECT;
    // What an object inherits is a function or its prototype, so only such a member needs the question.
    const member: Json | undefined = value[name];
    const mayBeInherited = typeof member === 'function' || name === '__proto__';
    value = mayBeInherited && !Object.hasOwn(value, name) ? undefined : member;
  }
  return value === NO_ROW ? null : value;
}

/** Before a create there was nothing. On other actions, a `previous` that was not sent is not known. */
export const SOURCES: Readonly<Record<Read['source'], (facts: Facts) => Json | undefined>> = {
  record: (facts) => facts.record,
  previous: (facts) => facts.previous ?? (facts.action === 'create' ? null : undefined),
  context: (facts) => facts.context,
  actor: (facts) => facts.actor,
  action: (facts) => facts.action,
  now: (facts) => facts.now,
};

/** What the path holds once absence is settled: null in a declared field, unknown elsewhere. */
export function settled(found: Found, { declared, inObject }: FactTerm): Json | undefined {
  if (found === NO_OBJECT) return declared && !inObject ? null : undefined;
  return found === undefined && declared ? null : found;
}

const STARTS_AS_FIGURES = /^[-+.\d]/;

function kindOfText(text: string): Kind {
  // Most texts start with a letter, which settles it.
  if (startsWithLetter(text)) return 'text';
  if (text.trim() === '') return 'blank';
  if (!STARTS_AS_FIGURES.test(text)) return 'text';
  if (parseInstant(text) !== undefined) return text.length === DATE_LENGTH ? 'date' : 'datetime';
  const number = parseDecimal(text);
  if (number === undefined) return 'text';
  return isWholeNumber(number) ? 'whole numeral' : 'numeral';
}

export function kindOf(found: Found): Kind {
  if (found === undefined || found === null || found === NO_OBJECT) return 'null';
  if (typeof found === 'string') return kindOfText(found);
  if (typeof found === 'number') return Number.isInteger(found) ? 'integer' : 'decimal';
  if (typeof found === 'boolean') return 'boolean';
  if (!isJsonArray(found)) return 'object';
  return isBlankValue(found) ? 'blank list' : 'list';
}

/** The value as its type has it, or unknown where it is of another. */
export function typedValue(value: Json, type: ValueType): Value {
  if (value === null) return null;
  if (type.kind === 'number' || type.kind === 'instant') return magnitudeOf(value, type);
  if (typeof value === 'string') {
    // Half a surrogate pair is not text: it has no UTF-8, so no engine could agree on it.
    return (type.kind === 'text' || type.kind === 'any') && value.isWellFormed() ? value : undefined;
  }
  if (typeFault(value, type)) return undefined;
  if (typeof value === 'number') return Number.isFinite(value) ? value : undefined;
  if (typeof value === 'boolean') return value;
  return new Tagged(isJsonArray(value) ? 'list' : 'object', identityOf(value, type));
}

export function instantValue(value: Json): Value {
  if (value === null) return null;
  return typeof value === 'string' ? parseInstant(value) : undefined;
}

/** An untyped value, with a date marked as one. */
export function comparableValue(value: Json): Value {
  const instant = typeof value === 'string' ? parseInstant(value) : undefined;
  return instant === undefined ? typedValue(value, ANY) : new Tagged('instant', instant);
}

/** Null names no node, so it is unknown: as false, it would pass a rule that forbids a path. */
export function nodeValue(value: Json, type: ValueType, nodeType: string | undefined): Value {
  // In a number field, 7 and "7.0" are one id.
  if (nodeType !== undefined) return nodeOf(nodeType, type.kind === 'number' ? magnitudeOf(value, type) : value);
  return typeof value === 'string' && isNode(value) ? value : undefined;
}

export function valueAsSent({ source, segments }: Read, facts: Facts): Json | undefined {
  const found = follow(SOURCES[source](facts), segments);
  return found === NO_OBJECT ? undefined : found;
}
