import { Injectable } from '@nestjs/common';
import { canonicalJson } from '#language';
import { Ids, sha256, UnitOfWork } from '#skeleton/runtime';
import type { Job, NewJob, Order } from '../domain/job.js';
import { JobRunner } from './job-runner.js';
import { JobStore, SeriesStore, TemplateStore } from './ports.js';
import { requireTemplate } from './read-templates.js';

/** Where jobs are handed in. */
@Injectable()
export class JobDesk {
  constructor(
    private readonly jobs: JobStore,
    private readonly series: SeriesStore,
    private readonly templates: TemplateStore,
    private readonly runner: JobRunner,
    private readonly work: UnitOfWork,
    private readonly ids: Ids,
  ) {}

  /** For a job that someone asked for. From now on its document is kept up to date. */
  async order(order: Order, replaces: string | null = null): Promise<Job> {
    const { name, builtIn } = await requireTemplate(this.templates, order.templateId);
    const series = sha256(canonicalJson({ ...order, templateId: [name, builtIn] }));
    await this.series.follow(series, order);
    return this.enqueue({ ...order, series, replaces, reason: replaces === null ? 'request' : 'refresh' });
  }

  enqueue(job: Omit<NewJob, 'jobId'>): Promise<Job> {
    this.work.afterCommit(() => this.runner.wake());
    return this.jobs.add({ ...job, jobId: this.ids.next() });
  }
}
