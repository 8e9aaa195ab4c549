import { Injectable } from '@nestjs/common';
import { events, Refusal, type AuditCheckpoint } from '#contracts';
import { EventPublisher } from '#skeleton/events';
import { Clock, endsWithin, Health, Logger, Routine, UnitOfWork } from '#skeleton/runtime';
import { sealAfter, type CheckpointDraft } from '../domain/checkpoint.js';
import { timeOf, type Leaf, type Subject } from '../domain/entry.js';
import { AuditKeys } from './audit-keys.js';
import { CheckpointStore, EntryStore, SealQueue } from './ports.js';

export const SEAL_EVERY_MS = 500;
const LAST_ROUND_MS = 2000;
/** Below the timeouts of clients, so that they get the reason. */
const LONGEST_WAIT_MS = 8000;
const OVERDUE_MS = 60_000;

type Drafter = (head: AuditCheckpoint | undefined) => Promise<CheckpointDraft | undefined>;

/** Signs checkpoints over what has been committed. Replicas take turns at this, and never at a commit. */
@Injectable()
export class Sealer extends Routine {
  /** The newest that is known to have been signed. If the stored chain ends before it, its tail was cut. */
  private newest: AuditCheckpoint | undefined;
  private hasSealedBacklog = false;

  constructor(
    private readonly checkpoints: CheckpointStore,
    private readonly entries: EntryStore,
    private readonly queue: SealQueue,
    private readonly keys: AuditKeys,
    private readonly work: UnitOfWork,
    private readonly publisher: EventPublisher,
    private readonly clock: Clock,
    health: Health,
    logger: Logger,
  ) {
    super({ name: 'evaluator.audit', everyMs: SEAL_EVERY_MS, logger });
    health.watch('evaluator.audit', { vital: false, probe: () => this.requireNoneOverdue() });
  }

  /** Whether all that an earlier release stored is sealed. Nothing else is until then. */
  get isReady(): boolean {
    return this.hasSealedBacklog;
  }

  /** The next server may have another key, and could then not seal what this one has left. */
  override async onModuleDestroy(): Promise<void> {
    if (this.isReady) await endsWithin(LAST_ROUND_MS, this.task.runNow());
    await super.onModuleDestroy();
  }

  /** Has new subjects sealed, if the transaction under way commits. */
  async record(kind: string, subjects: readonly Subject[]): Promise<void> {
    await this.queue.add(await this.entries.add(kind, subjects));
  }

  /** Resolves once all that was committed before this call is sealed. */
  async catchUp(): Promise<void> {
    await endsWithin(LONGEST_WAIT_MS, this.task.runNow());
    if (!this.isReady) {
      const message = 'The log of the earlier release is still being sealed.';
      throw new Refusal('UNAVAILABLE', message, { retryAfter: 1, details: [{ code: 'SEALING', message }] });
    }
    await this.sealWaiting();
    // A checkpoint after a cut makes it a gap, which stays in the chain.
    await this.seal(async (head) =>
      (await this.checkpoints.head())?.number === head?.number ? undefined : { leaves: [] },
    );
  }

  /** Signs what `draft` answers, if anything. It runs while no other replica seals, and commits with the checkpoint. */
  seal(draft: Drafter): Promise<void> {
    return this.work.transaction(async () => {
      await this.work.lock('audit');
      const stored = await this.checkpoints.head();
      const head = (this.newest?.number ?? 0) > (stored?.number ?? 0) ? this.newest : stored;
      const drafted = await draft(head);
      if (!drafted) return;
      const seal = sealAfter(head, drafted, this.keys.current, this.clock.now());
      await this.checkpoints.add(seal);
      await this.publisher.publish(events.auditCheckpointSigned, { data: seal.checkpoint });
      this.work.afterCommit(() => this.remember(seal.checkpoint));
    });
  }

  /** The same for the entries that `write` adds or amends. Where there are none, nothing is signed. */
  sealEntries(write: () => Promise<readonly Leaf[]>): Promise<void> {
    return this.seal(async () => {
      const leaves = await write();
      return leaves.length > 0 ? { leaves } : undefined;
    });
  }

  protected async step(): Promise<boolean> {
    if (this.isReady) return this.sealWaiting();
    const published = await this.checkpoints.lastPublished();
    if (published && this.keys.haveSigned(published)) this.remember(published);
    await this.sealBacklog();
    return true;
  }

  /** Rows that were never queued are taken on trust only at the start of the chain. Later they count as inserted. */
  private sealBacklog(): Promise<void> {
    return this.seal(async (head) => {
      if (!head || head.backlog) return (await this.entries.backlogAfter(head?.backlog)) ?? { leaves: [] };
      this.hasSealedBacklog = true;
      return undefined;
    });
  }

  private async sealWaiting(): Promise<boolean> {
    if (!(await this.queue.hasWaiting())) return false;
    let hasMore = false;
    await this.sealEntries(async () => {
      const taken = await this.queue.take();
      ({ hasMore } = taken);
      return taken.leaves;
    });
    return hasMore;
  }

  private remember(checkpoint: AuditCheckpoint): void {
    if (checkpoint.number > (this.newest?.number ?? 0)) this.newest = checkpoint;
  }

  private async requireNoneOverdue(): Promise<string | undefined> {
    if (!this.isReady) return 'Sealing the log of the earlier release';
    const oldest = await this.queue.oldest();
    if (oldest === undefined || this.clock.now().getTime() - timeOf(oldest) < OVERDUE_MS) return undefined;
    throw new Error(`The entry ${oldest} has waited over a minute to be sealed. Was it written under another key?`);
  }
}
