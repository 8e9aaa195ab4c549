import { InvalidArgumentError } from 'commander';
import type { ReplaySummary } from '#contracts';

export interface Limit {
  readonly value: number;
  /** Whether it is a percentage of the decisions replayed. */
  readonly isShare: boolean;
}

export type Limits = Readonly<Partial<Record<'maxBlocked' | 'maxAllowed' | 'maxChanged' | 'maxUndecidable', Limit>>>;

export function parseLimit(text: string): Limit {
  if (/^(\d+|\d+(\.\d+)?%)$/.test(text)) return { value: parseFloat(text), isShare: text.endsWith('%') };
  throw new InvalidArgumentError('Give a count such as 0, or a share such as 1.5%.');
}

/** A sentence for each limit that is passed. A gate must not open merely because nothing could be decided. */
export function breachesOf(replay: ReplaySummary, limits: Limits): string[] {
  const { maxBlocked, maxAllowed, maxChanged } = limits;
  const isGate = (maxBlocked ?? maxAllowed ?? maxChanged) !== undefined;
  const { maxUndecidable = isGate ? { value: 0, isShare: false } : undefined } = limits;
  const checks = [
    [replay.newlyBlocked, 'newly blocked', '--max-blocked', maxBlocked],
    [replay.newlyAllowed, 'newly allowed', '--max-allowed', maxAllowed],
    [replay.changed, 'changed', '--max-changed', maxChanged],
    [replay.undecidable, 'undecidable', '--max-undecidable', maxUndecidable],
  ] as const;
  return checks.flatMap(([count, what, flag, limit]) => {
    if (!limit) return [];
    const isOver = limit.isShare ? count * 100 > limit.value * replay.replayed : count > limit.value;
    return isOver ? [`${count} ${what} is more than ${flag} ${limit.value}${limit.isShare ? '%' : ''}.`] : [];
  });
}
