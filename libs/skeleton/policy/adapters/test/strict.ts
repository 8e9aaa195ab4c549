import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { opaPath } from '#testing';

/** What `opa check --strict` has against a module. */
export function strictFaultsOf(rego: string): string {
  const cwd = mkdtempSync(join(tmpdir(), 'bylaw-test-'));
  writeFileSync(join(cwd, 'module.rego'), rego);
  const { status, stderr } = spawnSync(opaPath(), ['check', '--strict', 'module.rego'], { cwd, encoding: 'utf8' });
  rmSync(cwd, { recursive: true });
  return status === 0 ? stderr : stderr || `status ${status}`;
}
