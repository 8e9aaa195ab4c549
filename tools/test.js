// `npm test`, and with --unit first, `npm run test:unit`. The other arguments go to Jest.
import { installIfNeeded, prepare } from './workspace/prepare.js';
import { bylaw, run } from './workspace/run.js';
import { finish, NOT_RUN, runJest } from './workspace/suite.js';

/** A build that fails stops nothing: the suites that need OPA then say so themselves. */
async function provideOpa() {
  const { findOpa, hasGo } = await import('#skeleton/policy/adapters');
  const isMissing = await findOpa().then(
    (path) => path === undefined,
    () => false,
  );
  if (isMissing && (await hasGo())) await run(bylaw('setup', 'opa'));
}

async function runUnitTests(args) {
  return (await installIfNeeded()) ? runJest(['--config=jest.unit.config.js', ...args]) : NOT_RUN;
}

async function runAllTests(args) {
  if (!(await prepare())) return NOT_RUN;
  await provideOpa();
  return runJest(args);
}

const args = process.argv.slice(2);
finish(await (args[0] === '--unit' ? runUnitTests(args.slice(1)) : runAllTests(args)));
