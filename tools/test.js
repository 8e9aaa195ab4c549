// `npm test`. Its arguments go to Jest.
import { prepare } from './workspace/prepare.js';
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

if (await prepare()) {
  await provideOpa();
  finish(await runJest(process.argv.slice(2)));
} else {
  finish(NOT_RUN);
}
