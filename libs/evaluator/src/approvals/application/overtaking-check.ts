import { Injectable } from '@nestjs/common';
import { Clock, Logger, Routine, UnitOfWork } from '#skeleton/runtime';
import { DecisionLog } from '../../log/application/ports.js';
import { ModelSource } from '../../model/application/ports.js';
import type { Rulebook } from '../../model/domain/rulebook.js';
import { asOf, isOpen, type Approval } from '../domain/approval.js';
import { afterSave, underModel } from '../domain/overtaking.js';
import { ApprovalWriter } from './approval-writer.js';
import { ApprovalStore, type ApprovalScope } from './ports.js';

/**
 * Closes the approvals that a new model or an allowed save has overtaken. It finds saves in the log, so that a decision
 * which needs no approval pays nothing. Nothing waits for its rounds: whatever shows an approval catches up first.
 */
@Injectable()
export class OvertakingCheck extends Routine {
  constructor(
    private readonly store: ApprovalStore,
    private readonly approvals: ApprovalWriter,
    private readonly log: DecisionLog,
    private readonly current: ModelSource,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
    logger: Logger,
  ) {
    super({ name: 'evaluator.approval-overtaking', everyMs: 5000, logger });
  }

  /** Answers the model that the approvals now agree with. */
  async catchUp(scope: ApprovalScope = {}): Promise<Rulebook> {
    const { book } = await this.current.read();
    while (await this.checkSome(book, scope));
    return book;
  }

  /** The approval as it stands, for a caller that holds its lock. Nothing is stored. */
  async upToDate(approval: Approval, book: Rulebook): Promise<Approval> {
    return this.compare(approval, book, await this.store.uncheckedSaves(approval.id));
  }

  protected async step(): Promise<boolean> {
    // Health reports a missing model, and there is nothing to compare with until it comes.
    const model = await this.current.read().catch(() => undefined);
    return model !== undefined && this.checkSome(model.book, {});
  }

  private async checkSome(book: Rulebook, scope: ApprovalScope): Promise<boolean> {
    const ids = await this.store.unchecked(book.semanticVersion, scope);
    if (ids.length === 0) return false;
    return this.work.transaction(async () => {
      // A reader waits here for a round that is under way, and so does not show what that round is closing.
      await this.work.lock('approval overtaking');
      let hasChecked = false;
      for (const id of await this.store.unchecked(book.semanticVersion, scope)) {
        const stored = await this.store.lockIfFree(id);
        if (!stored) continue;
        const saves = await this.store.uncheckedSaves(id);
        const approval = await this.compare(stored, book, saves);
        if (isOpen(approval.status)) await this.store.markChecked(id, book.semanticVersion, saves.length);
        else await this.approvals.update(approval);
        hasChecked = true;
      }
      // Those that a vote or a decision holds are not waited for.
      return hasChecked || (await this.store.unchecked(book.semanticVersion, scope)).join() !== ids.join();
    });
  }

  private async compare(stored: Approval, book: Rulebook, saveIds: readonly string[]): Promise<Approval> {
    const entity = book.findEntity(stored.decision.request.entity);
    const now = this.clock.now();
    let approval = asOf(stored, now);
    for (const id of saveIds) {
      const save = approval.status === 'pending' ? await this.log.find(id) : undefined;
      if (save && entity) approval = afterSave(approval, save, entity);
    }
    return underModel(approval, entity, book.semanticVersion, now);
  }
}
