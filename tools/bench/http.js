// `POST /api/v1/decisions` against an empty route and against `opa run --server`; its latency; and the batch route.
import { deepStrictEqual } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { routes } from '#contracts';
import { BATCH_SIZE, batchLoad, decisionLoad, requireLogged, sustained, withModel } from './support/decisions.js';
import { longestFlush } from './support/disk.js';
import { withOpaServer } from './support/opa.js';
import { withProcess } from './support/server.js';
import { interleaved, median, medianRatio, percentile, ratioFigure } from './support/statistics.js';
import { WORKLOADS } from './support/workloads.js';

/** Long enough to hold two rounds of analytics. */
const PACED_SECONDS = 11;
const COMPARED = 200;
const EMPTY_ROUTE = [process.execPath, fileURLToPath(new URL('support/empty-route.js', import.meta.url))];

async function requireAgreement({ client }, opa, { requests }) {
  for (const [index, body] of requests.slice(0, COMPARED).entries()) {
    const { findings, engine } = (await client.call(routes.decide, { body })).attributes;
    deepStrictEqual([engine, findings.map(({ rule }) => rule)], ['opa-wasm', await opa.rulesFiredBy(index)]);
  }
}

async function latencyOf(load, rate) {
  // The kernel completes a connection before the server has accepted it.
  const answers = await load.paced({ rate, seconds: PACED_SECONDS, onceConnected: () => sleep(300) });
  load.requireSuccess();
  const waits = answers.map(({ ms }) => ms);
  return { p50: median(waits), p99: percentile(waits, 0.99) };
}

async function compare(workload, server, empty, opa) {
  await requireAgreement(server, opa, workload);
  const [single, batch] = [decisionLoad(server, workload.requests), batchLoad(server, workload.requests)];
  const nothing = decisionLoad({ ...empty, token: server.token }, workload.requests);
  const rates = await interleaved({
    'empty route': () => nothing.peak({ seconds: 1 }),
    Bylaw: () => sustained(server, single),
    'OPA server': () => opa.load.peak({ seconds: 1 }),
    'Bylaw in batches': async () => BATCH_SIZE * (await sustained(server, batch, { connections: 4 })),
  });
  const half = median(rates.Bylaw) / 2;
  const [ours, floor] = [await latencyOf(single, half), await latencyOf(nothing, half)];
  await requireLogged(server, COMPARED + single.statuses[200] + batch.statuses[200] * BATCH_SIZE);

  const figure = (name, value, unit, target) => ({ name: `${name}, ${workload.name}`, value, unit, ...target });
  return [
    ratioFigure('httpVsEmptyRoute', medianRatio(rates.Bylaw, rates['empty route']), 0.4, workload),
    ratioFigure('httpVsOpaServer', medianRatio(rates.Bylaw, rates['OPA server']), 1, workload),
    ...Object.entries(rates).map(([name, values]) => figure(name, median(values), 'a second')),
    figure('batch against single', medianRatio(rates['Bylaw in batches'], rates.Bylaw), 'times', { atLeast: 5 }),
    figure('p50 at half the peak rate', ours.p50, 'ms'),
    figure('p99 at half the peak rate', ours.p99, 'ms', { atMost: 10 }),
    figure('p99 of the empty route at that rate', floor.p99, 'ms'),
  ];
}

export function measure() {
  return withProcess(EMPTY_ROUTE, { ready: /ready at (\S+)/ }, async (empty) => {
    const figures = [];
    for (const workload of WORKLOADS) {
      const withBoth = (server) => withOpaServer(workload, (opa) => compare(workload, server, empty, opa));
      figures.push(...(await withModel([workload.file], withBoth)));
    }
    return [...figures, { name: 'longest flush of the idle disk', value: await longestFlush(10), unit: 'ms' }];
  });
}
