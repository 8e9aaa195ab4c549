import type { ReactNode } from 'react';
import type { ApprovalStatus } from '#contracts';
import { Badge, type Tone } from '../ui/badge.js';

const LOOKS: Readonly<Record<ApprovalStatus, readonly [string, Tone]>> = {
  pending: ['Pending', 'hold'],
  approved: ['Approved', 'allow'],
  used: ['Approved and used', 'allow'],
  rejected: ['Rejected', 'block'],
  expired: ['Expired', 'plain'],
};

export function Status({ status }: { status: ApprovalStatus }): ReactNode {
  const [title, tone] = LOOKS[status];
  return <Badge tone={tone}>{title}</Badge>;
}
