// The oldest OPA that Bylaw supports. The tests put it on the PATH, to show that nothing depends on the pinned one.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { inCache } from '../workspace/cache.js';

const MODULE = 'github.com/open-policy-agent/opa';
const VERSION = 'v0.68.0';

const cachedPath = () => join(inCache(`opa-${VERSION}`), 'opa');

export const findOldestOpa = () => (existsSync(cachedPath()) ? cachedPath() : undefined);

/** Gives the program's path. It appears there by one rename, so two builds at once do no harm. */
async function buildOldestOpa() {
  const target = cachedPath();
  if (existsSync(target)) return target;
  await mkdir(dirname(target), { recursive: true });
  const cwd = await mkdtemp(join(dirname(target), 'build-'));
  const go = (...args) => promisify(execFile)('go', args, { cwd, env: { ...process.env, CGO_ENABLED: '0' } });
  try {
    // `go install` refuses this version for its replace directives, which a module that requires it ignores.
    await go('mod', 'init', 'oldest-opa');
    await go('mod', 'edit', `-require=${MODULE}@${VERSION}`);
    // It runs for moments, so the time to optimise it would never be won back.
    await go('build', '-mod=mod', '-buildvcs=false', '-gcflags=all=-N -l', '-ldflags=-s -w', '-o', 'opa', MODULE);
    await rename(join(cwd, 'opa'), target);
    return target;
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(await buildOldestOpa());
