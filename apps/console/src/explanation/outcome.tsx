import type { ReactNode } from 'react';
import type { DecisionOutcome } from '#contracts';
import type { Outcome } from '#language';
import { Badge, type Tone } from '../ui/badge.js';

interface Look {
  readonly tone: Tone;
  readonly title: string;
}

/** What happened to a change. */
export const VERDICTS: Readonly<Record<DecisionOutcome, Look>> = {
  allow: { tone: 'allow', title: 'Allowed' },
  warn: { tone: 'warn', title: 'Warned' },
  require_approval: { tone: 'hold', title: 'Held for approval' },
  block: { tone: 'block', title: 'Blocked' },
};

/** What a rule does. */
const EFFECTS: Readonly<Record<Outcome, Look>> = {
  block: { tone: 'block', title: 'Blocks' },
  warn: { tone: 'warn', title: 'Warns' },
  require_approval: { tone: 'hold', title: 'Needs approval' },
  refresh: { tone: 'plain', title: 'Refreshes' },
  notify: { tone: 'plain', title: 'Notifies' },
  audit: { tone: 'plain', title: 'Audits' },
};

export function Verdict({ outcome }: { outcome: DecisionOutcome }): ReactNode {
  return <Badge tone={VERDICTS[outcome].tone}>{VERDICTS[outcome].title}</Badge>;
}

/** An `idle` one has no say: it is in shadow, switched off, overridden or approved. */
export function Effect({ outcome, idle }: { outcome: Outcome; idle?: boolean }): ReactNode {
  return <Badge tone={idle ? 'plain' : EFFECTS[outcome].tone}>{EFFECTS[outcome].title}</Badge>;
}
