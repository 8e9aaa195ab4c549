import { Controller } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { mapPage, routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { approvalResource } from '../../decisions/adapters/resources.js';
import { CastVote } from '../application/cast-vote.js';
import { ListApprovals, ReadApproval } from '../application/read-approvals.js';
import { WithdrawApproval } from '../application/withdraw-approval.js';

const { listApprovals, getApproval, castVote, withdrawApproval } = routes;

@Controller()
export class ApprovalsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
  ) {}

  @Serves(listApprovals)
  async list({ query, principal }: Call<typeof listApprovals>): Promise<Reply<typeof listApprovals>> {
    return mapPage(await this.queries.execute(new ListApprovals(query, principal)), approvalResource);
  }

  @Serves(getApproval)
  async get({ params, principal }: Call<typeof getApproval>): Promise<Reply<typeof getApproval>> {
    return approvalResource(await this.queries.execute(new ReadApproval(params.id, principal)));
  }

  @Serves(castVote)
  async vote({ params, principal, body }: Call<typeof castVote>): Promise<Reply<typeof castVote>> {
    return approvalResource(await this.commands.execute(new CastVote(params.id, principal, body)));
  }

  @Serves(withdrawApproval)
  async withdraw({ params, principal, body }: Call<typeof withdrawApproval>): Promise<Reply<typeof withdrawApproval>> {
    return approvalResource(
      await this.commands.execute(new WithdrawApproval(params.id, principal, body.comment ?? null)),
    );
  }
}
