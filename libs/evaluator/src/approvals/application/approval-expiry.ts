import { Injectable } from '@nestjs/common';
import { Clock, Logger, Routine, UnitOfWork } from '#skeleton/runtime';
import { expire } from '../domain/approval.js';
import { ApprovalWriter } from './approval-writer.js';
import { ApprovalStore } from './ports.js';

/** Announces expiries. Nothing waits for it: every read and use of an approval looks at the time itself. */
@Injectable()
export class ApprovalExpiry extends Routine {
  constructor(
    private readonly store: ApprovalStore,
    private readonly approvals: ApprovalWriter,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
    logger: Logger,
  ) {
    super({ name: 'evaluator.approval-expiry', everyMs: 2000, logger });
  }

  protected step(): Promise<boolean> {
    return this.work.transaction(async () => {
      const overdue = await this.store.lockOverdue(this.clock.now());
      for (const approval of overdue) await this.approvals.update(expire(approval));
      return overdue.length > 0;
    });
  }
}
