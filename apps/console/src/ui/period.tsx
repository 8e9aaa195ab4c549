import type { ReactNode } from 'react';
import { Choice } from './field.js';

const HOURS = new Map([
  ['hour', 1],
  ['24 hours', 24],
  ['7 days', 7 * 24],
  ['30 days', 30 * 24],
  ['90 days', 90 * 24],
]);

export function startOf(period: string | null | undefined, now: number): string | undefined {
  const hours = HOURS.get(period ?? '');
  return hours === undefined ? undefined : new Date(now - hours * 3_600_000).toISOString();
}

export function PeriodChoice(props: { value?: string | null; onChange: (period?: string) => void }): ReactNode {
  return (
    <Choice
      label="Period"
      none="All time"
      value={props.value}
      options={[...HOURS.keys()]}
      nameOf={(period) => `Last ${period}`}
      onChange={props.onChange}
    />
  );
}
