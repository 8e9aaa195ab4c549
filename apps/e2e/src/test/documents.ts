import { until, type ApiClient } from '#testing';

export const PRD = { path: 'docs/PRD-001-orders.md', content: '# PRD-001: Orders\n\nClerks place orders.\n' };

export const templateOf = (name: string, content: string, more: object = {}) => ({
  ...{ name, version: '1.0.0', content, schema: { requiredSections: [] } },
  supportedTypes: ['README'],
  supportedFormats: ['MARKDOWN', 'HTML', 'PDF'],
  ...more,
});

export const jobIn = (api: ApiClient, id: string, ...statuses: string[]) =>
  until(
    `the job to be ${statuses.join(' or ')}`,
    async () => {
      const job = await api.resource('GET', `/documentation-jobs/${id}`);
      return statuses.includes(job.status) && job;
    },
    240_000,
  );

export const order = (api: ApiClient, request: object) =>
  api.resource('POST', '/documentation-jobs', { type: 'README', format: 'MARKDOWN', ...request });

export const finish = async (api: ApiClient, request: object) =>
  jobIn(api, (await order(api, request)).id, 'completed', 'failed');

export async function generate(api: ApiClient, request: object) {
  const job = await finish(api, request);
  if (job.status !== 'completed') throw new Error(JSON.stringify(job.errorDetails));
  return { id: job.artifactId, ...(await api.call('GET', `/api/v1/artifacts/${job.artifactId}/content`)) };
}
