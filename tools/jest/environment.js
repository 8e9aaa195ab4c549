import { TestEnvironment } from 'jest-environment-node';

/** Ends what a test file left running (libs/testing/src/leftovers.ts), after the file's own `afterAll` hooks. */
export default class TidyEnvironment extends TestEnvironment {
  async handleTestEvent({ name }) {
    if (name !== 'run_finish') return;
    for (const end of [...(this.global.bylawLeftovers ?? [])].reverse()) await end().catch(() => undefined);
  }
}
