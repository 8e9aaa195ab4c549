import { events } from '#contracts';
import { until, type ApiClient } from '#testing';

export const DOCUMENT_TYPES = ['README', 'API_REFERENCE'];
/** A job of a killed replica waits out its lease, and the other must start a worker. */
const JOB_PATIENCE_MS = 180_000;

const PROJECT = {
  files: [{ path: 'docs/adr/0001-use-tickets.md', content: '# 1. Use tickets\n\n## Status\n\nAccepted\n' }],
  commits: [{ hash: 'abc123', date: '2026-01-05', message: 'feat: add tickets' }],
};

export const addProject = (api: ApiClient) => api.resource('PUT', '/projects/desk', PROJECT);

/** Orders a document of each type, and gives the jobs' ids. */
export async function orderDocuments(api: ApiClient): Promise<string[]> {
  const order = (type: string) =>
    api.resource('POST', '/documentation-jobs', { project: 'desk', type, format: 'MARKDOWN' });
  const jobs = await Promise.all(DOCUMENT_TYPES.map(order));
  return jobs.map(({ id }) => id);
}

/** Waits for jobs to end, however they do. */
export function endedJobs(api: ApiClient, ids: readonly string[]) {
  return until(
    'the jobs to end',
    async () => {
      const jobs = await Promise.all(ids.map((id) => api.resource('GET', `/documentation-jobs/${id}`)));
      return jobs.every(({ status }) => status !== 'pending' && status !== 'processing') && jobs;
    },
    JOB_PATIENCE_MS,
  );
}

/** Each job must have completed, and have announced its own artifact and no other. */
export async function artifactBreaches(api: ApiClient, jobs): Promise<string[]> {
  const made = await api.resource('GET', `/events?filter[type]=${events.documentationGenerated.type}&limit=1000`);
  return jobs.flatMap(({ id, status, artifactId }) => {
    const artifacts = made.filter(({ data }) => data.jobId === id).map(({ data }) => data.artifactId);
    return status === 'completed' && `${artifacts}` === artifactId ? [] : `${id} is ${status}, and made [${artifacts}]`;
  });
}
