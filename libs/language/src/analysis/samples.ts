import { MILLISECONDS_A_DAY as DAY, parseInstant, printInstant } from '../expression/values/instant.js';
import type { Json } from '../json.js';

/** The constants with which some conditions compare one value. */
export interface Landmarks {
  readonly texts: readonly string[];
  readonly numbers: readonly number[];
  readonly instants: readonly number[];
}

const ANY_NUMBERS = [1, 0.5];
const ANY_INSTANTS = ['2026-01-01', '2026-01-01T12:00:00Z'];
const COLLECTIONS = [[], [1], {}];
const FIRST_INSTANT = Date.parse('0001-01-01');
const LAST_INSTANT = Date.parse('9999-01-01');

/** With 14 digits or fewer, the point halfway between two numbers is an exact JSON number too. */
export function isPlainNumber(digits: string): boolean {
  return /^-?\d+(\.\d+)?$/.test(digits) && digits.replace(/\D/g, '').length <= 14;
}

export function isPlainInstant(digits: string): boolean {
  return /^-?\d+$/.test(digits) && Number(digits) > FIRST_INSTANT && Number(digits) < LAST_INSTANT;
}

/** A date has few spellings, so there may be no other text to stand for it. */
export function isPlainText(text: string): boolean {
  return parseInstant(text) === undefined;
}

/**
 * One value of every sort that comparisons with the landmarks can tell apart, whatever type it is read as: each
 * landmark, each gap between two of them, and each kind of JSON. All proofs rest on this list being complete.
 * The more natural ones come first, since examples are taken from it.
 */
export function samplesAround({ texts, numbers, instants }: Landmarks): Json[] {
  const taken = new Set(texts);
  const unlike = (text: string, vary: (text: string) => string): string =>
    taken.has(text) ? unlike(vary(text), vary) : text;
  const amounts = numbers.length > 0 ? numbersAround(numbers) : ANY_NUMBERS;
  return [
    null,
    ...taken,
    unlike('other', (text) => `${text}s`),
    ...amounts,
    true,
    false,
    ...(instants.length > 0 ? instantsAround(instants) : ANY_INSTANTS),
    unlike('', (text) => `${text} `),
    ...amounts.map((amount) => unlike(String(amount), (text) => text.replace(/\d/, '0$&'))),
    ...COLLECTIONS,
  ];
}

function numbersAround(landmarks: readonly number[]): number[] {
  const { points, gaps } = cut(landmarks, 2);
  const wholes = gaps
    .map(([low, high], index) => (index === 0 ? Math.ceil(high) - 1 : Math.floor(low) + 1))
    .filter((whole, index) => whole < (points[index] ?? Infinity));
  const fractions = gaps.map(([low, high]) =>
    Number(((low + Math.min(high, Math.floor(low) + 1)) / 2).toPrecision(15)),
  );
  return [...points, ...wholes, ...fractions];
}

function instantsAround(landmarks: readonly number[]): string[] {
  const { points, gaps } = cut(landmarks, 2 * DAY);
  const midnights = gaps.flatMap(([low, high]) => {
    const midnight = (Math.floor(low / DAY) + 1) * DAY;
    return midnight < high ? [midnight] : [];
  });
  const days = [...points.filter((point) => point % DAY === 0), ...midnights];
  const moments = [...points, ...gaps.map(([low, high]) => (low + high) / 2)];
  return [...days.map((day) => printInstant(day, true)), ...moments.map((moment) => printInstant(moment, false))];
}

/** The line cut at the landmarks. The two outer gaps are `margin` wide. */
function cut(landmarks: readonly number[], margin: number): { points: number[]; gaps: [number, number][] } {
  const points = [...new Set(landmarks)].sort((a, b) => a - b);
  const gaps = points.map((point, index): [number, number] => [points[index - 1] ?? point - margin, point]);
  const last = points.at(-1) ?? 0;
  return { points, gaps: [...gaps, [last, last + margin]] };
}
