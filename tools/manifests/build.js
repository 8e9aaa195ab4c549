import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { mkdir, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { inCache } from '../workspace/cache.js';
import { onPath } from '../workspace/on-path.js';

const SOURCE = dirname(fileURLToPath(import.meta.url));

function cachedPath() {
  const hash = createHash('sha256');
  for (const name of readdirSync(SOURCE).sort()) hash.update(readFileSync(join(SOURCE, name)));
  return inCache(`manifests-${hash.digest('hex').slice(0, 8)}`);
}

/** The program of this folder, or Go to build it with. */
export const findManifestReader = () => (existsSync(cachedPath()) ? cachedPath() : onPath('go'));

/** Gives the program's path. It is built once, and appears by one rename, so two builds at once do no harm. */
export async function buildManifestReader() {
  const target = cachedPath();
  if (existsSync(target)) return target;
  await mkdir(dirname(target), { recursive: true });
  const draft = `${target}.${process.pid}`;
  // It runs for moments, so the time to optimise it would never be won back.
  const build = ['build', '-buildvcs=false', '-gcflags=all=-N -l', '-ldflags=-s -w', '-o', draft];
  await promisify(execFile)('go', build, { cwd: SOURCE, env: { ...process.env, CGO_ENABLED: '0' } });
  await rename(draft, target);
  return target;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(await buildManifestReader());
