import { Injectable } from '@nestjs/common';
import { mayHaveExpired } from '../domain/checkpoint.js';
import { digestOf, type Leaf } from '../domain/entry.js';
import { AuditKeys } from './audit-keys.js';
import { CheckpointStore, EntryStore } from './ports.js';
import { Sealer } from './sealer.js';

/** Keeps the log verifiable while retention removes from it. */
@Injectable()
export class AuditRetention {
  constructor(
    private readonly checkpoints: CheckpointStore,
    private readonly entries: EntryStore,
    private readonly sealer: Sealer,
    private readonly keys: AuditKeys,
  ) {}

  /** Nothing may be removed while the log of an earlier release is being sealed. */
  catchUp(): Promise<void> {
    return this.sealer.catchUp();
  }

  /** Signs that the entries from before a time may go. Call it before any of them does. */
  permit(before: Date): Promise<void> {
    return this.sealer.seal(async () => {
      const earlier = await this.terms();
      if (before <= earlier.before) return undefined;
      return { leaves: [], retention: { before: before.toISOString(), through: earlier.through } };
    });
  }

  /**
   * Removes some of the oldest checkpoints, and answers whether there were any. What they seal and outlives them, such
   * as a model version, is sealed again with the hash that it had, so an edit of it still shows.
   */
  async removeCheckpoints(cutOff: Date): Promise<boolean> {
    const first = await this.checkpoints.after();
    const kept = first.findIndex(
      ({ checkpoint }) => !this.keys.haveSigned(checkpoint) || new Date(checkpoint.time) >= cutOff,
    );
    const old = kept === -1 ? first : first.slice(0, kept);
    const [oldest, through] = [old[0]?.checkpoint.number, old.at(-1)?.checkpoint.number];
    if (oldest === undefined || through === undefined) return false;
    // The rest of a chain that is broken is evidence.
    if (
      old.some(
        ({ checkpoint, leaves }, index) =>
          checkpoint.number !== oldest + index || digestOf(leaves) !== checkpoint.digest,
      )
    )
      return false;

    const leaves = old.flatMap((seal) => seal.leaves);
    const existing = await this.entries.existing(leaves.map(({ id }) => id));
    let removed = false;
    await this.sealer.seal(async () => {
      const earlier = await this.terms();
      if (earlier.through + 1 !== oldest) return undefined;
      const retention = {
        before: new Date(Math.max(cutOff.getTime(), earlier.before.getTime())).toISOString(),
        through,
      };
      const isGone = ({ id }: Leaf): boolean => !existing.has(id) && mayHaveExpired(id, retention);
      await this.entries.forget(leaves.filter(isGone).map(({ id }) => id));
      await this.checkpoints.removeThrough(through);
      removed = true;
      return { leaves: leaves.filter((leaf) => !isGone(leaf)), retention };
    });
    return removed;
  }

  /** What retention has signed so far. */
  private async terms(): Promise<{ before: Date; through: number }> {
    const checkpoint = await this.checkpoints.lastOfRetention();
    const { before = 0, through = 0 } = (this.keys.haveSigned(checkpoint) ? checkpoint?.retention : undefined) ?? {};
    return { before: new Date(before), through };
  }
}
