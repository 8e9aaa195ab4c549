// What `.ci/run` runs. Every step runs whatever the others did, and one that fails counts as a failure in the totals.
import { nx, prepare } from './workspace/prepare.js';
import { finish, NOT_RUN, runJest } from './workspace/suite.js';
import { installSystemPackages } from './workspace/system-packages.js';

/** Targets of tools/workspace/project.json, with those that they depend on. */
const CHECKS =
  'lint-all,typecheck,check-format,check-package,install-oldest-opa,install-kafka,install-manifest-reader,install-python-client';

if (await prepare()) {
  const steps = {
    'the system packages': await installSystemPackages(),
    'the checks': await nx(['run-many', '--projects=workspace', `--targets=${CHECKS}`, '--parallel=4']),
  };
  const totals = await runJest(['--ci'], { CI: 'true' });
  const failedSteps = Object.keys(steps).filter((name) => !steps[name]);
  if (failedSteps.length > 0) console.log(`Failed before the tests: ${failedSteps.join(', ')}`);
  finish({ ...totals, failed: totals.failed + failedSteps.length });
} else {
  finish(NOT_RUN);
}
