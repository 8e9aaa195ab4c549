// Times ARCHITECTURE, the longest document, from asking for the job to its completion, and the delay that documentation
// work causes to decisions in the same process.
import { setTimeout as sleep } from 'node:timers/promises';
import { BylawClient, jsonUpload } from '#client';
import { routes } from '#contracts';
import { withServer } from './support/server.js';
import { median, timings } from './support/statistics.js';

const SOURCES = [{ path: 'docs/PRD-001-orders.md', content: '# PRD-001: Orders\n\nClerks place orders.\n' }];
const SETTINGS = { BYLAW_ENGINE: 'builtin', BYLAW_DOC_AUTO_REFRESH: 'false', BYLAW_LOG_LEVEL: 'warn' };
const RUNS = 3;

/** No two entities are alike, so that nothing can be reused from one to the next. */
function entity(index) {
  const [draft, open, done] = ['draft', 'open', 'done'].map((state) => `${state}_${index}`);
  const rule = (name, when) => ({
    ...{ id: `${name}-${index}`, scope: 'action', trigger: 'before_commit', when, outcome: 'block' },
    message: `Record ${index} breaks the ${name} rule.`,
  });
  return {
    entity: `record_${index}`,
    description: `The record number ${index} of a business.`,
    sources: ['PRD-001'],
    fields: {
      ...(index > 0 && { parent_id: { type: 'fk', to: `record_${Math.floor(index / 3)}` } }),
      ...Object.fromEntries([1, 2, 3, 4, 5].map((number) => [`note_${index}_${number}`, 'text'])),
      total: { type: 'decimal', required: true, description: 'What it comes to.' },
      status: 'workflow_state',
    },
    workflow: { initial: draft, transitions: { [draft]: [open], [open]: [draft, done] } },
    governance: {
      fields: { total: { editable_in: [draft] } },
      rules: [rule('limit', `total > ${1000 + index}`), rule('note', `note_${index}_1 is null and total > 10`)],
    },
  };
}

async function generate(client, format) {
  const body = { project: 'bench', type: 'ARCHITECTURE', format };
  const { id } = await client.call(routes.generateDocumentation, { body });
  for (; ; await sleep(20)) {
    const { attributes: job } = await client.call(routes.getDocumentationJob, { params: { id } });
    if (job.status === 'completed') return;
    if (job.status === 'failed') throw new Error(job.errorDetails.message);
  }
}

/** The longest that one of a series of decisions takes while `work` goes on. */
async function longestDecisionDuring(client, work) {
  let isWorking = true;
  let longest = 0;
  const working = work().finally(() => (isWorking = false));
  const body = { entity: 'record_0', action: 'create', record: { total: 1 } };
  while (isWorking) {
    longest = Math.max(longest, ...(await timings(1, () => client.call(routes.decide, { body }))));
    await sleep(5);
  }
  await working;
  return longest;
}

function withModel(size, work) {
  return withServer(SETTINGS, async ({ url, token }) => {
    console.error(`A model of ${size} entities...`);
    const client = new BylawClient({ url, token, timeoutMs: 600_000 });
    await client.call(routes.publishChange, { body: jsonUpload(Array.from({ length: size }, (_, at) => entity(at))) });
    await client.call(routes.putProject, { params: { id: 'bench' }, body: jsonUpload({ files: SOURCES }) });
    const seconds = async (runs, format) => median(await timings(runs, () => generate(client, format))) / 1000;
    return work(client, seconds);
  });
}

export async function measure() {
  const small = await withModel(200, async (client, seconds) => {
    const times = {
      cold: await seconds(1, 'HTML'),
      html: await seconds(RUNS, 'HTML'),
      pdf: await seconds(RUNS, 'PDF'),
    };
    const bulk = Array.from({ length: 60 }, (_, at) => ({ path: `src/${at}.txt`, content: 'x'.repeat(2 ** 20) }));
    const large = { params: { id: 'large' }, body: jsonUpload({ files: [...SOURCES, ...bulk] }) };
    await timings(20, () => longestDecisionDuring(client, () => sleep(1)));
    return {
      ...times,
      rendering: await longestDecisionDuring(client, () => generate(client, 'PDF')),
      upload: await longestDecisionDuring(client, () => client.call(routes.putProject, large)),
    };
  });
  const large = await withModel(2000, async (_, seconds) => ({
    html: await seconds(RUNS, 'HTML'),
    pdf: await seconds(1, 'PDF'),
  }));
  return [
    { name: '200 entities as HTML, worker not yet started', value: small.cold, unit: 's' },
    { name: '200 entities as HTML', value: small.html, unit: 's', atMost: 2 },
    { name: '200 entities as PDF', value: small.pdf, unit: 's', atMost: 10 },
    { name: '2,000 entities against 200, HTML', value: large.html / small.html, unit: 'times', atMost: 12 },
    { name: '2,000 entities against 200, PDF', value: large.pdf / small.pdf, unit: 'times', atMost: 12 },
    { name: 'longest decision while a PDF is made', value: small.rendering, unit: 'ms' },
    { name: 'longest decision while 60 MiB are uploaded', value: small.upload, unit: 'ms' },
  ];
}
