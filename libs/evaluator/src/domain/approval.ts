import { Refusal, type ApprovalStatus, type ApprovalView, type Ballot, type Principal } from '#contracts';
import { hasAnyRole } from './actor.js';
import type { Decision } from './decision.js';

export interface Requirement {
  readonly rule: string;
  readonly roles: readonly string[];
  readonly count: number;
  /** The rule as it stood, and the outside facts that it read: what the approvers were asked about. */
  readonly basis: string;
}

export interface Vote {
  readonly voter: string;
  readonly vote: Ballot['vote'];
  readonly comment: string | null;
  readonly at: string;
  /** The rules for which the voter held a role. */
  readonly rules: readonly string[];
}

export interface Approval {
  readonly id: string;
  /** The hash of the exact change. */
  readonly change: string;
  /** As last stored. `statusAt` also knows about the time. */
  readonly status: ApprovalStatus;
  /** The decision that opened it. */
  readonly decision: Decision;
  /** The actor, and every client that has asked for this change. None of them may vote. */
  readonly askers: readonly string[];
  readonly requirements: readonly Requirement[];
  readonly votes: readonly Vote[];
  readonly expiresAt: string;
  readonly resolvedAt: string | null;
  readonly usedBy: string | null;
}

export function statusAt({ status, expiresAt }: Approval, now: Date): ApprovalStatus {
  const isOpen = status === 'pending' || status === 'approved';
  return isOpen && now.getTime() >= Date.parse(expiresAt) ? 'expired' : status;
}

export function expire(approval: Approval): Approval {
  return { ...approval, status: 'expired', resolvedAt: approval.expiresAt };
}

export function rolesOf({ requirements }: Approval): string[] {
  return [...new Set(requirements.flatMap(({ roles }) => roles))];
}

export function progressOf({ requirements, votes }: Approval): ApprovalView['requirements'] {
  return requirements.map(({ rule, roles, count }) => ({
    rule,
    roles,
    count,
    approvals: votes.filter(({ vote, rules }) => vote === 'approve' && rules.includes(rule)).length,
  }));
}

/** Why `voter` may not vote now, if they may not. */
export function voteRefusal(approval: Approval, voter: Principal, now: Date): Refusal | undefined {
  if (approval.askers.includes(voter.id)) {
    return new Refusal('FORBIDDEN', 'You asked for this change, so you cannot vote on it.');
  }
  const roles = rolesOf(approval);
  if (!hasAnyRole(voter, roles)) return new Refusal('FORBIDDEN', `Voting needs the role ${roles.join(' or ')}.`);
  if (approval.votes.some((vote) => vote.voter === voter.id)) {
    return new Refusal('CONFLICT', 'You have voted on this already.');
  }
  const status = statusAt(approval, now);
  return status === 'pending'
    ? undefined
    : new Refusal('CONFLICT', `The approval is ${status}, and takes no more votes.`);
}

/** One rejection ends it. It is approved once every rule has its count. */
export function castVote(approval: Approval, voter: Principal, { vote, comment }: Ballot, now: Date): Approval {
  const refusal = voteRefusal(approval, voter, now);
  if (refusal) throw refusal;
  const at = now.toISOString();
  const rules = approval.requirements.filter(({ roles }) => hasAnyRole(voter, roles)).map(({ rule }) => rule);
  const voted = {
    ...approval,
    votes: [...approval.votes, { voter: voter.id, vote, comment: comment ?? null, at, rules }],
  };
  if (vote === 'reject') return { ...voted, status: 'rejected', resolvedAt: at };
  const isMet = progressOf(voted).every(({ approvals, count }) => approvals >= count);
  return isMet ? { ...voted, status: 'approved', resolvedAt: at } : voted;
}
