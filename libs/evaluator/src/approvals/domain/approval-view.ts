import { holds, type ApprovalView, type DataOf, type events, type Principal } from '#contracts';
import { concealObject, type Secret } from '#language';
import { hasAnyRole } from '../../decisions/domain/actor.js';
import { subjectOf } from '../../decisions/domain/announcements.js';
import { secretsIn } from '../../decisions/domain/decision.js';
import { changesOf, findingOf } from '../../decisions/domain/disclose.js';
import type { Rulebook } from '../../model/domain/rulebook.js';
import { isSecret, shownTrace } from '../../relationships/domain/trace.js';
import { asOf, closedBecause, grantsOf, hasAsked, isOpen, rolesOf, rulesOf, statusAt } from './approval.js';
import { withdrawalRefusal, type Approval, type Approver, type Requirement, type Vote } from './approval.js';
import { ignoredIn } from './binding.js';
import { approvalsOf, dueOf, pathOf, qualifiesFor, voteRefusal } from './voting.js';

/** An earlier approval, with the vote that ended it. */
export interface Rejection extends Pick<Approval, 'id' | 'askers'> {
  readonly rules: readonly string[];
  readonly vote: Vote;
}

export function seesEveryApproval(reader: Principal): boolean {
  return holds(reader, 'bylaw:auditor') || holds(reader, 'bylaw:service');
}

/** A path shows an approval only while it is open, so that a list never has to look up those of the past. */
export function maySee(reader: Approver, approval: Approval, now: Date): boolean {
  const tookPart = approval.askers.includes(reader.id) || approval.votes.some(({ voter }) => voter === reader.id);
  if (seesEveryApproval(reader) || tookPart || hasAnyRole(reader, rolesOf(approval))) return true;
  return isOpen(statusAt(approval, now)) && grantsOf(approval).some((grant) => pathOf(reader, grant));
}

function shownRequirement(
  { rule, step, roles, path, count }: Requirement,
  secrets: readonly Secret[],
): Omit<ApprovalView['requirements'][number], 'approvals' | 'due'> {
  if (!path) return { rule, step, roles, count };
  const { via, to } = path;
  return { rule, step, roles, path: isSecret(path, secrets) ? { via, to: null, masked: true } : { via, to }, count };
}

/** Anyone can open an approval about any record, which must not show them what was said of another's request. */
function shownRejection(
  rejection: Rejection,
  approval: Approval,
  reader: Approver,
): ApprovalView['earlierRejections'][number] {
  const { at, voter, voterName, comment } = rejection.vote;
  const isApprover = !hasAsked(approval, reader) && approval.requirements.some((one) => qualifiesFor(reader, one));
  const maySeeVote = seesEveryApproval(reader) || isApprover || [...rejection.askers, voter].includes(reader.id);
  return {
    approvalId: rejection.id,
    rules: rulesOf(approval).filter((rule) => rejection.rules.includes(rule)),
    at,
    ...(maySeeVote ? { voter, voterName, comment } : { voter: null, comment: null }),
  };
}

export function viewOf(
  stored: Approval,
  rejections: readonly Rejection[],
  reader: Approver,
  book: Rulebook,
  now: Date,
): ApprovalView {
  const approval = asOf(stored, now);
  const due = dueOf(approval);
  const { decision, status, expiresAt, resolvedAt, usedBy } = approval;
  const secrets = secretsIn(decision, reader, book);
  return {
    status,
    ...subjectOf(decision),
    requester: decision.actor.id,
    requirements: approval.requirements.map((requirement) => ({
      ...shownRequirement(requirement, secrets),
      approvals: approvalsOf(approval, requirement),
      due: due.includes(requirement),
    })),
    votes: approval.votes.map(({ rules: _rules, paths, ...vote }) => ({
      ...vote,
      ...(paths && { paths: paths.map((trace) => shownTrace(trace, secrets)) }),
    })),
    canVote: voteRefusal(approval, reader, now) === undefined,
    canWithdraw: withdrawalRefusal(approval, reader, now) === undefined,
    closedBecause: closedBecause(approval),
    overtakenBy: approval.overtakenBy ?? null,
    withdrawal: approval.withdrawal ?? null,
    earlierRejections: rejections.map((rejection) => shownRejection(rejection, approval, reader)),
    ignoredFields: ignoredIn(decision),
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
  const voters = [...new Set(votes.map(({ voter }) => voter))];
  return { ...request, status, closedBecause: closedBecause(approval) ?? undefined, voters, resolvedAt };
}
