import type { ReactNode } from 'react';
import type { ApprovalStatus, ApprovalView, ClosedBecause } from '#contracts';
import { Badge, type Tone } from '../ui/badge.js';

const LOOKS: Readonly<Record<ApprovalStatus, readonly [string, Tone]>> = {
  pending: ['Pending', 'hold'],
  approved: ['Approved', 'allow'],
  used: ['Approved and used', 'allow'],
  rejected: ['Rejected', 'block'],
  expired: ['Expired', 'plain'],
};

/** The API calls all of these `expired`. */
export const CLOSINGS: Readonly<Record<ClosedBecause, { title: string; sentence: string }>> = {
  timed_out: { title: 'Expired', sentence: 'The request ran out of time.' },
  withdrawn: { title: 'Withdrawn', sentence: 'The request was withdrawn.' },
  superseded: { title: 'Replaced', sentence: 'A newer request about the same record took the place of this one.' },
  rule_changed: { title: 'Rule changed', sentence: 'Its rule was changed, so the request no longer counts.' },
};

export function Status({ approval: { status, closedBecause } }: { approval: ApprovalView }): ReactNode {
  const [title, tone] = LOOKS[status];
  return <Badge tone={tone}>{closedBecause ? CLOSINGS[closedBecause].title : title}</Badge>;
}
