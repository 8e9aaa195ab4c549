// Brings a clone to where it can run. This may import nothing but Node's own modules: there may be no others yet.
import { isInstalled } from './installed.js';
import { ROOT, run, tool } from './run.js';

const OLDEST_NODE = '20.19';
export const NX_ENV = { NX_DAEMON: 'false', NX_ISOLATE_PLUGINS: 'false', NX_NO_CLOUD: 'true' };

/** Installs and builds what is missing, and says whether that worked. */
export async function prepare() {
  return (await installIfNeeded()) && build();
}

export async function installIfNeeded() {
  if (process.versions.node.localeCompare(OLDEST_NODE, 'en', { numeric: true }) < 0) {
    console.error(`Bylaw needs Node ${OLDEST_NODE} or later, and this is ${process.versions.node}.`);
    return false;
  }
  if (isInstalled(ROOT)) return true;
  console.error('Installing dependencies...');
  // The build needs the development packages, which NODE_ENV=production would leave out.
  return run(['npm', 'ci', '--include=dev', '--include=optional', '--loglevel=error']);
}

/** Runs Nx, and says whether it succeeded. */
export const nx = (args, options) => run(tool('nx', ...args, '--output-style=static'), { env: NX_ENV, ...options });

function build() {
  console.error('Building...');
  // The SDK's .d.ts files take longer than all the rest, and nothing that runs needs them.
  return nx(['run-many', '--target=build', '--exclude=client-types'], { quiet: true });
}
