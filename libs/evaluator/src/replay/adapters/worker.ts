import { setPriority } from 'node:os';
import { parentPort } from 'node:worker_threads';
import { Connection, Connector } from '#skeleton/database';
import { BuiltinEngineFactory } from '#skeleton/policy/adapters';
import type { Decision } from '../../decisions/domain/decision.js';
import { decisionOf } from '../../log/adapters/decision-row.js';
import { Rulebook } from '../../model/domain/rulebook.js';
import { replayDecision } from '../application/replay-decision.js';
import type { LogPosition, Span } from '../domain/job.js';
import { NO_NOVELTY } from '../domain/novelty.js';
import { ReplayTotals } from '../domain/totals.js';
import { streamLog } from './log-stream.js';
import type { ThreadReport, ThreadTask } from './replay-thread.js';

const REPORT_EVERY_MS = 200;
const NICENESS = 10;

const positionOf = ({ now, id }: Decision): LogPosition => ({ createdAt: now, id });

async function replay(connection: Connection, task: ThreadTask): Promise<void> {
  const { job, draft, span } = task;
  const model = {
    book: new Rulebook(job.semanticVersion, draft.programs, {}),
    engine: await new BuiltinEngineFactory().create(draft.programs.map((program) => ({ program }))),
  };
  const requester = { id: job.requestedBy, roles: job.roles ?? [] };
  const terms = { draft: model, current: new Rulebook(job.semanticVersion, task.current, {}), requester };
  const novelties = new Map(task.novelties.map((novelty) => [`${novelty.version} ${novelty.entity}`, novelty]));
  const totals = new ReplayTotals();
  const report = (remaining: Span[]): void =>
    parentPort?.postMessage({ remaining, results: totals.results } satisfies ThreadReport);
  let reportedAt = performance.now();

  for await (const rows of streamLog(connection, task, span)) {
    let logged: Decision | undefined;
    for (const row of rows) {
      logged = decisionOf(row);
      const novelty = novelties.get(`${logged.semanticVersion} ${logged.request.entity}`) ?? NO_NOVELTY;
      totals.add(logged, await replayDecision(terms, logged, novelty));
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
  const connection = await Connection.open(new Connector(task.databaseUrl ?? '', 'bylaw-replay'));
  if (task.atLowPriority) yieldToLiveDecisions();
  await replay(connection, task);
  connection.close();
}

// A failure ends the thread, which is how the main one learns of it.
parentPort?.on('message', (task: ThreadTask) => void perform(task));
