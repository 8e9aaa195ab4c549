// What `.ci/run` runs. Every step runs whatever the others did, and one that fails counts as a failure in the totals.
import { nx, prepare } from './workspace/prepare.js';
import { finish, NOT_RUN, runJest } from './workspace/suite.js';
import { installSystemPackages } from './workspace/system-packages.js';

/** Targets of tools/workspace/project.json, with those that they depend on. */
const BEFORE_TESTS =
  'check-format,check-package,install-oldest-opa,install-kafka,install-manifest-reader,install-python-client';
/** These only read the source, so they can use the time in which the tests wait. */
const BESIDE_TESTS = 'lint-all,typecheck';

const runTargets = (targets, options) =>
  nx(['run-many', '--projects=workspace', `--targets=${targets}`, '--parallel=4'], options);

if (await prepare()) {
  const steps = {
    'the system packages': await installSystemPackages(),
    [BEFORE_TESTS]: await runTargets(BEFORE_TESTS),
  };
  const beside = runTargets(BESIDE_TESTS, { background: true });
  const totals = await runJest(['--ci'], { CI: 'true' });
  steps[BESIDE_TESTS] = await beside;
  const failedSteps = Object.keys(steps).filter((name) => !steps[name]);
  if (failedSteps.length > 0) console.log(`Steps with a failure: ${failedSteps.join('; ')}`);
  finish({ ...totals, failed: totals.failed + failedSteps.length });
} else {
  finish(NOT_RUN);
}
