import type { ReactNode } from 'react';
import type { ProposalStatus, ProposalSummary } from '#contracts';
import { listed } from '#language/constants';
import { Badge, type Tone } from '../ui/badge.js';

const LOOKS: Readonly<Record<ProposalStatus, readonly [string, Tone]>> = {
  checking: ['Being checked', 'accent'],
  open: ['In review', 'hold'],
  published: ['Published', 'allow'],
  rejected: ['Rejected', 'block'],
  withdrawn: ['Withdrawn', 'plain'],
};

export function Status({ proposal: { status, closedBecause } }: { proposal: ProposalSummary }): ReactNode {
  const [title, tone] = LOOKS[status];
  return <Badge tone={tone}>{closedBecause === 'tests_failed' ? 'Stopped by a test' : title}</Badge>;
}

export function titleOf({ restores, changedConcepts, changedPolicies, changedTests }: ProposalSummary): string {
  if (restores !== null) return `Go back to version ${restores}`;
  const names = changedConcepts.length > 0 ? changedConcepts : changedPolicies;
  if (names.length === 0 && changedTests.length > 0) return 'Change the tests';
  return `Change ${listed(names.length > 3 ? [...names.slice(0, 2), `${names.length - 2} more`] : names)}`;
}
