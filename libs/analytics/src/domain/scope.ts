import type { Interval } from '#contracts';

/** Which decisions a figure is about. */
export interface Scope {
  readonly since?: string | undefined;
  readonly until?: string | undefined;
  readonly entity?: string | undefined;
  readonly version?: number | undefined;
}

export type LogFilter = Readonly<Record<string, string | number | null | undefined>>;

/** The query parameters that list the decisions of `scope` which also match `filter`. */
export function logQueryOf(scope: Scope, filter: LogFilter): Record<string, string> {
  const { since, until, version } = scope;
  const given = Object.entries<LogFilter[string]>({ since, until, version, ...filter });
  return Object.fromEntries(
    given.flatMap(([name, value]) => (value === undefined || value === null ? [] : [[`filter[${name}]`, `${value}`]])),
  );
}

const LENGTH_MS = { second: 1000, minute: 60_000, hour: 3_600_000, day: 86_400_000, week: 604_800_000 } as const;
const MOST_PERIODS = 120;

/** The shortest period of which a chart can still show the whole span. */
export function intervalFor(spanMs: number): Interval {
  const intervals = ['second', 'minute', 'hour', 'day', 'week'] as const;
  return intervals.find((interval) => spanMs <= MOST_PERIODS * LENGTH_MS[interval]) ?? 'month';
}

/** The part of a period that lies within `scope`. */
export function periodWithin(scope: Scope, start: string, interval: Interval): Pick<Scope, 'since' | 'until'> {
  const end = new Date(start);
  if (interval === 'month') end.setUTCMonth(end.getUTCMonth() + 1);
  else end.setTime(end.getTime() + LENGTH_MS[interval]);
  const { since, until } = scope;
  return {
    since: since !== undefined && Date.parse(since) > Date.parse(start) ? since : start,
    until: until !== undefined && Date.parse(until) < end.getTime() ? until : end.toISOString(),
  };
}
