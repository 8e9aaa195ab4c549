import { spawnSync } from 'node:child_process';
import { onPath } from './on-path.js';
import { run } from './run.js';

/** The programs that the tests need, and the Debian or Ubuntu package of each. */
const PACKAGES = {
  java: 'default-jre-headless',
  mvn: 'maven',
  kcat: 'kcat',
  pgbouncer: 'pgbouncer',
  mariadbd: 'mariadb-server-core',
  pgrep: 'procps',
  openssl: 'openssl',
  chromium: 'chromium',
  python3: 'python3-venv',
};

/** Debian's Python cannot make a virtual environment until it has that package. */
const isInstalled = (program) =>
  program === 'python3' ? spawnSync(program, ['-c', 'import ensurepip']).status === 0 : onPath(program) !== undefined;

/** Installs those that are missing, and says whether all are there. Only CI does this: it changes the machine. */
export async function installSystemPackages() {
  const missing = Object.keys(PACKAGES).filter((program) => !isInstalled(program));
  if (missing.length === 0) return true;
  if (!onPath('apt-get')) {
    console.error(`There is no apt-get here. Install these another way: ${missing.join(', ')}.`);
    return false;
  }
  const asRoot = process.getuid() === 0 ? [] : ['sudo', '--non-interactive'];
  const apt = (...args) =>
    run([...asRoot, 'env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', ...args], { quiet: true });
  const names = missing.map((program) => PACKAGES[program]);
  console.error(`Installing ${names.join(', ')}...`);
  // One source that cannot be reached fails the update, though the others may have all that is needed.
  await apt('update');
  return apt('install', '--yes', '--no-install-recommends', ...names);
}
