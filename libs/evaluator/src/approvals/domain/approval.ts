import { Refusal, type ApprovalStatus, type Ballot, type Principal } from '#contracts';
import { isSamePerson } from '#language';
import { describeWays, hasAnyRole } from '../../decisions/domain/actor.js';
import type { Decision } from '../../decisions/domain/decision.js';
import { factsOf } from '../../decisions/domain/request.js';
import { pathTo, type ResolvedGrant } from '../../relationships/domain/asked.js';
import { tracesOf, type Trace } from '../../relationships/domain/trace.js';
import type { PathAnswer } from '../../relationships/domain/walk.js';

/** A person, and the paths that they were found to have just now. */
export interface Approver extends Principal {
  readonly paths?: readonly PathAnswer[];
}

export interface Requirement {
  readonly rule: string;
  readonly roles: readonly string[];
  readonly path?: ResolvedGrant;
  readonly count: number;
  /** The rule as it stood, and the outside facts that it read: what the approvers were asked about. */
  readonly basis: string;
}

export interface Vote {
  readonly voter: string;
  readonly vote: Ballot['vote'];
  readonly comment: string | null;
  readonly at: string;
  /** The rules for which the voter held a role or a path. */
  readonly rules: readonly string[];
  readonly paths?: readonly Trace[];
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

export function grantsOf({ requirements }: Approval): ResolvedGrant[] {
  return requirements.flatMap(({ path }) => path ?? []);
}

export function pathOf({ id, paths = [] }: Approver, grant: ResolvedGrant | undefined): PathAnswer | undefined {
  const wanted = grant && pathTo(grant, id);
  return paths.find(
    ({ from, via, to, found }) => found && from === wanted?.from && via === wanted.via && to === wanted.to,
  );
}

function countsFor(voter: Approver, { roles, path }: Requirement): boolean {
  return hasAnyRole(voter, roles) || pathOf(voter, path) !== undefined;
}

export function approvalsOf({ votes }: Approval, { rule }: Requirement): number {
  return votes.filter(({ vote, rules }) => vote === 'approve' && rules.includes(rule)).length;
}

/** Why `voter` may not vote now, if they may not. */
export function voteRefusal(approval: Approval, voter: Approver, now: Date): Refusal | undefined {
  if (approval.askers.some((asker) => isSamePerson(asker, voter.id))) {
    return new Refusal('FORBIDDEN', 'You asked for this change, so you cannot vote on it.');
  }
  if (!approval.requirements.some((requirement) => countsFor(voter, requirement))) {
    return new Refusal('FORBIDDEN', `Voting needs ${describeWays(approval.requirements)}.`);
  }
  if (approval.votes.some((vote) => isSamePerson(vote.voter, voter.id))) {
    return new Refusal('CONFLICT', 'You have voted on this already.');
  }
  const status = statusAt(approval, now);
  return status === 'pending'
    ? undefined
    : new Refusal('CONFLICT', `The approval is ${status}, and takes no more votes.`);
}

/** One rejection ends it. It is approved once every rule has its count. */
export function castVote(approval: Approval, voter: Approver, { vote, comment }: Ballot, now: Date): Approval {
  const refusal = voteRefusal(approval, voter, now);
  if (refusal) throw refusal;
  const at = now.toISOString();
  const rules = approval.requirements.filter((requirement) => countsFor(voter, requirement)).map(({ rule }) => rule);
  const held = new Set(grantsOf(approval).flatMap((grant) => pathOf(voter, grant) ?? []));
  const paths = held.size > 0 ? tracesOf([...held], factsOf(approval.decision)) : undefined;
  const voted = {
    ...approval,
    votes: [...approval.votes, { voter: voter.id, vote, comment: comment ?? null, at, rules, paths }],
  };
  if (vote === 'reject') return { ...voted, status: 'rejected', resolvedAt: at };
  const isMet = voted.requirements.every((requirement) => approvalsOf(voted, requirement) >= requirement.count);
  return isMet ? { ...voted, status: 'approved', resolvedAt: at } : voted;
}
