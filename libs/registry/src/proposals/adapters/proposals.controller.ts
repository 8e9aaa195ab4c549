import { Controller, Inject } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { mapPage, routes } from '#contracts';
import { Serves, type Call, type Reply } from '#skeleton/http';
import { SETTINGS, type Settings } from '#skeleton/runtime';
import { proposalResource } from '../../adapters/resources.js';
import { CreateProposal } from '../application/create-proposal.js';
import { ListProposals, ReadProposal } from '../application/read-proposals.js';
import { ReviewProposal } from '../application/review-proposal.js';
import { WithdrawProposal } from '../application/withdraw-proposal.js';

const { getReviewPolicy, createProposal, listProposals, getProposal, reviewProposal, withdrawProposal } = routes;

@Controller()
export class ProposalsController {
  constructor(
    private readonly commands: CommandBus,
    private readonly queries: QueryBus,
    @Inject(SETTINGS) private readonly settings: Pick<Settings, 'BYLAW_REVIEWS'>,
  ) {}

  @Serves(getReviewPolicy)
  policy(): Reply<typeof getReviewPolicy> {
    const attributes = { requiredApprovals: this.settings.BYLAW_REVIEWS };
    return { id: 'current', attributes, links: { self: getReviewPolicy.path } };
  }

  @Serves(createProposal)
  async create({ principal, query, body }: Call<typeof createProposal>): Promise<Reply<typeof createProposal>> {
    const id = await this.commands.execute(new CreateProposal(body, principal, query));
    return this.get({ principal, params: { id } });
  }

  @Serves(listProposals)
  async list({ principal, query }: Call<typeof listProposals>): Promise<Reply<typeof listProposals>> {
    return mapPage(await this.queries.execute(new ListProposals(query, principal)), proposalResource);
  }

  @Serves(getProposal)
  async get({
    principal,
    params,
  }: Pick<Call<typeof getProposal>, 'principal' | 'params'>): Promise<Reply<typeof getProposal>> {
    return proposalResource(await this.queries.execute(new ReadProposal(params.id, principal)));
  }

  @Serves(reviewProposal)
  async review(call: Call<typeof reviewProposal>): Promise<Reply<typeof reviewProposal>> {
    await this.commands.execute(new ReviewProposal(call.params.id, call.principal, call.body));
    return this.get(call);
  }

  @Serves(withdrawProposal)
  async withdraw(call: Call<typeof withdrawProposal>): Promise<Reply<typeof withdrawProposal>> {
    await this.commands.execute(new WithdrawProposal(call.params.id, call.principal));
    return this.get(call);
  }
}
