import { holds, type ApprovalView, type DataOf, type events, type Principal } from '#contracts';
import { hasAnyRole } from './actor.js';
import { subjectOf } from './announcements.js';
import { expire, progressOf, rolesOf, statusAt, voteRefusal, type Approval } from './approval.js';
import { concealObject } from './conceal.js';
import { secretsIn } from './decision.js';
import { changesOf, findingOf } from './disclose.js';
import type { Rulebook } from './rulebook.js';

export function seesEveryApproval(reader: Principal): boolean {
  return holds(reader, 'bylaw:auditor') || holds(reader, 'bylaw:service');
}

export function maySee(reader: Principal, approval: Approval): boolean {
  return seesEveryApproval(reader) || approval.askers.includes(reader.id) || hasAnyRole(reader, rolesOf(approval));
}

export function viewOf(stored: Approval, reader: Principal, book: Rulebook, now: Date): ApprovalView {
  const approval = statusAt(stored, now) === 'expired' ? expire(stored) : stored;
  const { decision, status, expiresAt, resolvedAt, usedBy } = approval;
  const secrets = secretsIn(decision, reader, book);
  return {
    status,
    ...subjectOf(decision),
    requester: decision.actor.id,
    requirements: progressOf(approval),
    votes: approval.votes.map(({ voter, vote, comment, at }) => ({ voter, vote, comment, at })),
    canVote: voteRefusal(approval, reader, now) === undefined,
    findings: decision.hits.map((hit) => findingOf(hit, secrets)),
    record: concealObject(decision.request.record, 'record', secrets),
    changes: changesOf(decision, book.findEntity(decision.request.entity), secrets),
    semanticVersion: decision.semanticVersion,
    decisionId: decision.id,
    usedBy,
    createdAt: decision.now,
    expiresAt,
    resolvedAt,
  };
}

export function requestedEventOf(approval: Approval): DataOf<typeof events.approvalRequested> {
  const { decision } = approval;
  return {
    approvalId: approval.id,
    ...subjectOf(decision),
    requester: decision.actor.id,
    requirements: approval.requirements.map(({ rule, roles, count }) => ({ rule, roles, count })),
    semanticVersion: decision.semanticVersion,
    decisionId: decision.id,
    createdAt: decision.now,
    expiresAt: approval.expiresAt,
  };
}

/** Nothing, for an approval that is pending or used. */
export function resolvedEventOf(approval: Approval): DataOf<typeof events.approvalResolved> | undefined {
  const { status, resolvedAt, votes } = approval;
  if (status === 'pending' || status === 'used' || resolvedAt === null) return undefined;
  const { decisionId: _opener, ...request } = requestedEventOf(approval);
  return { ...request, status, voters: votes.map(({ voter }) => voter), resolvedAt };
}
