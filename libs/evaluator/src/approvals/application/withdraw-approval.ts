import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { ApprovalView, Principal, Resource } from '#contracts';
import { Sealer } from '../../audit/application/sealer.js';
import { withdraw } from '../domain/approval.js';
import { WITHDRAWAL, withdrawalEntriesOf } from '../domain/audit-entries.js';
import { ApprovalActions } from './approval-actions.js';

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
    private readonly actions: ApprovalActions,
    private readonly sealer: Sealer,
  ) {}

  execute({ approvalId, requester, comment }: WithdrawApproval): Promise<Resource<ApprovalView>> {
    return this.actions.perform(approvalId, requester, async (approval, person, now) => {
      const closed = withdraw(approval, person, comment, now);
      await this.sealer.record(WITHDRAWAL, withdrawalEntriesOf(closed));
      return closed;
    });
  }
}
