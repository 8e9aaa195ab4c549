// What telemetry adds to a logged decision, in the server's own CPU time. Linux only: it reads /proc.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { jsonUpload, routes } from '#client';
import { freePort } from '#skeleton/embedded-postgres';
import { clientOf } from './support/client.js';
import { decisionLoad } from './support/decisions.js';
import { withServer } from './support/server.js';
import { interleaved, median } from './support/statistics.js';

const CLIENTS = 32;
const WARM_UP = 10_000;
const DECISIONS_A_ROUND = 5000;
const MICROSECONDS_A_TICK = 10_000;

const MODEL = { entity: 'order', fields: { total: 'decimal' } };
const DECISION = { entity: 'order', action: 'create', record: { total: 12 } };

function cpuMicroseconds(pid) {
  const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
  return (Number(user) + Number(system)) * MICROSECONDS_A_TICK;
}

async function costOfRound({ pid }, load) {
  const before = cpuMicroseconds(pid);
  await load.peak({ requests: DECISIONS_A_ROUND, connections: CLIENTS });
  return (cpuMicroseconds(pid) - before) / DECISIONS_A_ROUND;
}

/** Starts a server for each set-up. They then take turns, so that a slow spell of the machine falls on all alike. */
function costsOf([setUp, ...others], rounds = {}) {
  if (!setUp) return interleaved(rounds);
  const [name, settings] = setUp;
  return withServer({ BYLAW_LOG_LEVEL: 'warn', ...settings }, async (server) => {
    await clientOf(server).call(routes.publishChange, { body: jsonUpload(MODEL) });
    const load = decisionLoad(server, [DECISION]);
    await load.peak({ requests: WARM_UP, connections: CLIENTS });
    return costsOf(others, { ...rounds, [name]: () => costOfRound(server, load) });
  });
}

export async function measure() {
  const collector = createServer((request, response) => request.resume().on('end', () => response.end()));
  await once(collector.listen(0, '127.0.0.1'), 'listening');
  const tracing = { OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${collector.address().port}` };
  const setUps = {
    'no telemetry': {},
    metrics: { BYLAW_METRICS_PORT: String(await freePort()) },
    '1% of traces': { ...tracing, OTEL_TRACES_SAMPLER: 'traceidratio', OTEL_TRACES_SAMPLER_ARG: '0.01' },
    'every trace': tracing,
  };
  const costs = await costsOf(Object.entries(setUps)).finally(() => collector.close());
  return Object.entries(costs).map(([name, rounds]) => ({
    name: `CPU time of a decision, with ${name}`,
    value: median(rounds),
    unit: 'µs',
  }));
}
