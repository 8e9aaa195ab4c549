// Offers the test files what a run has only one of: the build and a PostgreSQL. Each is made when it is first asked
// for, so tests that need neither wait for nothing. The other end is libs/testing/src/shared.ts.
import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

const NOT_FOR_UNIT_TESTS = 'This spec counts as a unit test. Import the helper that needs a server from #testing.';

export default async function globalSetup({ rootDir, watch, watchAll }) {
  // Nx sets this for its tasks, and the programs under test would inherit it.
  if (process.env.NX_TASK_TARGET_PROJECT) delete process.env.FORCE_COLOR;
  const scratch = await mkdtemp(join(tmpdir(), 'bylaw-test-'));
  const isBuilt = process.env.BYLAW_TEST_BUILT && !watch && !watchAll;
  let building, starting;

  const build = () =>
    (building ??= isBuilt ? Promise.resolve() : promisify(execFile)(process.execPath, [`${rootDir}/tools/compile.js`]));
  const start = async () => {
    await build();
    const { startEmbeddedPostgres } = await import('#skeleton/embedded-postgres');
    return startEmbeddedPostgres({ dataDir: join(scratch, 'shared') });
  };
  const secret = randomUUID();
  const offers = new Map([
    [`/${secret}/build`, () => build().then(() => 'built')],
    [`/${secret}/postgres`, async () => (await (starting ??= start())).url],
  ]);

  const server = createServer(async (request, response) => {
    response.setHeader('connection', 'close');
    try {
      if (request.url.startsWith(`/${secret}/unit/`)) throw new Error(NOT_FOR_UNIT_TESTS);
      response.end(await offers.get(request.url)());
    } catch (error) {
      response.writeHead(500).end(String(error));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  process.env.BYLAW_TEST_SHARED = `http://127.0.0.1:${server.address().port}/${secret}`;
  process.env.BYLAW_TEST_SCRATCH = scratch;

  globalThis.endBylawTestRun = async () => {
    server.close();
    const postgres = await starting?.catch(() => undefined);
    await postgres?.stop();
    await rm(scratch, { recursive: true, force: true, maxRetries: 5 });
  };
}
