import { holds, type ApprovalView, type DataOf, type events, type Principal } from '#contracts';
import { hasAnyRole } from '../../decisions/domain/actor.js';
import { subjectOf } from '../../decisions/domain/announcements.js';
import { concealObject, type Secret } from '../../decisions/domain/conceal.js';
import { secretsIn } from '../../decisions/domain/decision.js';
import { changesOf, findingOf } from '../../decisions/domain/disclose.js';
import type { Rulebook } from '../../model/domain/rulebook.js';
import { isSecret, shownTrace } from '../../relationships/domain/trace.js';
import { approvalsOf, expire, pathOf, rolesOf, grantsOf, statusAt, voteRefusal } from './approval.js';
import type { Approval, Approver, Requirement } from './approval.js';

export function seesEveryApproval(reader: Principal): boolean {
  return holds(reader, 'bylaw:auditor') || holds(reader, 'bylaw:service');
}

/** A path shows an approval only while it is open, so that a list never has to look up those of the past. */
export function maySee(reader: Approver, approval: Approval, now: Date): boolean {
  const tookPart = approval.askers.includes(reader.id) || approval.votes.some(({ voter }) => voter === reader.id);
  if (seesEveryApproval(reader) || tookPart || hasAnyRole(reader, rolesOf(approval))) return true;
  const isOpen = ['pending', 'approved'].includes(statusAt(approval, now));
  return isOpen && grantsOf(approval).some((grant) => pathOf(reader, grant));
}

function shownRequirement(
  { rule, roles, path, count }: Requirement,
  secrets: readonly Secret[],
): Omit<ApprovalView['requirements'][number], 'approvals'> {
  if (!path) return { rule, roles, count };
  const { via, to } = path;
  return { rule, roles, path: isSecret(path, secrets) ? { via, to: null, masked: true } : { via, to }, count };
}

export function viewOf(stored: Approval, reader: Approver, book: Rulebook, now: Date): ApprovalView {
  const approval = statusAt(stored, now) === 'expired' ? expire(stored) : stored;
  const { decision, status, expiresAt, resolvedAt, usedBy } = approval;
  const secrets = secretsIn(decision, reader, book);
  return {
    status,
    ...subjectOf(decision),
    requester: decision.actor.id,
    requirements: approval.requirements.map((requirement) => ({
      ...shownRequirement(requirement, secrets),
      approvals: approvalsOf(approval, requirement),
    })),
    votes: approval.votes.map(({ rules: _rules, paths, ...vote }) => ({
      ...vote,
      ...(paths && { paths: paths.map((trace) => shownTrace(trace, secrets)) }),
    })),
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
    requirements: approval.requirements.map((requirement) => shownRequirement(requirement, decision.restrictions)),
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
