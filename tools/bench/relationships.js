// A four-step check over a million relationships: user -> team -> contract -> region -> site.
// The check is timed by itself, as the evaluator makes it, and as a whole logged decision over HTTP.
import { jsonUpload } from '#client';
import { routes } from '#contracts';
import { Database } from '#skeleton/database';
import { createLogger } from '#skeleton/runtime';
import { PostgresGraph } from '../../dist/libs/evaluator/src/relationships/adapters/postgres-graph.js';
import { findPaths } from '../../dist/libs/evaluator/src/relationships/application/find-paths.js';
import { clientOf } from './support/client.js';
import { withDatabase } from './support/decisions.js';
import { withServer } from './support/server.js';
import { median, percentile, timings } from './support/statistics.js';

const VIA = 'member_of holds covers contains';
const LAYERS = [
  { type: 'user', count: 300_000, relation: 'member_of', links: 2 },
  { type: 'team', count: 50_000, relation: 'holds', links: 3 },
  { type: 'contract', count: 50_000, relation: 'covers', links: 3 },
  { type: 'region', count: 10_000, relation: 'contains', links: 10 },
  { type: 'site', count: 100_000, links: 0 },
];
const LINKS_A_REQUEST = 20_000;
const WARM_UP = 2000;
const CHECKS = 5000;

const MODEL = `
entity: visit
fields: { site: text }
governance:
  rules:
    - id: may-visit
      scope: action
      trigger: before_commit
      require: reaches(node('user', actor.id), '${VIA}', node('site', site))
      outcome: block
`;

/** Scatters a node's links over the next layer, with no two alike. */
function targetOf(layer, id, link) {
  return (id * 7919 + link * 4001) % LAYERS[layer + 1].count;
}

function* relationships() {
  for (const [layer, { type, count, relation, links }] of LAYERS.entries()) {
    for (let n = 0; n < count * links; n++) {
      const id = Math.floor(n / links);
      yield { from: `${type}:${id}`, relation, to: `${LAYERS[layer + 1].type}:${targetOf(layer, id, n % links)}` };
    }
  }
}

function sitesOf(user) {
  const onward = (ids, { links }, layer) =>
    ids.flatMap((id) => Array.from({ length: links }, (_, link) => targetOf(layer, id, link)));
  return LAYERS.slice(0, -1).reduce(onward, [user]);
}

/** Each asks about another user, and every second one about a site that they do not reach. */
function caseOf(run) {
  const user = (run * 104_729) % LAYERS[0].count;
  const sites = sitesOf(user);
  let site = sites[run % sites.length];
  const found = run % 2 === 0;
  while (!found && sites.includes(site)) site = (site + 1) % LAYERS.at(-1).count;
  return { user: String(user), site: String(site), found };
}

async function load(client) {
  let [add, added] = [[], 0];
  const started = performance.now();
  for (const relationship of relationships()) {
    if (add.push(relationship) < LINKS_A_REQUEST) continue;
    added += (await client.call(routes.changeRelationships, { body: { add } })).attributes.added;
    add = [];
  }
  if (added !== 1_000_000) throw new Error(`${added} relationships were added.`);
  return added / ((performance.now() - started) / 1000);
}

async function figuresOf(name, check, atMost) {
  const cases = Array.from({ length: WARM_UP + CHECKS }, (_, run) => caseOf(run));
  const all = await timings(cases.length, async (run) => {
    if ((await check(cases[run])) !== cases[run].found) throw new Error(`${name} was wrong in run ${run}.`);
  });
  const taken = all.slice(WARM_UP);
  return [
    { name: `${name}, median`, value: median(taken), unit: 'ms' },
    { name: `${name}, p99`, value: percentile(taken, 0.99), unit: 'ms', atMost },
  ];
}

export function measure() {
  return withServer({ BYLAW_LOG_LEVEL: 'warn' }, async (server) => {
    const client = clientOf(server);
    await client.call(routes.publishChange, { body: jsonUpload({ files: [{ path: 'visit.yaml', content: MODEL }] }) });
    console.error('Loading a million relationships...');
    const rate = await load(client);

    const logger = createLogger('bench', 'warn');
    const options = { url: server.databaseUrl, schema: 'evaluator', migrations: [], poolSize: 1, logger };
    const database = await Database.connect(options);
    // What the database would otherwise do in the background, during the measurement.
    await withDatabase(server, (client) => client.query('VACUUM ANALYZE').then(() => client.query('CHECKPOINT')));
    const graph = new PostgresGraph(database);
    const check = async ({ user, site }) => {
      const question = { from: `user:${user}`, via: VIA, to: `site:${site}` };
      return (await findPaths(graph, [question], new Date().toISOString()))[0].found;
    };
    const alone = await figuresOf('four-step check', check, 5);
    await database.close();

    const decide = async ({ user, site }) => {
      const body = { entity: 'visit', action: 'create', actor: { id: user }, record: { site } };
      return (await client.call(routes.decide, { body })).attributes.allowed;
    };
    const whole = await figuresOf('logged decision with that check', decide);
    return [...alone, ...whole, { name: 'bulk loading', value: rate, unit: 'rows/s' }];
  });
}
