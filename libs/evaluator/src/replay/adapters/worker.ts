import { setPriority } from 'node:os';
import { parentPort } from 'node:worker_threads';
import pg from 'pg';
import { BuiltinEngineFactory } from '#skeleton/policy/adapters';
import type { Decision } from '../../decisions/domain/decision.js';
import { Rulebook } from '../../model/domain/rulebook.js';
import { replayDecision } from '../application/replay-decision.js';
import type { LogPosition, Span } from '../domain/job.js';
import { ReplayTotals } from '../domain/totals.js';
import { streamLog } from './log-stream.js';
import type { ThreadReport, ThreadTask } from './replay-thread.js';

const REPORT_EVERY_MS = 200;
const NICENESS = 10;

const parse = (text: string): Decision => JSON.parse(text) as Decision;
const positionOf = ({ now, id }: Decision): LogPosition => ({ createdAt: now, id });

async function replay(client: pg.Client, task: ThreadTask): Promise<void> {
  const { job, draft, span } = task;
  const model = {
    book: new Rulebook(job.semanticVersion, draft.programs, {}),
    engine: await new BuiltinEngineFactory().create(draft.programs.map((program) => ({ program }))),
  };
  const newFields = new Map(task.newFields.map(({ version, entity, fields }) => [`${version} ${entity}`, fields]));
  const totals = new ReplayTotals();
  const report = (remaining: Span[]): void =>
    parentPort?.postMessage({ remaining, results: totals.results } satisfies ThreadReport);
  let reportedAt = performance.now();

  for await (const rows of streamLog(client, task, span, (text) => positionOf(parse(text)))) {
    let logged: Decision | undefined;
    for (const { text } of rows) {
      logged = parse(text);
      const fields = newFields.get(`${logged.semanticVersion} ${logged.request.entity}`) ?? [];
      totals.add(logged, await replayDecision(model, logged, fields));
    }
    if (!logged || performance.now() - reportedAt < REPORT_EVERY_MS) continue;
    report([{ ...span, after: positionOf(logged) }]);
    reportedAt = performance.now();
  }
  report([]);
}

/** Only on Linux is the priority that of one thread, rather than of the whole server. */
function yieldToLiveDecisions(): void {
  try {
    if (process.platform === 'linux') setPriority(NICENESS);
  } catch {
    // The server runs at a lower priority already.
  }
}

async function perform(task: ThreadTask): Promise<void> {
  const client = new pg.Client({
    connectionString: task.databaseUrl,
    application_name: 'bylaw-replay',
    keepAlive: true,
  });
  await client.connect();
  // Each step must walk the index. With stale statistics, the planner would sort the whole log for every one.
  await client.query('SET default_transaction_read_only = on; SET enable_sort = off; SET jit = off');
  if (task.atLowPriority) yieldToLiveDecisions();
  await replay(client, task);
  await client.end();
}

// A failure ends the thread, which is how the main one learns of it.
parentPort?.on('message', (task: ThreadTask) => void perform(task));
