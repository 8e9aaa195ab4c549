// What telemetry adds to a logged decision, in the server's own CPU time. Linux only: it reads /proc.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { jsonUpload, routes } from '#client';
import { freePort } from '#skeleton/embedded-postgres';
import { clientOf } from './support/client.js';
import { decisionLoad } from './support/decisions.js';
import { withServer } from './support/server.js';
import { median } from './support/statistics.js';

const CLIENTS = 32;
const ROUNDS = 5;
const DECISIONS_A_ROUND = 2000;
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

async function costOfDecision(server) {
  await clientOf(server).call(routes.publishChange, { body: jsonUpload(MODEL) });
  const load = decisionLoad(server, [DECISION]);
  const costs = [];
  for (let round = 0; round < 2 * ROUNDS; round++) costs.push(await costOfRound(server, load));
  // The first half warms the code up.
  return median(costs.slice(ROUNDS));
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
  const figures = [];
  try {
    for (const [name, settings] of Object.entries(setUps)) {
      const value = await withServer({ BYLAW_LOG_LEVEL: 'warn', ...settings }, costOfDecision);
      figures.push({ name: `CPU time of a decision, with ${name}`, value, unit: 'µs' });
    }
  } finally {
    collector.close();
  }
  return figures;
}
