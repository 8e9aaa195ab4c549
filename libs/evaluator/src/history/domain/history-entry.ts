import type { HistoryEntry, Principal, Resource } from '#contracts';
import { closedBecause, rulesOf, type Approval } from '../../approvals/domain/approval.js';
import { logEntryOf, type Decision } from '../../decisions/domain/decision.js';
import type { Rulebook } from '../../model/domain/rulebook.js';

/** As much of an approval as its history tells. None of it is a value of the record. */
export interface ApprovalTrail extends Omit<Approval, 'decision'> {
  readonly decisionId: string;
}

/** One thing that happened to a record, with nothing concealed yet. */
export type Occurrence =
  | { readonly kind: 'decision' | 'override'; readonly decision: Decision }
  | { readonly kind: 'vote'; readonly approval: ApprovalTrail; readonly number: number }
  | { readonly kind: 'closure'; readonly approval: ApprovalTrail };

export function historyEntryOf(occurrence: Occurrence, reader: Principal, book: Rulebook): Resource<HistoryEntry> {
  switch (occurrence.kind) {
    case 'decision':
      return { id: occurrence.decision.id, attributes: decisionEntry(occurrence.decision, reader, book) };
    case 'override':
      return { id: `${occurrence.decision.id}:override`, attributes: overrideEntry(occurrence.decision) };
    case 'vote':
      return {
        id: `${occurrence.approval.id}:${occurrence.number}`,
        attributes: voteEntry(occurrence.approval, occurrence.number),
      };
    case 'closure':
      return { id: occurrence.approval.id, attributes: closureEntry(occurrence.approval) };
  }
}

function originOf({ id, now, actor, approvalId }: Decision): Omit<HistoryEntry, 'kind' | 'rules' | 'comment'> {
  return { at: now, by: actor.id, byName: null, decisionId: id, approvalId: approvalId ?? null };
}

function decisionEntry(decision: Decision, reader: Principal, book: Rulebook): HistoryEntry {
  const shown = logEntryOf(decision, reader, book);
  const { action, checkpoint, outcome, allowed, semanticVersion, findings, changes, transition } = shown;
  return {
    ...{ kind: 'decision', ...originOf(decision), rules: [...new Set(findings.map(({ rule }) => rule))] },
    ...{ comment: null, action, checkpoint, outcome, allowed, semanticVersion, findings, changes, transition },
  };
}

function overrideEntry(decision: Decision): HistoryEntry {
  const { request, refusal, hits } = decision;
  const cleared = new Set(hits.filter(({ overridden }) => overridden).map(({ rule }) => rule));
  return {
    kind: 'override',
    ...originOf(decision),
    rules: refusal ? (request.override?.rules ?? []) : [...cleared],
    comment: request.override?.reason ?? null,
    refusal,
  };
}

function voteEntry({ id: approvalId, decisionId, votes }: ApprovalTrail, number: number): HistoryEntry {
  const cast = votes[number - 1];
  if (!cast) throw new Error(`The approval ${approvalId} has no vote ${number}.`);
  const { at, voter: by, voterName: byName = null, rules, comment, vote, steps } = cast;
  return { kind: 'vote', at, by, byName, rules, comment, decisionId, approvalId, vote, steps };
}

function closureEntry(approval: ApprovalTrail): HistoryEntry {
  const { id: approvalId, decisionId, withdrawal, overtakenBy = null, resolvedAt, expiresAt } = approval;
  const { by = null, byName = null, comment = null } = withdrawal ?? {};
  return {
    kind: withdrawal ? 'withdrawal' : 'expiry',
    ...{ at: resolvedAt ?? expiresAt, by, byName, rules: rulesOf(approval), comment, decisionId, approvalId },
    closedBecause: closedBecause(approval) ?? 'timed_out',
    overtakenBy,
  };
}
