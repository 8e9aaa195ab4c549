import { writeFileSync } from 'node:fs';
import { relative } from 'node:path';

/** The title that `describeWith` (libs/testing/src/needs.ts) gives to a suite whose need is missing. */
const SKIPPED_SUITE = /^(.*) \[skipped: (.*)\]$/;

/** Says which suites were skipped and why, and leaves the totals for tools/workspace/suite.js. */
export default class TotalsReporter {
  onRunComplete(_contexts, run) {
    for (const [reason, suites] of skippedSuites(run.testResults)) {
      console.log(`\nSkipped, because ${reason}:\n${[...suites].map((suite) => `  ${suite}\n`).join('')}`);
    }
    const totals = {
      passed: run.numPassedTests,
      // A file that does not load has no tests to count.
      failed: run.numFailedTests + run.numRuntimeErrorTestSuites,
      skipped: run.numPendingTests + run.numTodoTests,
    };
    writeFileSync(process.env.BYLAW_TEST_TOTALS, JSON.stringify(totals));
  }
}

function skippedSuites(files) {
  const byReason = new Map();
  for (const { testFilePath, testResults } of files) {
    for (const title of testResults.flatMap((test) => test.ancestorTitles)) {
      const [, name, reason] = SKIPPED_SUITE.exec(title) ?? [];
      if (!reason) continue;
      byReason.set(reason, (byReason.get(reason) ?? new Set()).add(`${relative('.', testFilePath)}: ${name}`));
    }
  }
  return byReason;
}
