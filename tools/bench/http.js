// `POST /api/v1/decisions` against an empty route and against `opa run --server`; its latency; the batch route; and
// deciding in the caller's process against a call to OPA.
import { deepStrictEqual } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { LocalBylaw } from '../../dist/libs/client-local/src/index.js';
import { routes } from '#contracts';
import { BATCH_SIZE, batchLoad, decisionLoad, requireLogged, sustained, withModel } from './support/decisions.js';
import { longestFlush } from './support/disk.js';
import { withOpaServer } from './support/opa.js';
import { withProcess } from './support/server.js';
import { figureOf, interleaved, median, percentile, printed, ratioOf, withWorstRatios } from './support/statistics.js';
import { ACTOR, WORKLOADS } from './workloads/index.js';

/** Long enough to hold two rounds of analytics. */
const PACED_SECONDS = 11;
const COMPARED = 200;
const EMPTY_ROUTE = [process.execPath, fileURLToPath(new URL('support/empty-route.js', import.meta.url))];

async function requireAgreement({ client }, local, opa, { requests }) {
  const rulesIn = ({ findings }) => findings.map(({ rule }) => rule).sort();
  for (const body of requests.slice(0, COMPARED)) {
    const answer = (await client.call(routes.decide, { body })).attributes;
    const others = [rulesIn(await local.decide(body)), (await opa.rulesFiredBy(body)).sort()];
    deepStrictEqual([answer.engine, ...others], ['opa-wasm', rulesIn(answer), rulesIn(answer)]);
  }
}

/** Decisions a second, for a caller that waits for each. */
async function oneAtATime(requests, decide) {
  const started = performance.now();
  let asked = 0;
  while (performance.now() - started < 500) await decide(requests[asked++ % requests.length]);
  return asked / ((performance.now() - started) / 1000);
}

async function latencyOf(load, rate) {
  // The kernel completes a connection before the server has accepted it.
  const answers = await load.paced({ rate, seconds: PACED_SECONDS, onceConnected: () => sleep(300) });
  load.requireSuccess();
  const waits = answers.map(({ ms }) => ms);
  return { p50: median(waits), p99: percentile(waits, 0.99) };
}

async function compare(workload, server, empty, opa, loggingOpa) {
  const local = await LocalBylaw.fromFiles([workload.file], { actor: ACTOR });
  await requireAgreement(server, local, opa, workload);
  const [single, batch] = [decisionLoad(server, workload.requests), batchLoad(server, workload.requests)];
  const nothing = decisionLoad({ ...empty, token: server.token }, workload.requests);
  const rates = await interleaved({
    'empty route': () => nothing.peak({ seconds: 1 }),
    Bylaw: () => sustained(server, single),
    'OPA server': () => opa.load.peak({ seconds: 1 }),
    'OPA server with its decision log': () => loggingOpa.load.peak({ seconds: 1 }),
    'bylaw-client/local': () => oneAtATime(workload.requests, (asked) => local.decide(asked)),
    'one call to OPA at a time': () => oneAtATime(workload.requests, opa.rulesFiredBy),
    'Bylaw in batches': async () => BATCH_SIZE * (await sustained(server, batch, { connections: 4 })),
  });
  const half = median(rates.Bylaw) / 2;
  const [ours, floor] = [await latencyOf(single, half), await latencyOf(nothing, half)];
  await requireLogged(server, COMPARED + single.statuses[200] + batch.statuses[200] * BATCH_SIZE);

  const figure = figureOf(workload);
  const ratio = (name, ours, theirs, target) => figure(name, ratioOf(rates[ours], rates[theirs]), 'times', target);
  return [
    ratio('httpVsOpaServer', 'Bylaw', 'OPA server'),
    ratio('httpVsOpaLogging', 'Bylaw', 'OPA server with its decision log'),
    ratio('localVsOpaServer', 'bylaw-client/local', 'one call to OPA at a time'),
    ratio('httpVsEmptyRoute', 'Bylaw', 'empty route'),
    ratio('batch against single', 'Bylaw in batches', 'Bylaw', { atLeast: 3 }),
    ...Object.entries(rates).map(([name, values]) => figure(name, median(values), 'a second')),
    figure('p50 at half the peak rate', ours.p50, 'ms'),
    figure('p99 at half the peak rate', ours.p99, 'ms'),
    figure('p99 of the empty route at that rate', floor.p99, 'ms'),
    figure("p99 against the empty route's", printed(ours.p99) / printed(floor.p99), 'times', { atMost: 2 }),
  ];
}

export function measure() {
  return withProcess(EMPTY_ROUTE, { ready: /ready at (\S+)/ }, async (empty) => {
    const figures = [];
    for (const workload of WORKLOADS) {
      const withAll = (server) =>
        withOpaServer(workload, { logsDecisions: false }, (opa) =>
          withOpaServer(workload, { logsDecisions: true }, (logging) => compare(workload, server, empty, opa, logging)),
        );
      figures.push(...(await withModel([workload.file], withAll)));
    }
    figures.push({ name: 'longest flush of the idle disk', value: await longestFlush(10), unit: 'ms' });
    const targets = { httpVsOpaServer: 0.8, httpVsOpaLogging: 1.2, localVsOpaServer: 10, httpVsEmptyRoute: undefined };
    return withWorstRatios(figures, targets);
  });
}
