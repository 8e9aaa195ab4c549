import type { OnApplicationBootstrap, OnModuleDestroy } from '@nestjs/common';
import { BackgroundTask, type BackgroundTaskOptions } from './background-task.js';

/** Background work that is done a step at a time, for as long as the service runs. */
export abstract class Routine implements OnApplicationBootstrap, OnModuleDestroy {
  protected readonly task: BackgroundTask;

  constructor(options: Omit<BackgroundTaskOptions, 'run'>) {
    const run = async (stopping: AbortSignal): Promise<void> => {
      while (!stopping.aborted && (await this.step(stopping)));
    };
    this.task = new BackgroundTask({ ...options, run });
  }

  onApplicationBootstrap(): Promise<void> | void {
    this.task.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.task.stop();
  }

  /** Answers whether there may be more to do. */
  protected abstract step(stopping: AbortSignal): Promise<boolean>;
}
