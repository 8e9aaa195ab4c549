import type { ReactNode } from 'react';
import type { DecisionOutcome } from '#contracts';
import type { Outcome } from '#language';
import { Badge, type Tone } from '../ui/badge.js';

interface OutcomeStyle {
  readonly tone: Tone;
  readonly title: string;
}

/** What happened to a change. */
export const OUTCOME_STYLES: Readonly<Record<DecisionOutcome, OutcomeStyle>> = {
  allow: { tone: 'allow', title: 'Allowed' },
  warn: { tone: 'warn', title: 'Warned' },
  require_approval: { tone: 'hold', title: 'Held for approval' },
  block: { tone: 'block', title: 'Blocked' },
};

/** What a rule does. */
const EFFECTS: Readonly<Record<Outcome, OutcomeStyle>> = {
  block: { tone: 'block', title: 'Blocks' },
  warn: { tone: 'warn', title: 'Warns' },
  require_approval: { tone: 'hold', title: 'Needs approval' },
  refresh: { tone: 'plain', title: 'Refreshes' },
  notify: { tone: 'plain', title: 'Notifies' },
  audit: { tone: 'plain', title: 'Audits' },
};

export function OutcomeBadge({ outcome }: { outcome: DecisionOutcome }): ReactNode {
  return <Badge tone={OUTCOME_STYLES[outcome].tone}>{OUTCOME_STYLES[outcome].title}</Badge>;
}

/** An `idle` one has no say: it is in shadow, switched off, overridden or approved. */
export function Effect({ outcome, idle }: { outcome: Outcome; idle?: boolean }): ReactNode {
  return <Badge tone={idle ? 'plain' : EFFECTS[outcome].tone}>{EFFECTS[outcome].title}</Badge>;
}
