// Replay of a million logged decisions: its speed, the server's memory, and what it does to live decisions.
import { setTimeout as sleep } from 'node:timers/promises';
import { routes } from '#contracts';
import { clientOf } from './support/client.js';
import { fillLog, whileDeciding } from './support/history.js';
import { withServer } from './support/server.js';

const POLL_MS = 250;

/** Each entity gains a rule that fires now and then, so no decision can be skipped. */
const NEW_RULES = { demo_order: 'total > 8500', demo_expense: 'amount > 150' };

async function draftOf(client, entities) {
  const { concepts } = await client.call(routes.queryConcepts, {});
  return concepts
    .filter(({ name }) => entities.includes(name))
    .map((concept) => {
      const rule = { id: `${concept.name}-cap`, scope: 'action', trigger: 'before_commit', outcome: 'block' };
      concept.attributes.governance.rules.push({ ...rule, when: NEW_RULES[concept.name] });
      return { path: `${concept.name}.json`, content: JSON.stringify(concept) };
    });
}

export function measure() {
  return withServer({ BYLAW_LOG_LEVEL: 'warn' }, async (server) => {
    const client = clientOf(server);
    const logged = await fillLog(server, 'decisions');
    let megabytes = 0;

    /** Answers decisions a second, from the request to the result. */
    async function replay(entities, { watchesMemory = true } = {}) {
      const body = { files: await draftOf(client, entities) };
      const started = performance.now();
      let job = await client.call(routes.startReplay, { body });
      while (['pending', 'processing'].includes(job.attributes.status)) {
        await sleep(POLL_MS);
        if (watchesMemory) megabytes = Math.max(megabytes, server.residentMegabytes());
        job = await client.call(routes.getReplay, { params: { id: job.id } });
      }
      const { status, replayed, newlyBlocked } = job.attributes;
      if (status !== 'completed' || replayed < logged || newlyBlocked === 0) {
        throw new Error(`The replay went wrong: ${JSON.stringify({ status, replayed, logged, newlyBlocked })}`);
      }
      return replayed / ((performance.now() - started) / 1000);
    }

    const everything = Object.keys(NEW_RULES);
    const whole = await replay(everything);
    const partial = await replay(['demo_expense']);
    await whileDeciding(server, () => sleep(2000));
    const quiet = await whileDeciding(server, () => sleep(5000));
    // Reading the memory blocks this process, which would count as latency.
    const busy = await whileDeciding(server, () => replay(everything, { watchesMemory: false }));
    return [
      { name: 'logged decisions', value: logged, unit: 'decisions' },
      { name: 'a draft that touches every decision', value: whole, unit: 'decisions/s', atLeast: 50_000 },
      { name: 'a draft of one entity of the two', value: partial, unit: 'decisions/s', atLeast: 50_000 },
      { name: 'peak memory of the whole server', value: megabytes, unit: 'MB', atMost: 512 },
      { name: 'live decision p99, at rest', value: quiet, unit: 'ms' },
      { name: 'live decision p99, during a replay', value: busy, unit: 'ms' },
    ];
  });
}
