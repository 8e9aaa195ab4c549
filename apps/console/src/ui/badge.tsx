import type { ReactNode } from 'react';

/** Each has one meaning everywhere: in badges, notices and charts. */
export type Tone = 'allow' | 'warn' | 'hold' | 'block' | 'accent' | 'plain';

export function Badge({ tone = 'plain', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return <span className={`badge tone-${tone}`}>{children}</span>;
}
