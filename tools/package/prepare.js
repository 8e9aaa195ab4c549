// npm runs this before it packs, and when it installs from a git URL. It also runs it after an install in a clone.
import { existsSync } from 'node:fs';
import { NX_ENV } from '../workspace/prepare.js';
import { run, tool } from '../workspace/run.js';

const build = tool('nx', 'run-many', '--target=build', '--output-style=static');
const isPacking = ['pack', 'publish'].includes(process.env.npm_command);
// Whatever runs `npm ci` in a clone builds next, and an install without development packages has nothing to build with.
const isWanted = isPacking || (process.env.npm_command !== 'ci' && existsSync(build[1]));

if (isPacking && !existsSync(build[1])) {
  const install = ['npm', 'ci', '--include=dev', '--include=optional', '--dry-run=false', '--loglevel=error'];
  if (!(await run(install, { quiet: true }))) process.exit(1);
}
if (isWanted && !(await run(build, { env: NX_ENV, quiet: true }))) process.exit(1);
