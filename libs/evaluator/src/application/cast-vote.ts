import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { notFound, type ApprovalView, type Ballot, type Principal, type Resource } from '#contracts';
import { Clock, UnitOfWork } from '#skeleton/runtime';
import { viewOf } from '../domain/approval-view.js';
import { castVote, seatsOf } from '../domain/approval.js';
import { ApprovalDesk } from './approval-desk.js';
import { ApprovalStore, CurrentModel } from './ports.js';
import { asApprover } from './relationships/approvers.js';
import { RelationshipGraph } from './relationships/ports.js';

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
    private readonly store: ApprovalStore,
    private readonly desk: ApprovalDesk,
    private readonly current: CurrentModel,
    private readonly graph: RelationshipGraph,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
  ) {}

  async execute({ approvalId, voter, ballot }: CastVote): Promise<Resource<ApprovalView>> {
    const { book } = await this.current.read();
    return this.work.transaction(async () => {
      const approval = await this.store.lock(approvalId);
      if (!approval) throw notFound('approval', approvalId);
      const now = this.clock.now();
      const approver = await asApprover(this.graph, voter, seatsOf(approval), now);
      const voted = castVote(approval, approver, ballot, now);
      await this.desk.update(voted);
      return { id: voted.id, attributes: viewOf(voted, approver, book, now) };
    });
  }
}
