import { Injectable } from '@nestjs/common';
import { canonicalJson } from '#language';
import { Ids, sha256, UnitOfWork } from '#skeleton/runtime';
import type { Job, NewJob, DocumentRequest } from '../domain/job.js';
import { JobRunner } from './job-runner.js';
import { JobStore, SeriesStore, TemplateStore } from './ports.js';
import { requireTemplate } from './read-templates.js';

/** Adds jobs, and wakes the runner once they are committed. */
@Injectable()
export class JobQueue {
  constructor(
    private readonly jobs: JobStore,
    private readonly series: SeriesStore,
    private readonly templates: TemplateStore,
    private readonly runner: JobRunner,
    private readonly work: UnitOfWork,
    private readonly ids: Ids,
  ) {}

  /** For a job that someone asked for. From now on its document is kept up to date. */
  async submit(request: DocumentRequest, replaces: string | null = null): Promise<Job> {
    const { name, builtIn } = await requireTemplate(this.templates, request.templateId);
    const series = sha256(canonicalJson({ ...request, templateId: [name, builtIn] }));
    await this.series.follow(series, request);
    return this.enqueue({ ...request, series, replaces, reason: replaces === null ? 'request' : 'refresh' });
  }

  enqueue(job: Omit<NewJob, 'jobId'>): Promise<Job> {
    this.work.afterCommit(() => this.runner.wake());
    return this.jobs.add({ ...job, jobId: this.ids.next() });
  }
}
