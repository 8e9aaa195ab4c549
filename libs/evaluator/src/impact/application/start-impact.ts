import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import type { z } from 'zod';
import type { routes } from '#contracts';
import { Clock, UnitOfWork } from '#skeleton/runtime';
import { Replayer, ReplayStore } from '../../replay/application/ports.js';
import { ReplayRunner } from '../../replay/application/replay-runner.js';
import { pendingJob } from '../../replay/domain/job.js';

/** Starts the replay of a proposal, under the proposal's id. A second start does nothing. */
export class StartImpact extends Command<void> {
  constructor(readonly terms: z.output<typeof routes.startImpact.body>) {
    super();
  }
}

@CommandHandler(StartImpact)
export class StartImpactHandler implements ICommandHandler<StartImpact> {
  constructor(
    private readonly store: ReplayStore,
    private readonly replayer: Replayer,
    private readonly runner: ReplayRunner,
    private readonly work: UnitOfWork,
    private readonly clock: Clock,
  ) {}

  async execute({ terms: { id, semanticVersion, author, entities, programs, untouched } }: StartImpact): Promise<void> {
    const horizon = await this.replayer.horizon();
    // As its author, so that it is blind to what they may not see.
    const job = pendingJob(
      { id, semanticVersion, diagnostics: [], scope: {}, entities, horizon },
      author,
      this.clock.now(),
    );
    await this.work.transaction(async () => {
      await this.work.lock(`replay ${id}`);
      if (await this.store.find(id)) return;
      await this.store.add(job, { programs, untouched });
      this.work.afterCommit(() => this.runner.wake());
    });
  }
}
