import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { ApprovalView, Ballot, Principal, Resource } from '#contracts';
import { Sealer } from '../../audit/application/sealer.js';
import { VOTE, voteEntriesOf } from '../domain/audit-entries.js';
import { castVote } from '../domain/voting.js';
import { ApprovalActions } from './approval-actions.js';

export class CastVote extends Command<Resource<ApprovalView>> {
  constructor(
    readonly approvalId: string,
    readonly voter: Principal,
    readonly ballot: Ballot,
  ) {
    super();
  }
}

@CommandHandler(CastVote)
export class CastVoteHandler implements ICommandHandler<CastVote> {
  constructor(
    private readonly actions: ApprovalActions,
    private readonly sealer: Sealer,
  ) {}

  execute({ approvalId, voter, ballot }: CastVote): Promise<Resource<ApprovalView>> {
    return this.actions.perform(approvalId, voter, async (approval, approver, now) => {
      const voted = castVote(approval, approver, ballot, now);
      await this.sealer.record(VOTE, voteEntriesOf(voted).slice(-1));
      return voted;
    });
  }
}
