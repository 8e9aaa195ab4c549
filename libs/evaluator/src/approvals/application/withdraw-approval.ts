import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { notFound, type ApprovalView, type Principal, type Resource } from '#contracts';
import { Clock, UnitOfWork } from '#skeleton/runtime';
import { Sealer } from '../../audit/application/sealer.js';
import { ModelSource } from '../../model/application/ports.js';
import { withdraw } from '../domain/approval.js';
import { WITHDRAWAL, withdrawalEntriesOf } from '../domain/withdrawal-entry.js';
import { ApprovalViewer } from './approval-viewer.js';
import { ApprovalWriter } from './approval-writer.js';
import { OvertakingCheck } from './overtaking-check.js';
import { ApprovalStore } from './ports.js';

export class WithdrawApproval extends Command<Resource<ApprovalView>> {
  constructor(
    readonly approvalId: string,
    readonly requester: Principal,
    readonly comment: string | null,
  ) {
    super();
  }
}

@CommandHandler(WithdrawApproval)
export class WithdrawApprovalHandler implements ICommandHandler<WithdrawApproval> {
  constructor(
    private readonly store: ApprovalStore,
    private readonly approvals: ApprovalWriter,
    private readonly overtaking: OvertakingCheck,
    private readonly viewer: ApprovalViewer,
    private readonly sealer: Sealer,
    private readonly current: ModelSource,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
  ) {}

  async execute({ approvalId, requester, comment }: WithdrawApproval): Promise<Resource<ApprovalView>> {
    const { book } = await this.current.read();
    return this.work.transaction(async () => {
      const stored = await this.store.lock(approvalId);
      if (!stored) throw notFound('approval', approvalId);
      const approval = await this.overtaking.upToDate(stored, book);
      const now = this.clock.now();
      const withdrawn = withdraw(approval, requester, comment, now);
      await this.approvals.update(withdrawn);
      const entries = withdrawalEntriesOf(withdrawn.id, withdrawn.decision.id, withdrawn.withdrawal);
      await this.sealer.record(WITHDRAWAL, entries);
      return this.viewer.show(withdrawn, requester, book, now);
    });
  }
}
