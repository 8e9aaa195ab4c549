import { add, type Decimal } from './decimal.js';

const ISO_8601 =
  /^(\d{4})-(\d\d)-(\d\d)(?:T([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:[.,](\d{1,9}))?)?(?:Z|([+-])([01]\d|2[0-3])(?::?([0-5]\d))?)?)?$/;

export const MILLISECONDS_A_DAY = 86_400_000;
export const DATE_LENGTH = 'YYYY-MM-DD'.length;

/** Milliseconds since 1970, exact to the nanosecond. Without a time or an offset, the text is read in UTC. */
export function parseInstant(text: string): Decimal | undefined {
  const match = text[4] === '-' ? ISO_8601.exec(text) : null;
  if (!match) return undefined;
  const part = (index: number): number => Number(match[index] ?? 0);
  const day = new Date(0);
  day.setUTCFullYear(part(1), part(2) - 1, part(3));
  if (day.getUTCMonth() !== part(2) - 1) return undefined;
  const offset = (match[8] === '-' ? -1 : 1) * (part(9) * 60 + part(10));
  const seconds = (part(4) * 60 + part(5) - offset) * 60 + part(6);
  return add(day.getTime() + seconds * 1000, Number(`0.${match[7] ?? 0}e3`));
}

export function printInstant(instant: Decimal, dateOnly: boolean): string {
  const floor = Math.floor(Number(instant));
  const milliseconds = Number(add(instant, -floor)) < 0 ? floor - 1 : floor;
  const text = new Date(milliseconds).toISOString();
  if (dateOnly) return text.slice(0, DATE_LENGTH);
  const finer = Number(add(instant, -milliseconds)).toFixed(6).slice(2).replace(/0+$/, '');
  return text.replace('Z', `${finer}Z`);
}
