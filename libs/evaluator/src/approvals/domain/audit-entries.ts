// What the audit log seals of an approval. Each entry names the decision, so it cannot be moved to another change.
import type { Subject } from '../../audit/domain/entry.js';
import type { Approval } from './approval.js';

export const VOTE = 'vote';
export const WITHDRAWAL = 'withdrawal';

/** As much of an approval as its entries are made from. */
export interface SealedParts extends Pick<Approval, 'id' | 'votes' | 'withdrawal'> {
  readonly decision: { readonly id: string };
}

export function voteEntriesOf({ id, decision, votes }: SealedParts): Subject[] {
  return votes.map(({ voter, vote, at, ...details }, index) => ({
    ref: `${id}:${index + 1}`,
    at,
    content: { summary: { createdAt: at, decisionId: decision.id, voter, vote }, details: JSON.stringify(details) },
  }));
}

export function withdrawalEntriesOf({ id, decision, withdrawal }: SealedParts): Subject[] {
  if (!withdrawal) return [];
  const { by, at, ...details } = withdrawal;
  const content = { summary: { createdAt: at, decisionId: decision.id, by }, details: JSON.stringify(details) };
  return [{ ref: id, at, content }];
}
