import { InvalidArgumentError } from 'commander';

const SECONDS_IN: Readonly<Record<string, number>> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 };

/** Reads `90s`, `15m`, `12h` or `30d` as seconds. */
export function parseDuration(text: string): number {
  const [, count, unit = ''] = /^(\d{1,9})([smhd]?)$/.exec(text) ?? [];
  const seconds = Number(count) * (SECONDS_IN[unit] ?? 0);
  if (seconds > 0) return seconds;
  throw new InvalidArgumentError('Give a whole number above zero and a unit: s, m, h or d.');
}

/** A version of the model: `7` or `v7`. */
export function parseVersion(text: string): number {
  return wholeNumber(1, 2 ** 31 - 1)(text.replace(/^v/, ''));
}

/** For a flag that may be repeated. `earlier` is false after its `--no-` form. */
export function commaSeparated(text: string, earlier?: readonly string[] | false): string[] {
  return [...(earlier || []), ...text.split(',').map((item) => item.trim())];
}

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}
