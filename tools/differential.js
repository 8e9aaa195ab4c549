// `npm run test:differential -- --pairs 10000000 --seed 1`: both engines on that many generated rules and inputs.
import { parseArgs } from 'node:util';
import { installIfNeeded } from './workspace/prepare.js';
import { finish, NOT_RUN, runJest } from './workspace/suite.js';

const { values } = parseArgs({
  options: {
    pairs: { type: 'string', default: '1000000' },
    seed: { type: 'string', default: String(Math.floor(Math.random() * 2 ** 30)) },
  },
});

const [pairs, seed] = [Number(values.pairs), Number(values.seed)];
if (Number.isInteger(pairs) && pairs > 0 && Number.isInteger(seed)) {
  const args = [
    '--runInBand',
    '--verbose',
    'libs/skeleton/policy/adapters/differential',
    '-t',
    'further pairs|has opa',
  ];
  // With CI set, a missing OPA fails the run instead of skipping it.
  const env = { BYLAW_TEST_PAIRS: String(pairs), BYLAW_TEST_SEED: String(seed), CI: 'true' };
  console.log(`At least ${pairs} pairs, from seed ${seed}.`);
  finish((await installIfNeeded()) ? { ...(await runJest(args, env)), skipped: 0 } : NOT_RUN);
} else {
  console.error('--pairs and --seed take whole numbers, and --pairs at least 1.');
  process.exitCode = 2;
}
