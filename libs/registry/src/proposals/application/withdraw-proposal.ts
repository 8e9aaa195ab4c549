import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { Principal } from '#contracts';
import { Clock } from '#skeleton/runtime';
import { closed, whyNotWithdraw } from '../domain/proposal.js';
import { ProposalWriter } from './proposal-writer.js';

export class WithdrawProposal extends Command<void> {
  constructor(
    readonly id: string,
    readonly person: Principal,
  ) {
    super();
  }
}

@CommandHandler(WithdrawProposal)
export class WithdrawProposalHandler implements ICommandHandler<WithdrawProposal> {
  constructor(
    private readonly writer: ProposalWriter,
    private readonly clock: Clock,
  ) {}

  execute({ id, person }: WithdrawProposal): Promise<void> {
    return this.writer.advance(id, (proposal) => {
      const refusal = whyNotWithdraw(proposal, person);
      if (refusal) throw refusal;
      return closed(proposal, 'withdrawn', this.clock.now());
    });
  }
}
