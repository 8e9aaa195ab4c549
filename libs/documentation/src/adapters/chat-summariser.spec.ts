import { once } from 'node:events';
import { createServer } from 'node:http';
import { Database } from '#skeleton/database';
import { createLogger, readSettings } from '#skeleton/runtime';
import { createDatabase } from '#testing';
import { ChatSummariser } from './chat-summariser.js';
import { migrations } from './postgres/migrations.js';

const endpoint = { content: '', paths: [] };
const server = createServer((request, response) => {
  endpoint.paths.push(request.url);
  response.end(JSON.stringify({ choices: [{ message: { content: endpoint.content } }] }));
});
let database: Database;

async function summarise(brief: string, content: string, path = '/v1') {
  endpoint.content = content;
  const settings = readSettings({
    BYLAW_AI_URL: `http://127.0.0.1:${server.address().port}${path}`,
    BYLAW_AI_MODEL: 'm',
  });
  return (await new ChatSummariser(database, settings).summarise(brief, new AbortController().signal)).text;
}

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { url } = await createDatabase();
  database = await Database.connect({
    url,
    schema: 'documentation',
    migrations,
    poolSize: 4,
    logger: createLogger('test', 'silent'),
  });
});
afterAll(async () => {
  server.close().closeAllConnections();
  await database.close();
});

test.each(['/d/?api-version=1', '/d/chat/completions?api-version=1'])(
  'the base URL %s keeps its query',
  async (path) => {
    await summarise(path, 'A shop.', path);
    expect(endpoint.paths.at(-1)).toBe('/d/chat/completions?api-version=1');
  },
);

test.each([
  '<think>Hm.\nWell.</think>\n\nA shop.',
  'Hm.</think>A shop.',
  '<think>a</think>A <think>b</think>shop.<think>c',
])('reasoning is dropped from %j', async (content) => {
  expect(await summarise(content, content)).toBe('A shop.');
});

test('reasoning alone is no summary', async () => {
  await expect(summarise('cut off', '<think>Hm, the user')).rejects.toThrow(/only its reasoning/);
});

test('a summary that was stored with its reasoning is asked for again', async () => {
  await summarise('stored', 'Old.');
  await database.rows(`UPDATE documentation.summaries SET text = '<think> Hm' WHERE text = 'Old.'`);
  expect([await summarise('stored', 'New.'), await summarise('stored', 'Newer.')]).toEqual(['New.', 'New.']);
});
