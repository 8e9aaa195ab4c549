// What `.ci/run` runs. Every step runs whatever the others did, and one that fails counts as a failure in the tally.
import { NX_ENV, prepare } from './workspace/prepare.js';
import { bylaw, run, tool } from './workspace/run.js';
import { finish, NOT_RUN, runJest } from './workspace/suite.js';
import { installSystemPackages } from './workspace/system-packages.js';

const failedSteps = [];

async function step(name, command) {
  const started = Date.now();
  const succeeded = await run(command, { env: NX_ENV, quiet: true });
  console.log(`${name}: ${succeeded ? 'ok' : 'FAILED'} (${Math.round((Date.now() - started) / 1000)} s)`);
  if (!succeeded) failedSteps.push(name);
}

async function checkFormatAndTypes() {
  await step('Prettier', tool('prettier', '--check', '.'));
  await step('TypeScript', tool('tsc'));
  await step('TypeScript, console', tool('tsc', '-p', 'apps/console'));
}

async function provideKafka() {
  if (!(await installSystemPackages())) failedSteps.push('System packages');
  await step('Kafka', [process.execPath, 'tools/kafka/start.js', '--install']);
}

if (await prepare()) {
  // Without a project graph, ESLint's boundary rule lets everything pass.
  const graph = step('Project graph', tool('nx', 'show', 'projects'));
  // Packing builds again, so it waits for the steps that use the build or Nx. It fills the core that ESLint leaves idle.
  const beforePacking = Promise.all([graph, step('OPA', bylaw('setup', 'opa')), checkFormatAndTypes()]);
  await Promise.all([
    graph.then(() => step('ESLint', tool('eslint', '--max-warnings=0', '.'))),
    beforePacking.then(() => step('Package', [process.execPath, 'tools/package/check.js'])),
    step('Manifest reader', [process.execPath, 'tools/manifests/build.js']),
    provideKafka(),
  ]);
  const tally = await runJest(['--ci'], { CI: 'true' });
  if (failedSteps.length > 0) console.log(`Failed before the tests: ${failedSteps.join(', ')}`);
  finish({ ...tally, failed: tally.failed + failedSteps.length });
} else {
  finish(NOT_RUN);
}
