// A model of 200 entities and 10,000 rules, against a single entity of 50.
import { jsonUpload, routes } from '#client';
import { BATCH_SIZE, batchLoad, catchUp, decisionLoad, requireLogged, withModel } from './support/decisions.js';
import { interleaved, median, ratioOf, timings } from './support/statistics.js';
import { fiftyRequests, fiftyRules } from './workloads/index.js';

const ENTITIES = Array.from({ length: 200 }, (_, index) => `item_${index}`);
const WARM_UP = 50_000;
const EDITS = 5;
const [TURNS, TURN_SECONDS] = [8, 0.3];

const fileOf = (document) => ({ path: `${document.entity}.json`, content: JSON.stringify(document) });

/** From sending the changed entity until a decision shows its new rule. */
async function enforceEdit({ client }, edit) {
  const document = fiftyRules(ENTITIES[edit]);
  const [rule] = document.governance.rules;
  rule.when = `status == 'edit ${edit}'`;
  await client.call(routes.publishChange, { body: jsonUpload(document) });
  const body = { entity: document.entity, action: 'create', record: { status: `edit ${edit}` } };
  const { findings } = (await client.call(routes.decide, { body })).attributes;
  if (findings[0]?.rule !== rule.id) throw new Error('The edited rule is not enforced.');
}

/** V8 optimises an entity's WASM code only once it has run for a while. */
async function warmedUp(server, entities) {
  const requests = fiftyRequests((n) => entities[n % entities.length]);
  await batchLoad(server, requests).peak({ requests: WARM_UP / BATCH_SIZE, connections: 4 });
  await catchUp(server);
  return decisionLoad(server, requests);
}

/**
 * One round's rate for each. The two differ by less than a shared machine's speed does from one second to the next, so
 * they take many short turns, each going first in half. Analytics reads both logs before the round ends.
 */
async function ratesOf(contenders) {
  const totals = contenders.map(({ load }) => ({ before: load.statuses[200] ?? 0, ms: 0 }));
  const order = [...contenders.entries()];
  const inTurn = async (work) => {
    for (const [index, contender] of order.reverse()) {
      const [ms] = await timings(1, () => work(contender));
      totals[index].ms += ms;
    }
  };
  for (let turn = 0; turn < TURNS; turn++) await inTurn(({ load }) => load.peak({ seconds: TURN_SECONDS }));
  await inTurn(({ server }) => catchUp(server));
  return totals.map(({ before, ms }, index) => (contenders[index].load.statuses[200] - before) / (ms / 1000));
}

async function compare(small, large) {
  const [few, many] = [await warmedUp(small, ENTITIES.slice(0, 1)), await warmedUp(large, ENTITIES)];
  const contenders = [
    { server: small, load: few },
    { server: large, load: many },
  ];
  const { rounds } = await interleaved({ rounds: () => ratesOf(contenders) });
  const rates = { small: rounds.map(([rate]) => rate), large: rounds.map(([, rate]) => rate) };
  await requireLogged(small, WARM_UP + few.statuses[200]);
  await requireLogged(large, WARM_UP + many.statuses[200]);
  const megabytes = large.residentMegabytes();
  const edits = await timings(EDITS, (edit) => enforceEdit(large, edit));
  return [
    { name: 'largeVsSmallModel', value: ratioOf(rates.large, rates.small), unit: 'ratio', atLeast: 0.9 },
    { name: 'decisions in one entity', value: median(rates.small), unit: 'a second' },
    { name: 'decisions across all 200 entities', value: median(rates.large), unit: 'a second' },
    { name: 'first publish of the large model', value: large.publishSeconds, unit: 's' },
    { name: 'one edited rule, sent to enforced', value: median(edits), unit: 'ms', atMost: 1000 },
    { name: 'memory with the large model, after the load', value: megabytes, unit: 'MB', atMost: 600 },
  ];
}

export function measure() {
  const files = ENTITIES.map((entity) => fileOf(fiftyRules(entity)));
  return withModel(files.slice(0, 1), (small) => withModel(files, (large) => compare(small, large)));
}
