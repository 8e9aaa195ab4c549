import Big from 'big.js';
import type { ValueType } from '../value-type.js';
import type { Decimal } from './decimal.js';

const UUID = /^\{?[\da-f]{8}(?:-?[\da-f]{4}){3}-?[\da-f]{12}\}?$/i;

const PLAIN_NAME = /^[a-z\d@._-]*$/;

export type Identified = 'record' | 'person';

export function identifiedBy(type: ValueType): Identified | undefined {
  return (type as { readonly identifies?: Identified }).identifies;
}

/** Text that two spellings of one id share: 42 and "42", or a UUID in either case. */
export function canonicalId(id: string | Decimal, of: Identified = 'record'): string {
  if (typeof id !== 'string')
    return typeof id === 'number' && Number.isSafeInteger(id) ? String(id) : new Big(id).toFixed();
  // Through capitals, so that "ß" meets "SS".
  if (of === 'person') return PLAIN_NAME.test(id) ? id : id.trim().toUpperCase().toLowerCase().normalize();
  return id.length >= 32 && UUID.test(id) ? id.toLowerCase() : id;
}

/** For keeping people apart, where taking two for one is the safe mistake. */
export function isSamePerson(a: string, b: string): boolean {
  return a === b || canonicalId(a, 'person') === canonicalId(b, 'person');
}
