// How well notes are found by paraphrased queries, and how fast an auditor's search is on a large log.
// The hybrid ranking is measured too where BYLAW_EMBEDDINGS_URL and BYLAW_EMBEDDINGS_MODEL are set.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { parse } from 'yaml';
import { routes } from '#contracts';
import { clientOf } from './support/client.js';
import { withServer } from './support/server.js';
import { median, percentile, timings } from './support/statistics.js';

const NOTES = parse(readFileSync(new URL('data/guidance.yaml', import.meta.url), 'utf8'));
const REASONS = 200_000;
const EMBEDDING_ATTEMPTS = 60;

async function quality(client, ranking) {
  for (const [index, { title, text }] of NOTES.entries()) {
    await client.call(routes.putNote, { params: { id: String(index) }, body: { title, text } });
  }
  const figures = [];
  for (const kind of ['close', 'far']) {
    const places = [];
    for (const [index, note] of NOTES.entries()) {
      const ids = await ranked(client, note[kind], ranking);
      places.push(ids.includes(String(index)) ? ids.indexOf(String(index)) + 1 : Infinity);
    }
    const within = (most) => places.filter((place) => place <= most).length;
    const reciprocal = places.reduce((sum, place) => sum + 1 / place, 0) / places.length;
    figures.push(
      { name: `${ranking}, ${kind} queries: first`, value: within(1), unit: `of ${places.length}` },
      { name: `${ranking}, ${kind} queries: in the first three`, value: within(3), unit: `of ${places.length}` },
      { name: `${ranking}, ${kind} queries: mean reciprocal rank`, value: reciprocal, unit: '' },
    );
  }
  return figures.map((figure) => ({ ...figure, standsIn: 'docs/guidance.md' }));
}

/** A fallback must not be counted as the hybrid ranking. */
async function ranked(client, q, ranking) {
  for (let attempt = 1; ; attempt++) {
    const { items, meta } = await client.call(routes.listNotes, { query: { q, limit: NOTES.length } });
    if (meta.ranking === ranking) return items.map(({ id }) => id);
    if (attempt === EMBEDDING_ATTEMPTS) throw new Error(meta.fallback);
    await sleep(1000);
  }
}

/** The reasons are the notes' sentences over and over, so each word of a query matches thousands of them. */
async function speed(client, databaseUrl) {
  console.error(`Indexing ${REASONS} override reasons...`);
  const database = new pg.Client(databaseUrl);
  await database.connect();
  await database.query(
    `INSERT INTO evaluator.passages (id, kind, ref, title, body, created_at)
     SELECT 'override:' || n, 'override', n, 'Override', ($1::text[])[1 + n % cardinality($1)] || ' Ticket T' || n,
       now() - make_interval(secs => n)
     FROM generate_series(1, $2) AS n`,
    [NOTES.flatMap(({ text }) => text.split('. ')), REASONS],
  );
  await database.query('VACUUM ANALYZE');
  await database.end();

  const search = (q) => client.call(routes.search, { query: { q } });
  const [oldest] = (await search(`ticket T${REASONS}`)).items.filter(
    ({ attributes }) => attributes.kind === 'override',
  );
  if (oldest.id !== `override:${REASONS}`) throw new Error('The oldest reason was not found by its rare word.');
  const taken = await timings(NOTES.length * 5, (run) => search(NOTES[run % NOTES.length].close));
  return [
    { name: `search with ${REASONS} reasons, median`, value: median(taken), unit: 'ms' },
    { name: `search with ${REASONS} reasons, p95`, value: percentile(taken, 0.95), unit: 'ms' },
  ];
}

export async function measure() {
  const figures = await withServer({ BYLAW_LOG_LEVEL: 'warn', BYLAW_EMBEDDINGS_URL: '' }, async (server) => [
    ...(await quality(clientOf(server), 'text')),
    ...(await speed(clientOf(server), server.databaseUrl)),
  ]);
  if (!process.env.BYLAW_EMBEDDINGS_URL) return figures;
  return [
    ...figures,
    ...(await withServer({ BYLAW_LOG_LEVEL: 'warn' }, (server) => quality(clientOf(server), 'hybrid'))),
  ];
}
