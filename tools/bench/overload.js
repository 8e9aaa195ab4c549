// What callers hear when they ask for more than their rate limit allows, or than a stalled database can take.
import { setTimeout as sleep } from 'node:timers/promises';
import { decisionLoad, requireLogged, withDatabase, withModel } from './support/decisions.js';
import { percentile } from './support/statistics.js';
import { WORKLOADS } from './workloads/index.js';

const [{ file, requests }] = WORKLOADS;
const RATE = 2500;
/** More than the audit queue holds. */
const CALLERS = 5000;
const STALL_MS = 4000;

async function refusalsIn(server, load, answers, status, name) {
  const [served, refused] = [200, status].map((wanted) => answers.filter((answer) => answer.status === wanted));
  if (refused.length === 0 || served.length + refused.length < answers.length) {
    throw new Error(`Expected 200 and ${status}, and heard ${[...new Set(answers.map((answer) => answer.status))]}.`);
  }
  await requireLogged(server, load.statuses[200]);
  const waits = refused.map(({ ms }) => ms);
  return [
    { name: `${name}: answered and logged`, value: served.length, unit: `of ${answers.length}` },
    { name: `${name}: p99 of a ${status}`, value: percentile(waits, 0.99), unit: 'ms' },
    { name: `${name}: memory`, value: server.residentMegabytes(), unit: 'MB' },
  ];
}

async function warmedUp(server) {
  const load = decisionLoad(server, requests);
  await load.paced({ rate: RATE, seconds: 2 });
  return load;
}

async function pastTheRateLimit(server) {
  const load = await warmedUp(server);
  const answers = await load.paced({ rate: RATE, seconds: 3 });
  return refusalsIn(server, load, answers, 429, 'past the rate limit');
}

function whileTheLogIsLocked(server) {
  return withDatabase(server, async (database) => {
    const load = await warmedUp(server);
    const stall = async () => {
      await database.query('BEGIN; LOCK TABLE evaluator.decisions');
      void sleep(STALL_MS).then(() => database.query('ROLLBACK'));
    };
    const answers = await load.paced({ rate: RATE, seconds: 3, connections: CALLERS, onceConnected: stall });
    return refusalsIn(server, load, answers, 503, 'with the log locked');
  });
}

export async function measure() {
  return [
    ...(await withModel([file], pastTheRateLimit, { BYLAW_RATE_LIMIT: '', BYLAW_RATE_REFILL: '' })),
    // Each refusal would print an error.
    ...(await withModel([file], whileTheLogIsLocked, { BYLAW_LOG_LEVEL: 'silent' })),
  ];
}
