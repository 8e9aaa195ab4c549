import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ROOT, run } from './run.js';

/** The totals of a run that never got as far as its tests. */
export const NOT_RUN = { passed: 0, failed: 1, skipped: 0 };

/** Runs Jest, which builds nothing itself, and gives its totals. They hold a failure whenever Jest has failed. */
export async function runJest(args, env) {
  const folder = mkdtempSync(join(tmpdir(), 'bylaw-totals-'));
  const file = join(folder, 'totals.json');
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const node = [process.execPath, '--experimental-vm-modules', '--no-warnings'];
  const reporters = ['--reporters=default', `--reporters=${ROOT}tools/jest/totals-reporter.js`];
  const succeeded = await run([...node, `${ROOT}node_modules/jest/bin/jest.js`, ...args, ...reporters], {
    env: { ...env, BYLAW_TEST_BUILT: 'true', BYLAW_TEST_TOTALS: file },
  });
  const totals = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : { passed: 0, failed: 0, skipped: 0 };
  return succeeded ? totals : { ...totals, failed: Math.max(totals.failed, 1) };
}

export function finish({ passed, failed, skipped }) {
  console.log(`${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`);
  process.exitCode = failed > 0 ? 1 : 0;
}
