// Installs the generator of Python clients, which a test runs, into the user's cache.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { inCache } from '../workspace/cache.js';

const REQUIREMENTS = fileURLToPath(new URL('requirements.txt', import.meta.url));
const HOME = inCache(
  `python-client-${createHash('sha256').update(readFileSync(REQUIREMENTS)).digest('hex').slice(0, 8)}`,
);
const PYTHON = join(HOME, 'bin', 'python');
/** A virtual environment cannot be moved into place, so this marks a whole one. */
const INSTALLED = join(HOME, 'installed');

/** The Python that has the generator, if it is installed. */
export const findClientGenerator = () => (existsSync(INSTALLED) ? PYTHON : undefined);

if (process.argv[1] === fileURLToPath(import.meta.url) && !findClientGenerator()) {
  const run = promisify(execFile);
  await run('python3', ['-m', 'venv', '--clear', HOME]);
  await run(PYTHON, ['-m', 'pip', 'install', '--quiet', '--no-compile', '--requirement', REQUIREMENTS]);
  await writeFile(INSTALLED, '');
}
