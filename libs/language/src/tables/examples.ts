import {
  add,
  decimalToJson,
  floor,
  isDecimal,
  isWholeNumber,
  multiply,
  type Decimal,
} from '../expression/values/decimal.js';
import { MILLISECONDS_A_DAY, printInstant } from '../expression/values/instant.js';
import type { Json } from '../json.js';
import { edgesUpTo, type Axis, type Cut } from './axis.js';
import { compareKeys, type Key } from './keys.js';

const NEW_YEAR_2026 = Date.UTC(2026, 0, 1);

/** A value from each class of the axis. Undefined for a class that no valid input is in, or that repeats another. */
export function examplesOf(axis: Axis): (Json | undefined)[] {
  const { type, cuts, allowed, isOrdered } = axis;
  return Array.from({ length: axis.size }, (_, position) => {
    const [low, high] = [cuts[position - 1], cuts[position]];
    if (edgesUpTo(allowed, position) % 2 === 0) return undefined;
    // Where cells only list texts, all other texts are alike, and the last class stands for them.
    if (type === 'text' && !isOrdered && low?.isAfter !== false) return high ? undefined : unlisted(cuts);
    const key = candidatesOf(axis, low, high).find((candidate) => isBetween(candidate, low, high));
    if (!isDecimal(key)) return key;
    return type === 'date' || type === 'datetime' ? printInstant(key, type === 'date') : decimalToJson(key);
  });
}

function unlisted(cuts: readonly Cut[]): string {
  const taken = new Set(cuts.map(({ value }) => value));
  let text = 'other';
  while (taken.has(text)) text += '_';
  return text;
}

function isBetween(key: Key, low: Cut | undefined, high: Cut | undefined): boolean {
  const isBelow = ({ value, isAfter }: Cut): boolean => compareKeys(key, value) < 0 || (isAfter && key === value);
  return !(low && isBelow(low)) && (!high || isBelow(high));
}

/** If the class holds any value, it holds one of these. The plainest come first. */
function candidatesOf({ type }: Axis, low: Cut | undefined, high: Cut | undefined): Key[] {
  if (type === 'boolean') return [true, false];
  const ends = [low, high].flatMap((cut) => cut?.value ?? []);
  if (type === 'text') return [...ends, ...['a', ' ', '\0'].map((next) => `${String(low?.value ?? '')}${next}`), ''];
  const [first, second] = ends.map(Number);
  const isDate = type === 'date' || type === 'datetime';
  if (first === undefined) return [isDate ? NEW_YEAR_2026 : 0];
  const steps = type === 'date' ? [MILLISECONDS_A_DAY] : type === 'datetime' ? [1000, 1] : [1];
  const near = steps.map((step) => add(type === 'decimal' ? floor(first) : first, low ? step : -step));
  const middle: Decimal[] = second === undefined || type === 'date' ? [] : [multiply(add(first, second), 0.5)];
  return [...ends, ...near, ...middle.filter((value) => type !== 'integer' || isWholeNumber(value))];
}
