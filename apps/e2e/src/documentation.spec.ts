import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import pg from 'pg';
import { extractText, getDocumentProxy } from 'unpdf';
import { exampleFile, freePort, person, query, startBylaw, until, type Api } from '#testing';
import { finish, generate, jobIn, order, PRD, templateOf } from './test/documents.js';

let api: Api;
const put = (id: string, ...files: object[]) => api.resource('PUT', `/projects/${id}`, { files });
const sql = (text: string) => query(api.databaseUrl!, text);
const register = async (name: string, content: string, more?: object) =>
  (await api.resource('POST', '/templates', templateOf(name, content, more))).id;
const artifactsOf = (project: string) => api.resource('GET', `/artifacts?filter[project]=${project}`);

/** It takes hours, with few rounds and no output. */
const ENDLESS = `${'{{#each @root.options}}'.repeat(9)}${'{{#if (lower @root.project.description)}}{{/if}}'.repeat(50)}${'{{/each}}'.repeat(9)}`;
const WORDY = { path: 'package.json', content: JSON.stringify({ name: 'wordy', description: 'É'.repeat(50_000) }) };

beforeAll(async () => {
  api = await startBylaw({ BYLAW_ENGINE: 'builtin', BYLAW_DOC_HISTORY: '2' });
  await api.publish(exampleFile('purchasing.yaml'));
  await put('shop', PRD);
});

test('bad requests are refused by name', async () => {
  const job = { project: 'shop', type: 'README', format: 'HTML' };
  const templateId = await register('markdown only', '# A', { supportedFormats: ['MARKDOWN'] });
  for (const [method, path, body, status, words] of [
    ['PUT', '/projects/x', { files: [{ path: '../x', content: '' }] }, 400, 'inside the project'],
    ['PUT', '/projects/x', { commits: [{ hash: 'a', date: 'today', message: '' }] }, 400, 'commits.0.date'],
    ['PUT', '/projects/x', '{', 400, 'not valid JSON'],
    ['POST', '/documentation-jobs', { ...job, project: 'x' }, 404, 'no project'],
    ['POST', '/documentation-jobs', { ...job, templateId }, 400, 'makes MARKDOWN, not HTML'],
    ['POST', '/documentation-jobs', { ...job, options: { sections: ['Costs'] } }, 400, 'Choose from: Overview'],
    ['POST', '/templates', templateOf('broken', '\n{{#if x}}'), 400, 'Line 2'],
    ['POST', '/templates', templateOf('markdown only', '# B'), 409, 'Register a new version'],
    ['POST', '/documentation-refreshes', {}, 400, 'either artifactId or allStale'],
    ['POST', '/documentation-validations', { content: 'x', type: 'README', format: 'PDF' }, 400, 'not a PDF'],
    ['GET', '/artifacts/constructor', undefined, 404, 'no artifact'],
  ] as const) {
    const answer = await api.call(method, `/api/v1${path}`, body);
    expect([answer.status, answer.json.error.message]).toEqual([status, expect.stringContaining(words)]);
  }
  expect((await api.call('POST', '/api/v1/documentation-jobs', job, { as: person('reader') })).status).toBe(403);
  const listed = await api.resource('GET', '/templates?filter[type]=README&filter[format]=PDF');
  expect(listed).toMatchObject([{ id: 'builtin-readme' }]);
});

test('a request may be spelt as clients spell it, and lists hold the content', async () => {
  const commits = [{ hash: 'a1', date: '2026-01-05 23:30:00 -0100', message: 'feat: start' }];
  await api.resource('PUT', '/projects/spelt', { files: [PRD], commits });
  const options = { theme: 'Dark', sections: ['release'], examples: null };
  const job = await finish(api, { project: 'spelt', type: 'changelog', format: 'md', templateId: null, options });
  expect(job).toMatchObject({ type: 'CHANGELOG', format: 'MARKDOWN', options: { theme: 'dark', examples: true } });
  const [{ content }] = await artifactsOf('spelt');
  expect(content).toMatch(/## Releases[^]*2026-01-06/);
  expect(content).not.toContain('## Model changes');
  expect(await api.resource('GET', '/artifacts?filter[project]=spelt&content=false')).toMatchObject([
    { content: null },
  ]);
  expect(await api.resource('GET', '/templates?filter[type]=api-reference')).toMatchObject([
    { id: 'builtin-api-reference', content: expect.stringContaining('## Operations') },
  ]);
  await api.call('DELETE', '/api/v1/projects/spelt');
});

test('a template without its required sections is refused, unless it is registered already', async () => {
  const template = templateOf('sectionless', '# A', { schema: { requiredSections: ['Costs'] } });
  expect((await api.call('POST', '/api/v1/templates', template)).status).toBe(400);
  const id = await register('sectionless', '# A');
  await sql(`UPDATE documentation.templates SET summary = summary::jsonb || '{"schema": {"requiredSections": ["Costs"]}}'
    WHERE id = '${id}'`);
  expect((await api.call('POST', '/api/v1/templates', template)).status).toBe(200);
});

test('a file that cannot be parsed is named, whatever the parser quotes of it', async () => {
  const { warnings } = await put('torn', { path: 'package.json', content: '😀' });
  expect(warnings).toEqual([expect.stringContaining('package.json could not be read')]);
  expect(await api.resource('GET', '/projects?filter[name]=torn')).toHaveLength(1);
});

test('a project without a source fails, and is told how to add one', async () => {
  await put('bare');
  const { errorDetails } = await finish(api, { project: 'bare' });
  expect(errorDetails).toEqual({ code: 'POL-DOC-003', message: expect.stringContaining('docs/adr/0001') });
});

test('validation groups its issues by policy, and is announced', async () => {
  const validate = (request: object) => api.resource('POST', '/documentation-validations', request);
  const content = { type: 'README', format: 'HTML', project: 'shop' };
  expect(await validate({ ...content, content: '<h2>Overview</h2><!-- PRD-001 --> ADR-9' })).toMatchObject({
    status: 'invalid',
    issues: {
      conformance: [{ policy: 'POL-DOC-002', message: expect.stringContaining('Traceability') }],
      traceability: [{ severity: 'error' }, { severity: 'warning', message: expect.stringContaining('ADR-9') }],
    },
  });
  const { id } = await generate(api, { project: 'shop' });
  expect((await validate({ artifactId: id })).status).toBe('valid');
  const types = (await api.resource('GET', '/events?limit=100')).map(({ type }: { type: string }) => type);
  expect(types).toEqual(
    expect.arrayContaining(['generated', 'validated', 'template.registered'].map((end) => `documentation.${end}`)),
  );
});

test('a PDF shows other scripts in its own fonts, runs no text as code, and repeats its header rows', async () => {
  const words = ['κόσμος', 'привет', '請求書', '한국어', 'שלום', 'مرحبا', 'कमल', 'ทดสอบ', '🚀', '#panic("x")', '$a^2$'];
  const rows = Array.from({ length: 70 }, (_, at) => `| row ${at} |`).join('\n');
  const templateId = await register(
    'scripts',
    `# T\n\n## Words\n\n{{project.description}}\n\n| Head |\n| - |\n${rows}`,
  );
  await put('world', PRD, { path: 'package.json', content: JSON.stringify({ description: words.join(' ') }) });
  const { bytes, text } = await generate(api, { project: 'world', format: 'PDF', templateId });

  const fonts = new Set([...text.matchAll(/\/FontName\s*\/\w+\+(\S+?)-\d00/g)].map(([, name]) => name));
  expect([...fonts].filter((name) => !name?.startsWith('Bylaw-'))).toEqual([]);
  for (const script of ['greek', 'cyrillic', 'sans-sc', 'sans-kr', 'emoji', 'hebrew', 'arabic', 'devanagari', 'thai']) {
    expect([...fonts].join()).toContain(script);
  }
  const pdf = await getDocumentProxy(new Uint8Array(bytes));
  const pages = (await extractText(pdf)).text;
  await pdf.loadingTask.destroy();
  for (const word of ['Contents', 'привет', '請求書', '한국어', '🚀', '#panic("x")', '$a^2$'])
    expect(pages[0]).toContain(word);
  expect(pages[1]).toMatch(/^Head\nrow \d+[^]*T 2$/);
});

test('a running job reports progress and can be cancelled, and decisions go on meanwhile', async () => {
  // A template's time limit grows with the context: this one leaves it over a minute in which to be cancelled.
  await put('vast', PRD, { path: 'package.json', content: JSON.stringify({ description: 'É'.repeat(6_000_000) }) });
  const { id } = await order(api, { project: 'vast', templateId: await register('endless', ENDLESS) });
  await until('the template to run', async () => (await jobIn(api, id, 'processing')).progress > 30);
  expect((await api.decide({ entity: 'vendor', record: { name: 'Acme' } })).allowed).toBe(true);
  expect((await api.call('DELETE', `/api/v1/documentation-jobs/${id}`)).status).toBe(204);

  const next = await finish(api, { project: 'shop' });
  expect(await api.resource('GET', `/documentation-jobs/${id}`)).toMatchObject({
    status: 'cancelled',
    artifactId: null,
  });
  expect((await api.call('DELETE', `/api/v1/documentation-jobs/${next.id}`)).status).toBe(409);
});

test('a runaway template is stopped', async () => {
  await put('wordy', PRD, WORDY);
  const job = await finish(api, { project: 'wordy', templateId: await register('endless', ENDLESS) });
  expect(job).toMatchObject({ attempts: 1, errorDetails: { code: 'TIME_LIMIT' } });
}, 300_000);

describe('regeneration', () => {
  beforeAll(async () => {
    for (const { id } of await api.resource('GET', '/projects')) await api.resource('DELETE', `/projects/${id}`);
    await put('shop', PRD);
    await generate(api, { project: 'shop', type: 'CHANGELOG' });
  });
  const latestIs = (holds: (artifact: { semanticVersion: number; id: string }) => boolean) =>
    until('a new artifact', async () => (await artifactsOf('shop')).slice(0, 1).find(holds));

  test('a burst of changes gives one linked artifact', async () => {
    const [first] = await artifactsOf('shop');
    // Held back until the burst is over, however slow the machine.
    await sql(`UPDATE documentation.series SET retry_at = 'infinity'`);
    for (const entity of ['a', 'b', 'c']) await api.publish({ entity });
    const version = await api.version();
    await sql(`UPDATE documentation.series SET retry_at = now()`);
    const { id } = await latestIs(({ semanticVersion }) => semanticVersion === version);
    expect(await api.resource('GET', `/artifacts/${id}`)).toMatchObject({
      previousArtifactId: first.id,
      content: expect.stringContaining('Added the entity `c`'),
    });
    await expect(sql(`UPDATE documentation.artifacts SET content = ''`)).rejects.toThrow('never changes');
  });

  test('a failure is not retried at once, but a changed project is', async () => {
    const failed = () => api.resource('GET', '/documentation-jobs?filter[status]=failed');
    const [before] = await artifactsOf('shop');
    await put('shop');
    await until('a failure', async () => (await failed()).length > 0);
    const paused = `SELECT FROM documentation.series s JOIN documentation.jobs j ON j.series = s.id
      WHERE j.status = 'failed' AND s.retry_at >= j.updated_at + interval '30 s'`;
    expect(await sql(paused)).toHaveLength(1);
    await put('shop', { ...PRD, content: '# PRD-001: Mended' });
    await latestIs(({ id }) => id !== before.id);
    expect(await failed()).toMatchObject([{ reason: 'project' }]);
  });

  test('a document is renewed before it is stale, and old renewals are dropped', async () => {
    const [before] = await artifactsOf('shop');
    await sql(`UPDATE documentation.series SET generated_at = now() - interval '19 h'`);
    await latestIs(({ id }) => id !== before.id);
    const jobs = await api.resource('GET', '/documentation-jobs?filter[status]=completed');
    expect(jobs.map(({ reason }: { reason: string }) => reason)).toEqual(['age', 'project', 'request']);
    expect(await artifactsOf('shop')).toHaveLength(3);
  });

  test('a project that names its concepts is regenerated only for them', async () => {
    await api.resource('PUT', '/projects/part', { files: [PRD], concepts: ['purchase_order'] });
    await generate(api, { project: 'part', type: 'CHANGELOG' });
    const caughtUp = async () => {
      const current = `SELECT FROM documentation.series WHERE project = 'part' AND semantic_version = ${await api.version()}`;
      await until('the series to catch up', async () => (await sql(current)).length > 0);
      return artifactsOf('part');
    };
    await api.publish({ entity: 'unrelated' });
    expect(await caughtUp()).toHaveLength(1);
    await api.publish({ entity: 'vendor', fields: { name: 'text', rating: 'integer', city: 'text' } });
    const artifacts = await caughtUp();
    expect(artifacts).toMatchObject([{ content: expect.stringContaining('`city`') }, {}]);
    expect(artifacts[0].content).not.toContain('unrelated');
  });
});

describe('after a crash, on a server in another time zone and with an AI endpoint', () => {
  const asked: unknown[] = [];
  const standIn = createServer(async (request, response) => {
    asked.push({ path: request.url, key: request.headers.authorization, body: await json(request) });
    if (asked.length === 1) response.writeHead(503).end();
    else response.end(JSON.stringify({ choices: [{ message: { content: `Answer ${asked.length} <b>` } }] }));
  });
  const pdf = { project: 'shop', type: 'API_REFERENCE', format: 'PDF' };
  let before: Buffer;
  let [interrupted, hopeless] = ['', ''];

  beforeAll(async () => {
    before = (await generate(api, pdf)).bytes;
    await put('wordy', PRD);
    // The job cannot store its artifact while the table is locked, so the crash is sure to interrupt it.
    const blocker = new pg.Client(api.databaseUrl);
    await blocker.connect();
    await blocker.query('BEGIN; LOCK documentation.artifacts IN EXCLUSIVE MODE');
    interrupted = (await order(api, { project: 'wordy', type: 'CHANGELOG' })).id;
    hopeless = (await order(api, { project: 'wordy' })).id;
    await jobIn(api, interrupted, 'processing');
    await api.stop('SIGKILL');
    await blocker.end();
    await sql(
      `UPDATE documentation.jobs SET due_at = now(), attempts = CASE id WHEN '${hopeless}' THEN 5 ELSE attempts END`,
    );
    const port = await freePort();
    await once(standIn.listen(port, '127.0.0.1'), 'listening');
    api = await startBylaw({
      ...{ DATABASE_URL: api.databaseUrl, BYLAW_ENGINE: 'builtin', TZ: 'Pacific/Kiritimati', LC_ALL: 'tr_TR.UTF-8' },
      ...{ BYLAW_AI_URL: `http://127.0.0.1:${port}/v1`, BYLAW_AI_MODEL: 'stand-in', BYLAW_AI_KEY: 'k' },
      ...{ BYLAW_DOC_MAX_AGE: '3600', BYLAW_DOC_AUTO_REFRESH: 'false' },
    });
  });
  afterAll(() => void standIn.close());

  test('the interrupted job gives one artifact, and one that always crashes is given up', async () => {
    expect(await jobIn(api, interrupted, 'completed', 'failed')).toMatchObject({ status: 'completed', attempts: 2 });
    expect((await jobIn(api, hopeless, 'completed', 'failed')).errorDetails.code).toBe('ABANDONED');
    expect(await artifactsOf('wordy')).toHaveLength(1);
  });

  test('a PDF has the same bytes', async () => {
    expect((await generate(api, pdf)).bytes.equals(before)).toBe(true);
  });

  test('a summary is retried, marked, escaped, and asked for only once', async () => {
    const [first, second] = [await generate(api, { project: 'shop' }), await generate(api, { project: 'shop' })];
    expect(first.text).toContain('> **AI-generated summary** (stand-in; not reviewed): Answer 2 &lt;b>');
    expect(second.text).toBe(first.text);
    expect(asked).toMatchObject([{}, { path: '/v1/chat/completions', key: 'Bearer k', body: { model: 'stand-in' } }]);
  });

  test('a stale document is refused, flagged and refreshed', async () => {
    const [{ id }] = await artifactsOf('wordy');
    await sql(`ALTER TABLE documentation.artifacts DISABLE TRIGGER immutable;
      UPDATE documentation.series SET generated_at = '2020-01-01' WHERE project = 'wordy';
      UPDATE documentation.artifacts SET artifact = artifact::jsonb || '{"generatedAt": "2020-01-01T00:00:00Z"}' WHERE id = '${id}'`);
    const { status, text } = await api.call('GET', `/api/v1/artifacts/${id}/content`);
    expect([status, text]).toEqual([409, expect.stringContaining('POL-DOC-001')]);
    const { issues } = await api.resource('POST', '/documentation-validations', { artifactId: id });
    expect(issues.freshness).toMatchObject([{ severity: 'error', policy: 'POL-DOC-001' }]);

    const { jobIds } = await api.resource('POST', '/documentation-refreshes', { allStale: true });
    expect(jobIds).toHaveLength(1);
    const { artifactId } = await jobIn(api, jobIds[0], 'completed');
    expect((await api.resource('GET', `/artifacts/${artifactId}`)).previousArtifactId).toBe(id);
  });
});
