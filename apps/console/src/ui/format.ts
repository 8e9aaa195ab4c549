import { listed } from '#language/constants';

export const LOCALE = 'en-GB';
const counts = new Intl.NumberFormat(LOCALE);
const instants = new Intl.DateTimeFormat(LOCALE, { dateStyle: 'medium', timeStyle: 'medium' });

export const count = (value: number): string => counts.format(value);
export const instant = (iso: string): string => instants.format(new Date(iso));
export const anyOf = (names: readonly string[]): string => listed(names, 'or');
export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Never 0% for something, nor 100% for less than all. */
export function percent(share: number): string {
  if (share > 0 && share < 0.001) return '<0.1%';
  if (share > 0.995 && share < 1) return '>99%';
  return `${Number((share * 100).toFixed(Math.abs(share) < 0.1 ? 1 : 0))}%`;
}

export function duration(seconds: number): string {
  const units = [[86_400, 'd'], [3600, 'h'], [60, 'min'], [1, 's']] as const; // prettier-ignore
  const [size, unit] = units.find(([length]) => seconds >= length) ?? [0.001, 'ms'];
  return `${Number((seconds / size).toFixed(seconds < 10 * size ? 1 : 0))} ${unit}`;
}

/** `before_commit`, `API_REFERENCE` and `lastHitAt`, as words. For Bylaw's own names only. */
export function words(name: string): string {
  const spaced = name.replace(/([a-z\d])([A-Z])/g, '$1 $2').replaceAll('_', ' ');
  return spaced.toLowerCase();
}

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

/** The id stays beside a name, since two people may share one. */
export const personNamed = (id: string, name?: string | null): string => (name ? `${name} (${id})` : id);
