// `npm run test:differential -- --pairs 10000000 --seed 1`: both engines on that many generated rules and inputs.
// It runs the code of differential.spec.ts outside Jest, whose sandbox would make it several times as slow.
import { rm } from 'node:fs/promises';
import { isAbsolute } from 'node:path';
import { parseArgs } from 'node:util';
import { prepare } from './workspace/prepare.js';
import { ROOT } from './workspace/run.js';

const MOST_INPUTS_A_ROUND = 1000;

const { values } = parseArgs({
  options: {
    pairs: { type: 'string', default: '1000000' },
    seed: { type: 'string', default: String(Math.floor(Math.random() * 2 ** 30)) },
  },
});
const [pairs, seed] = [Number(values.pairs), Number(values.seed)];

function fail(message, code) {
  console.error(message);
  process.exit(code);
}

async function importTest() {
  const { build } = await import('rolldown');
  // Within the package, where its imports resolve.
  const file = `${ROOT}dist/differential.js`;
  const external = (id) => !id.startsWith('.') && !isAbsolute(id);
  await build({ input: `${ROOT}libs/skeleton/policy/adapters/test/differential.ts`, external, output: { file } });
  return import(file).finally(() => rm(file));
}

if (!Number.isInteger(pairs) || pairs < 1 || !Number.isInteger(seed)) {
  fail('--pairs and --seed take whole numbers, and --pairs at least 1.', 2);
}
if (!(await prepare())) process.exit(1);
const { findOpa } = await import('#skeleton/policy/adapters');
const opa = (await findOpa()) ?? fail('This needs OPA: run `bylaw setup opa`.', 1);
const { compareEngines, RULES, sampleOf } = await importTest();

const verdicts = { true: 0, false: 0, unknown: 0 };
let done = 0;
for (let round = seed; done < pairs; round++) {
  const inputs = Math.min(MOST_INPUTS_A_ROUND, Math.ceil((pairs - done) / RULES));
  const { seen, differences } = await compareEngines(opa, sampleOf(round, inputs));
  if (differences.length > 0) fail([`The engines differ with --seed ${round}:`, ...differences].join('\n'), 1);
  for (const [verdict, count] of Object.entries(seen)) verdicts[verdict] += count;
  done += RULES * inputs;
  console.error(`Seed ${round}: ${done} pairs agree.`);
}
console.log(`The engines agree on ${done} pairs from seed ${seed}: ${JSON.stringify(verdicts)}.`);
