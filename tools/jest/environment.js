import { TestEnvironment } from 'jest-environment-node';
import { isUnitTest } from './spec-kind.js';

export default class WorkspaceEnvironment extends TestEnvironment {
  constructor(config, context) {
    super(config, context);
    // So that a unit test which asks for the build or for PostgreSQL fails in every run, and says why.
    if (isUnitTest(context.testPath)) this.global.process.env.BYLAW_TEST_SHARED += '/unit';
  }

  /** Ends what a test file left running (libs/testing/src/leftovers.ts), after the file's own `afterAll` hooks. */
  async handleTestEvent({ name }) {
    if (name !== 'run_finish') return;
    for (const end of [...(this.global.bylawLeftovers ?? [])].reverse()) await end().catch(() => undefined);
  }
}
