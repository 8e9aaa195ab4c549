import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { isSamePerson } from '#language';
import { Clock, UnitOfWork } from '#skeleton/runtime';
import { withoutPerson } from '../domain/proposal.js';
import { ProposalStore } from './ports.js';

export class EraseFromProposals extends Command<void> {
  constructor(readonly person: string) {
    super();
  }
}

@CommandHandler(EraseFromProposals)
export class EraseFromProposalsHandler implements ICommandHandler<EraseFromProposals> {
  constructor(
    private readonly store: ProposalStore,
    private readonly unit: UnitOfWork,
    private readonly clock: Clock,
  ) {}

  async execute({ person }: EraseFromProposals): Promise<void> {
    for (const { id, people } of await this.store.people()) {
      if (!people.some((one) => isSamePerson(one, person))) continue;
      await this.unit.transaction(async () => {
        await this.store.update(withoutPerson(await this.store.hold(id), person, this.clock.now()));
      });
    }
  }
}
