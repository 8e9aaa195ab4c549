// How soon a publish is enforced by two separate evaluators, which hear of it through Kafka.
//
// The clock starts when the publish is sent to the gateway, so compiling counts. It stops when both evaluators, asked
// directly and without a pinned version, have blocked what the new rule blocks.
import { setTimeout as sleep } from 'node:timers/promises';
import { BylawClient, jsonUpload, routes } from '#client';
import { issueToken } from '#skeleton/http';
import { Cluster } from '../cluster/cluster.js';
import { median, percentile } from './support/statistics.js';

const WARM_UP = 5;
const PUBLISHES = 100;
const PROBE_PAUSE_MS = 5;
const PATIENCE_MS = 30_000;

/** Each has a rule of its own, so each needs a build. */
const modelBarring = (code) => ({
  entity: 'parcel',
  fields: { code: 'integer' },
  governance: {
    rules: [
      {
        id: 'barred',
        scope: 'form',
        trigger: 'validate',
        outcome: 'block',
        when: `code == ${code}`,
        message: 'Barred',
      },
    ],
  },
});

async function blocks(evaluator, code) {
  const body = { entity: 'parcel', action: 'create', record: { code } };
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(PROBE_PAUSE_MS)) {
    if (!(await evaluator.call(routes.decide, { body })).attributes.allowed) return;
  }
  throw new Error(`${evaluator.url} has not enforced a publish after ${PATIENCE_MS} ms.`);
}

export async function measure() {
  const env = { ...process.env, BYLAW_ENGINE: 'opa-wasm' };
  const cluster = await Cluster.start({ env, replicas: { analytics: 0, documentation: 0 } });
  try {
    const token = await issueToken(cluster.settings.BYLAW_JWT_SECRET, { id: 'bench', roles: ['bylaw:admin'] }, 3600);
    const clientOf = ({ url }) => new BylawClient({ url, token, retries: 0 });
    const gateway = clientOf(cluster);
    const evaluators = cluster.services.evaluator.map(clientOf);
    const publish = (code) => gateway.call(routes.publishChange, { body: jsonUpload(modelBarring(code)) });

    const { semanticVersion: version } = (await publish(-1)).attributes;
    const body = { action: 'create', resource: 'parcel' };
    for (const evaluator of evaluators) await evaluator.call(routes.authorize, { query: { version }, body });

    const rounds = [];
    for (let code = 0; code < WARM_UP + PUBLISHES; code++) {
      const sent = performance.now();
      await publish(code);
      const answered = performance.now();
      await Promise.all(evaluators.map((evaluator) => blocks(evaluator, code)));
      if (code >= WARM_UP) rounds.push({ sent, answered, enforced: performance.now() });
    }
    const since = (moment) => rounds.map((round) => round.enforced - round[moment]);
    return [
      { name: 'publish sent to enforced on both, p50', value: median(since('sent')), unit: 'ms' },
      {
        name: 'publish sent to enforced on both, p99',
        value: percentile(since('sent'), 0.99),
        unit: 'ms',
        atMost: 1000,
      },
      { name: 'publish answered to enforced on both, p50', value: median(since('answered')), unit: 'ms' },
      { name: 'publish answered to enforced on both, p99', value: percentile(since('answered'), 0.99), unit: 'ms' },
    ];
  } finally {
    await cluster.stop();
  }
}
