import { setPriority } from 'node:os';
import { parentPort, workerData } from 'node:worker_threads';
import pg from 'pg';
import { BuiltinEngineFactory } from '#skeleton/policy/adapters';
import { rehear } from '../../application/replay/rehear.js';
import type { Decision } from '../../domain/decision.js';
import type { Checkpoint, LogPosition } from '../../domain/replay/job.js';
import { Tally } from '../../domain/replay/tally.js';
import { Rulebook } from '../../domain/rulebook.js';
import { streamLog } from './log-stream.js';
import type { WorkerInput } from './threaded-replayer.js';

const REPORT_EVERY_MS = 200;
const NICENESS = 5;

const parse = (text: string): Decision => JSON.parse(text) as Decision;
const positionOf = ({ now, id }: Decision): LogPosition => ({ createdAt: now, id });

async function replay(client: pg.Client, input: WorkerInput): Promise<void> {
  const { job, draft } = input;
  const model = {
    book: new Rulebook(job.semanticVersion, draft.programs, {}),
    engine: await new BuiltinEngineFactory().create(draft.programs.map((program) => ({ program }))),
  };
  const newFields = new Map(input.newFields.map(({ version, entity, fields }) => [`${version} ${entity}`, fields]));
  const tally = new Tally(job.checkpoint.results);
  let { last } = job.checkpoint;
  let reportedAt = 0;
  const report = (total: number | null): void => {
    parentPort?.postMessage({ total, last, results: tally.results } satisfies Checkpoint);
    reportedAt = performance.now();
  };

  for await (const rows of streamLog(client, input, (text) => positionOf(parse(text)))) {
    for (const { text } of rows) {
      const logged = parse(text);
      const fields = newFields.get(`${logged.semanticVersion} ${logged.request.entity}`) ?? [];
      tally.add(logged, await rehear(model, logged, fields));
      last = positionOf(logged);
    }
    if (performance.now() - reportedAt > REPORT_EVERY_MS) report(job.checkpoint.total);
  }
  // Retention may have removed some decisions since they were counted.
  report(tally.results.replayed);
}

/** Only on Linux is the priority that of one thread, rather than of the whole server. */
function yieldToLiveDecisions(): void {
  try {
    if (process.platform === 'linux') setPriority(NICENESS);
  } catch {
    // The server runs at a lower priority already.
  }
}

const input = workerData as WorkerInput;
const client = new pg.Client({
  connectionString: input.databaseUrl,
  application_name: 'bylaw-replay',
  keepAlive: true,
});
await client.connect();
// Each step must walk the index. With stale statistics, the planner would sort the whole log for every one.
await client.query('SET default_transaction_read_only = on; SET enable_sort = off; SET jit = off');
yieldToLiveDecisions();
await replay(client, input);
await client.end();
