import { Refusal, type ApprovalStatus, type ApprovalView, type Ballot } from '#contracts';
import type { ClosedBecause, OvertakenBy, Principal } from '#contracts';
import { isSamePerson } from '#language';
import type { Decision } from '../../decisions/domain/decision.js';
import type { ResolvedGrant } from '../../relationships/domain/asked.js';
import type { Trace } from '../../relationships/domain/trace.js';
import type { PathAnswer } from '../../relationships/domain/walk.js';

/** A person, and the paths that they were found to have just now. */
export interface Approver extends Principal {
  readonly paths?: readonly PathAnswer[];
}

/** What one rule asks for, or one step of it. */
export interface Requirement {
  readonly rule: string;
  /** From 1, and only where the rule has several. */
  readonly step?: number;
  readonly roles: readonly string[];
  readonly path?: ResolvedGrant;
  readonly count: number;
  /** The rule's terms for this change, and the outside facts that it read: what the approvers were asked about. */
  readonly basis: string;
  /** The rule as it was written, whatever the change. Approvals of the first release have none. */
  readonly definition?: string;
}

export interface Vote {
  readonly voter: string;
  readonly voterName?: string;
  readonly vote: Ballot['vote'];
  readonly comment: string | null;
  readonly at: string;
  /** The rules that it counts for. */
  readonly rules: readonly string[];
  readonly steps?: ApprovalView['votes'][number]['steps'];
  readonly paths?: readonly Trace[];
}

export type Withdrawal = NonNullable<ApprovalView['withdrawal']>;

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
  readonly withdrawal?: Withdrawal;
  readonly overtakenBy?: OvertakenBy;
}

/** Whether it can still be granted or used. */
export function isOpen(status: ApprovalStatus): boolean {
  return status === 'pending' || status === 'approved';
}

export function statusAt({ status, expiresAt }: Approval, now: Date): ApprovalStatus {
  return isOpen(status) && now.getTime() >= Date.parse(expiresAt) ? 'expired' : status;
}

export function expire(approval: Approval): Approval {
  return { ...approval, status: 'expired', resolvedAt: approval.expiresAt };
}

/** As it stands at `now`, whether or not its expiry has been stored. */
export function asOf(approval: Approval, now: Date): Approval {
  return statusAt(approval, now) === approval.status ? approval : expire(approval);
}

export function closedBecause({
  status,
  withdrawal,
  overtakenBy,
}: Pick<Approval, 'status' | 'withdrawal' | 'overtakenBy'>): ClosedBecause | null {
  if (status !== 'expired') return null;
  if (withdrawal) return 'withdrawn';
  if (!overtakenBy) return 'timed_out';
  return overtakenBy.rule === undefined ? 'superseded' : 'rule_changed';
}

/** To follow "The approval". */
export function describeStatus(approval: Approval): string {
  switch (closedBecause(approval)) {
    case 'withdrawn':
      return 'was withdrawn';
    case 'superseded':
      return 'was overtaken by a newer request about the same record';
    case 'rule_changed':
      return `was overtaken by a change to the rule ${approval.overtakenBy?.rule ?? ''}`;
    default:
      return `is ${approval.status}`;
  }
}

export function rolesOf({ requirements }: Approval): string[] {
  return [...new Set(requirements.flatMap(({ roles }) => roles))];
}

export function rulesOf({ requirements }: Pick<Approval, 'requirements'>): string[] {
  return [...new Set(requirements.map(({ rule }) => rule))];
}

export function grantsOf({ requirements }: Approval): ResolvedGrant[] {
  return requirements.flatMap(({ path }) => path ?? []);
}

export function hasAsked({ askers }: Pick<Approval, 'askers'>, { id }: Principal): boolean {
  return askers.some((asker) => isSamePerson(asker, id));
}

/** Why `person` may not withdraw it now, if they may not. */
export function withdrawalRefusal(approval: Approval, person: Principal, now: Date): Refusal | undefined {
  if (!hasAsked(approval, person)) {
    return new Refusal('FORBIDDEN', 'Only the requester, or a service that asked for them, can withdraw an approval.');
  }
  const current = asOf(approval, now);
  return isOpen(current.status)
    ? undefined
    : new Refusal('CONFLICT', `The approval ${describeStatus(current)}, so there is nothing to withdraw.`);
}

export function withdraw(approval: Approval, person: Principal, comment: string | null, now: Date): Approval {
  const refusal = withdrawalRefusal(approval, person, now);
  if (refusal) throw refusal;
  const withdrawal = { by: person.id, byName: person.name, comment, at: now.toISOString() };
  return { ...approval, status: 'expired', resolvedAt: withdrawal.at, withdrawal };
}
