import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { notFound, Refusal } from '#contracts';
import { ReplayStore } from './ports.js';

export class CancelReplay extends Command<void> {
  constructor(readonly id: string) {
    super();
  }
}

@CommandHandler(CancelReplay)
export class CancelReplayHandler implements ICommandHandler<CancelReplay> {
  constructor(private readonly store: ReplayStore) {}

  /** Whichever replica runs the job finds out when it next renews its lease. */
  async execute({ id }: CancelReplay): Promise<void> {
    await this.store.cancel(id);
    const job = await this.store.find(id);
    if (!job) throw notFound('replay', id);
    if (job.status !== 'cancelled') throw new Refusal('CONFLICT', `The replay has ${job.status} already.`);
  }
}
