import { Query, QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { notFound, type Page, type QueryOf, type routes } from '#contracts';
import type { Job } from '../domain/job.js';
import { JobStore } from './ports.js';

export async function requireJob(jobs: JobStore, id: string): Promise<Job> {
  const job = await jobs.find(id);
  if (!job) throw notFound('documentation job', id);
  return job;
}

/** QRY-DOC-002. */
export class GetJobStatus extends Query<Job> {
  constructor(readonly id: string) {
    super();
  }
}

@QueryHandler(GetJobStatus)
export class GetJobStatusHandler implements IQueryHandler<GetJobStatus> {
  constructor(private readonly jobs: JobStore) {}

  execute({ id }: GetJobStatus): Promise<Job> {
    return requireJob(this.jobs, id);
  }
}

export class ListJobs extends Query<Page<Job>> {
  constructor(readonly query: QueryOf<typeof routes.listDocumentationJobs>) {
    super();
  }
}

@QueryHandler(ListJobs)
export class ListJobsHandler implements IQueryHandler<ListJobs> {
  constructor(private readonly jobs: JobStore) {}

  execute({ query }: ListJobs): Promise<Page<Job>> {
    return this.jobs.list(query);
  }
}
