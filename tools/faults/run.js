// `npm run test:faults -- --count N --seed S` runs the cluster through N random faults. A seed gives the same ones again.
import { randomInt } from 'node:crypto';
import { parseArgs } from 'node:util';
import { prepare } from '../workspace/prepare.js';
import { finish, NOT_RUN, runJest } from '../workspace/suite.js';

function readOptions() {
  const options = { count: { type: 'string', default: '30' }, seed: { type: 'string', default: `${randomInt(1e6)}` } };
  const { count, seed } = parseArgs({ options }).values;
  if (!/^[1-9]\d{0,3}$/.test(count)) throw new Error('--count must be a whole number from 1 to 9999.');
  return { count, seed };
}

let options;
try {
  options = readOptions();
} catch (error) {
  console.error(`${error.message}\nUsage: npm run test:faults -- [--count N] [--seed S]`);
  process.exit(2);
}
// With CI set, a machine that cannot run Kafka fails the suite, where it would otherwise skip it.
const env = { FAULT_COUNT: options.count, FAULT_SEED: options.seed, CI: 'true' };
finish((await prepare()) ? await runJest(['apps/e2e/src/faults.spec.ts', '--verbose'], env) : NOT_RUN);
