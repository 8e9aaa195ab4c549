import { Command, CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Refusal } from '#contracts';
import { UnitOfWork } from '#skeleton/runtime';
import { isAutomatic } from '../domain/job.js';
import { requireJob } from './get-job-status.js';
import { JobStore, SeriesStore } from './ports.js';

/** The replica that runs the job, if one does, stops when it next renews its lease. */
export class CancelJob extends Command<void> {
  constructor(readonly id: string) {
    super();
  }
}

@CommandHandler(CancelJob)
export class CancelJobHandler implements ICommandHandler<CancelJob> {
  constructor(
    private readonly jobs: JobStore,
    private readonly series: SeriesStore,
    private readonly work: UnitOfWork,
  ) {}

  execute({ id }: CancelJob): Promise<void> {
    return this.work.transaction(async () => {
      const job = await requireJob(this.jobs, id);
      await this.series.lock(job.series);
      // Without the pause, an automatic job would be back within a second.
      if ((await this.jobs.cancel(id)) && isAutomatic(job)) await this.series.backOff(job.series);
      const { status } = await requireJob(this.jobs, id);
      if (status !== 'cancelled') throw new Refusal('CONFLICT', `The job has already ${status}.`);
    });
  }
}
