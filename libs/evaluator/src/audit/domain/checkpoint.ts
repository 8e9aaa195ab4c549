import type { AuditCheckpoint } from '#contracts';
import { digestOf, sha256Of, timeOf, type Leaf } from './entry.js';
import { signedText, type SigningKey } from './signing.js';

export type RetentionTerms = NonNullable<AuditCheckpoint['retention']>;

/** What the next checkpoint is to say. */
export interface CheckpointDraft {
  readonly leaves: readonly Leaf[];
  readonly backlog?: AuditCheckpoint['backlog'];
  readonly retention?: RetentionTerms;
}

/** A checkpoint, and the entries that it seals. */
export interface Seal {
  readonly checkpoint: AuditCheckpoint;
  readonly leaves: readonly Leaf[];
}

export function sealAfter(
  head: AuditCheckpoint | undefined,
  { leaves, ...notes }: CheckpointDraft,
  key: SigningKey,
  now: Date,
): Seal {
  const checkpoint = key.sign('checkpoint', {
    number: (head?.number ?? 0) + 1,
    time: now.toISOString(),
    size: (head?.size ?? 0) + leaves.length,
    digest: digestOf(leaves),
    previous: head ? hashOfCheckpoint(head) : null,
    ...notes,
  });
  return { checkpoint, leaves };
}

export function hashOfCheckpoint(checkpoint: AuditCheckpoint): string {
  return sha256Of(signedText('checkpoint', checkpoint));
}

/** It goes by the time in the entry's id, which the checkpoints hold, since the entry itself is gone by then. */
export function mayHaveExpired(id: string, retention: Pick<RetentionTerms, 'before'> | undefined): boolean {
  return retention !== undefined && timeOf(id) < Date.parse(retention.before);
}
