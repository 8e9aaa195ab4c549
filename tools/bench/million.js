// A million real decisions: the server's memory on the way, and then the filtered pages of its log.
import { routes } from '#contracts';
import {
  batchLoad,
  BATCH_SIZE,
  catchUp,
  decisionLoad,
  requireLogged,
  withDatabase,
  withModel,
} from './support/decisions.js';
import { median, timings } from './support/statistics.js';
import { WORKLOADS } from './workloads/index.js';

/** BENCH_DECISIONS makes a quicker run. The targets are for the default. */
const DECISIONS = Number(process.env.BENCH_DECISIONS ?? 1_000_000);
const STAGES = 20;
const SHARE_ASKED_SINGLY = 0.1;

const [fifty, purchasing] = WORKLOADS;
/** Four of the 50 rules for one of purchasing, from 200 actors. */
const REQUESTS = fifty.requests.map((request, n) => ({
  ...(n % 5 === 0 ? purchasing.requests[n] : request),
  actor: { id: `clerk-${n % 200}` },
}));

const filtersOf = (lastStage) => ({
  'no filter': {},
  entity: { entity: 'item' },
  outcome: { outcome: 'block' },
  'entity and outcome': { entity: 'purchase_order', outcome: 'allow' },
  rule: { rule: 'po-weak-vendor' },
  actor: { actor: 'clerk-7' },
  record: { recordId: REQUESTS[1].recordId },
  time: { since: lastStage },
  'blocking findings of a rule': { rule: 'item-3', finding: 'blocked' },
});

async function pageFigures({ client }, filters) {
  const figures = [];
  for (const [name, filter] of Object.entries(filters)) {
    const query = Object.fromEntries(Object.entries(filter).map(([key, value]) => [`filter[${key}]`, value]));
    const read = async () => {
      const { items } = await client.call(routes.listDecisions, { query });
      if (items.length === 0) throw new Error(`The page by ${name} is empty.`);
    };
    figures.push({ name: `page of the log: ${name}`, value: median(await timings(5, read)), unit: 'ms', atMost: 100 });
  }
  return figures;
}

export function measure() {
  return withModel([fifty.file, purchasing.file], async (server) => {
    const [single, batch] = [decisionLoad(server, REQUESTS), batchLoad(server, REQUESTS)];
    const singly = (DECISIONS / STAGES) * SHARE_ASKED_SINGLY;
    const megabytes = [];
    let lastStage;
    for (let stage = 0; stage < STAGES; stage++) {
      lastStage = new Date().toISOString();
      await single.peak({ requests: singly });
      await batch.peak({ requests: (DECISIONS / STAGES - singly) / BATCH_SIZE, connections: 4 });
      megabytes.push(server.residentMegabytes());
    }
    await catchUp(server);
    await requireLogged(server, DECISIONS);
    // Autovacuum would do this within a minute.
    await withDatabase(server, (database) => database.query('VACUUM ANALYZE evaluator.decisions'));
    const quarter = (index) => median(megabytes.slice((index * STAGES) / 4, ((index + 1) * STAGES) / 4));
    return [
      { name: 'logged decisions', value: DECISIONS, unit: 'decisions' },
      { name: 'memory in the second quarter', value: quarter(1), unit: 'MB' },
      { name: 'memory in the last quarter', value: quarter(3), unit: 'MB' },
      { name: 'the last against the second', value: quarter(3) / quarter(1), unit: 'times', atMost: 1.1 },
      ...(await pageFigures(server, filtersOf(lastStage))),
    ];
  });
}
