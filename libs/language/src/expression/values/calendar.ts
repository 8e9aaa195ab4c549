import type { ValueType } from '../value-type.js';
import { floor, type Decimal } from './decimal.js';
import { DATE_LENGTH, MILLISECONDS_A_DAY, parseInstant } from './instant.js';
import { offsetAt } from './time-zone.js';

/** A day is held as the instant at which it starts in UTC, whatever the zone. */
export const DAY: ValueType = { kind: 'instant', dateOnly: true };

/** The instants that ISO 8601 spells with a year of four digits. */
export const FIRST_INSTANT = Date.parse('0000-01-01');
export const END_OF_INSTANTS = Date.UTC(10_000, 0);

export function startOfDay(instant: Decimal): number {
  return Math.floor(Number(floor(instant)) / MILLISECONDS_A_DAY) * MILLISECONDS_A_DAY;
}

/** The day that the text spells, or on which the instant that it spells falls in the zone. */
export function parseDay(text: string, timeZone: string): Decimal | undefined {
  const instant = parseInstant(text);
  if (instant === undefined || text.length === DATE_LENGTH) return instant;
  const milliseconds = Number(floor(instant));
  return startOfDay(milliseconds + offsetAt(milliseconds, timeZone));
}

/** The same day of the month that many months later, or that month's last day. NaN beyond what `Date` holds. */
export function monthsLater(day: number, months: number): number {
  const date = new Date(day);
  const dayOfMonth = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months + 1, 0);
  return date.setUTCDate(Math.min(dayOfMonth, date.getUTCDate()));
}

/** Complete years. One that began on 29 February is complete on 1 March. */
export function yearsBetween(earlier: number, later: number): number {
  const digitsOf = (date: Date): number =>
    date.getUTCFullYear() * 10_000 + date.getUTCMonth() * 100 + date.getUTCDate();
  return Math.trunc((digitsOf(new Date(later)) - digitsOf(new Date(earlier))) / 10_000) + 0;
}

/** Monday is 1. */
export const weekdayOf = (day: number): number => new Date(day).getUTCDay() || 7;
