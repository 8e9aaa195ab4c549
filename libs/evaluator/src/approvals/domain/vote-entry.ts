import type { Content } from '../../audit/domain/entry.js';
import type { Approval } from './approval.js';

export const VOTE = 'vote';

export interface VoteEntry {
  /** The approval's id, and the vote's number in it. */
  readonly ref: string;
  readonly at: string;
  readonly content: Content;
}

/** What the audit log seals of each vote. It names the decision, so a vote cannot be moved to another change. */
export function voteEntriesOf(approvalId: string, decisionId: string, votes: Approval['votes']): VoteEntry[] {
  return votes.map(({ voter, vote, at, ...details }, index) => ({
    ref: `${approvalId}:${index + 1}`,
    at,
    content: { summary: { createdAt: at, decisionId, voter, vote }, details: JSON.stringify(details) },
  }));
}
