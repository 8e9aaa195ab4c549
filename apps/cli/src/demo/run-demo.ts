import { setTimeout as sleep } from 'node:timers/promises';
import type { BylawClient } from '#client';
import { routes } from '#contracts';
import { counted } from '#language/constants';
import { CommandError } from '../failure.js';
import { settingsWith } from '../settings.js';
import { withServer } from '../shared/connection.js';
import { respond } from '../shared/output.js';
import { Progress } from '../shared/progress.js';
import { findServer, isLoopback, type ServerFlags } from '../shared/server.js';
import { existingKey, sign } from '../signing.js';
import { SeededRandom } from './seeded-random.js';
import { DEMO_ENTITIES, DEMO_OWNER, demoFiles } from './model.js';
import { ScenarioRunner, type Impersonate } from './scenario-runner.js';
import { expenseScenario, orderScenario, storedOrder } from './scenarios.js';

export interface DemoFlags extends ServerFlags {
  readonly count: number;
  readonly seed: number;
  readonly seconds: number;
  readonly remove?: true;
}

const ROUNDS = 24;
/** What one order and two claims come to, on average. */
const DECISIONS_A_SET = 5.7;
const RECONCILED = 200;
const VOTER_TOKEN_SECONDS = 60;

export async function runDemo(flags: DemoFlags): Promise<void> {
  const { url } = await findServer(flags);
  const impersonate = await managerTokens(url, flags);
  const outcome = await withServer(flags, async (client) => {
    const runner = new ScenarioRunner(client, impersonate);
    const versions = await sendDecisions(client, runner, flags);
    return { decisions: runner.decisions, votes: runner.votes, canVote: runner.canVote, versions, url };
  });
  respond(flags, outcome, ({ decisions, votes, canVote, versions }) => [
    `Sent ${counted(decisions, 'synthetic decision')} and ${counted(votes, 'vote')} about ` +
      `${DEMO_ENTITIES.join(' and ')}, under v${versions.join(' and v')}.`,
    ...(canVote ? [] : ["Approvals were left pending: voting as a made-up manager takes the local server's key."]),
    `See the dashboard at ${url}. "bylaw demo --remove" takes the two entities out of the model.`,
  ]);
}

export async function removeDemo(flags: DemoFlags): Promise<void> {
  const removed = await withServer(flags, async (client) => {
    const { present } = await inspect(client);
    for (const name of present) await client.call(routes.deleteConcept, { params: { name } });
    return present;
  });
  respond(flags, { removed }, () => [removed.length > 0 ? `Removed ${removed.join(' and ')}.` : 'There is no demo.']);
}

async function sendDecisions(
  client: BylawClient,
  runner: ScenarioRunner,
  { count, seed, seconds }: DemoFlags,
): Promise<number[]> {
  const first = await publish(client, 'first');
  const versions = [first];
  const randomFor = (kind: string, number: number): SeededRandom => new SeededRandom(`${seed} ${kind} ${number}`);
  // The version keeps the records of one run apart from those of an earlier one.
  const idOf = (kind: string, number: number): string => `DEMO-${kind}-${first}-${number}`;
  const progress = new Progress('Rounds of synthetic decisions');
  const started = performance.now();

  let sets = 0;
  for (let round = 1; round <= ROUNDS; round++) {
    if (round === ROUNDS / 2 + 1) versions.push(await publish(client, 'second'));
    for (; sets < (count * round) / ROUNDS / DECISIONS_A_SET; sets++) {
      runner.begin(orderScenario(idOf('PO', sets), randomFor('order', sets)));
      for (const claim of [2 * sets, 2 * sets + 1])
        runner.begin(expenseScenario(idOf('EX', claim), randomFor('claim', claim)));
    }
    await runner.runRound();
    progress.show(round, ROUNDS);
    await sleep(Math.max(started + (1000 * seconds * round) / ROUNDS - performance.now(), 0));
  }
  progress.end();

  const records = Array.from({ length: Math.min(sets, RECONCILED) }, (_, number) =>
    storedOrder(idOf('PO', number), randomFor('stored', number)),
  );
  await client.call(routes.reconcile, { body: { entity: 'demo_order', records } });
  return versions;
}

/** Pinned to the version that was inspected, so that nothing published in between can be replaced. */
async function publish(client: BylawClient, stage: 'first' | 'second'): Promise<number> {
  const { semanticVersion: version } = await inspect(client);
  return (await client.publish(demoFiles(stage), { version })).semanticVersion;
}

async function inspect(client: BylawClient): Promise<{ semanticVersion: number; present: string[] }> {
  const { semanticVersion, concepts } = await client.call(routes.queryConcepts, {});
  const named = concepts.filter(({ name }) => DEMO_ENTITIES.some((entity) => entity === name));
  const foreign = named.find(({ attributes }) => attributes.owner !== DEMO_OWNER);
  if (foreign) throw new CommandError(`The model has a ${foreign.name} of its own, which the demo will not touch.`);
  return { semanticVersion, present: named.map(({ name }) => name) };
}

/** A vote is its token's own, so it takes the server's key. Tokens made from that never leave this machine. */
async function managerTokens(url: string, { dataDir }: DemoFlags): Promise<Impersonate | undefined> {
  if (!isLoopback(url)) return undefined;
  const settings = await settingsWith({ dataDir });
  const key = await existingKey(settings).catch(() => undefined);
  return key === undefined ? key : (id) => sign(key, settings, { id, roles: ['demo_manager'] }, VOTER_TOKEN_SECONDS);
}
