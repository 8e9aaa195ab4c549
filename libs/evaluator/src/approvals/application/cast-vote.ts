import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { notFound, type ApprovalView, type Ballot, type Principal, type Resource } from '#contracts';
import { Clock, UnitOfWork } from '#skeleton/runtime';
import { Sealer } from '../../audit/application/sealer.js';
import { ModelSource } from '../../model/application/ports.js';
import { asApprover } from '../../relationships/application/approvers.js';
import { RelationshipGraph } from '../../relationships/application/ports.js';
import { grantsOf } from '../domain/approval.js';
import { VOTE, voteEntriesOf } from '../domain/vote-entry.js';
import { castVote } from '../domain/voting.js';
import { ApprovalViewer } from './approval-viewer.js';
import { ApprovalWriter } from './approval-writer.js';
import { OvertakingCheck } from './overtaking-check.js';
import { ApprovalStore } from './ports.js';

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
    private readonly approvals: ApprovalWriter,
    private readonly overtaking: OvertakingCheck,
    private readonly viewer: ApprovalViewer,
    private readonly sealer: Sealer,
    private readonly current: ModelSource,
    private readonly graph: RelationshipGraph,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
  ) {}

  async execute({ approvalId, voter, ballot }: CastVote): Promise<Resource<ApprovalView>> {
    const { book } = await this.current.read();
    return this.work.transaction(async () => {
      const stored = await this.store.lock(approvalId);
      if (!stored) throw notFound('approval', approvalId);
      const approval = await this.overtaking.upToDate(stored, book);
      const now = this.clock.now();
      const approver = await asApprover(this.graph, voter, grantsOf(approval), now);
      const voted = castVote(approval, approver, ballot, now);
      await this.approvals.update(voted);
      await this.sealer.record(VOTE, voteEntriesOf(voted.id, voted.decision.id, voted.votes).slice(-1));
      return this.viewer.show(voted, approver, book, now);
    });
  }
}
