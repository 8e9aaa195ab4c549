import type { Approval } from './approval.js';
import type { VoteEntry } from './vote-entry.js';

export const WITHDRAWAL = 'withdrawal';

/** What the audit log seals of an approval's withdrawal, if it has one. */
export function withdrawalEntriesOf(
  approvalId: string,
  decisionId: string,
  withdrawal: Approval['withdrawal'],
): VoteEntry[] {
  if (!withdrawal) return [];
  const { by, at, ...details } = withdrawal;
  const content = { summary: { createdAt: at, decisionId, by }, details: JSON.stringify(details) };
  return [{ ref: approvalId, at, content }];
}
