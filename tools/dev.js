// `npm run dev [-- --app <name>] [flags of bylaw serve]`: runs a server, and rebuilds and restarts it on every save.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { installIfNeeded, NX_ENV } from './workspace/prepare.js';
import { bylaw, ROOT, tool } from './workspace/run.js';

const WATCHED = ['apps', 'libs'];
const NOT_SERVED = ['**/*.spec.ts', '**/test/**', '**/.*', '**/.*/**', '**/*~', 'e2e', 'testing'];
/** One save in an editor, or a checkout, is several changes. */
const SETTLE_MS = 100;

const flags = process.argv.slice(2);
const app = flags[0] === '--app' ? flags.splice(0, 2)[1] : 'cli';
const serverCommand =
  app === 'cli' ? bylaw('serve', '--examples', ...flags) : [process.execPath, `dist/apps/${app}/src/main.js`];
const servesConsole = app === 'cli' || app === 'gateway';

const running = new Set();
const changed = new Set();
let isStopping = false;
let wake = () => {};

function start([command, ...args], { env, stdout = 'inherit' } = {}) {
  const options = { cwd: ROOT, env: { ...process.env, ...env }, stdio: ['ignore', stdout, 'inherit'] };
  const child = spawn(command, args, options);
  const succeeded = once(child, 'close').then(([code]) => running.delete(program) && code === 0);
  const program = { succeeded, stop: () => (child.kill('SIGTERM'), succeeded) };
  running.add(program);
  return program;
}

function startServer() {
  const server = start(serverCommand, {
    env: { NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} --enable-source-maps` },
  });
  server.succeeded.then((ok) => ok || isStopping || console.error('The server has ended. Save a file to try again.'));
  return server;
}

/** Nx knows whether a change reached the console. The server reads its files at each request. */
async function buildConsole() {
  const build = start(tool('nx', 'build', 'console'), { env: NX_ENV, stdout: 'ignore' });
  if (!(await build.succeeded) && !isStopping) console.error('The console did not build. Run "npx nx build console".');
}

async function nextChanges() {
  if (changed.size === 0 && !isStopping) await new Promise((resolve) => (wake = resolve));
  await sleep(SETTLE_MS);
  const paths = [...changed];
  changed.clear();
  return paths;
}

function noteChanges(error, events = []) {
  if (error) console.error(`A change may have been missed: ${error.message}`);
  for (const { path } of events) changed.add(path);
  wake();
}

function stop() {
  isStopping = true;
  for (const program of running) program.stop();
  wake();
}

async function rebuildOnChanges() {
  let server;
  let consoleBuilt = Promise.resolve();
  for (let paths = [ROOT]; !isStopping; paths = await nextChanges()) {
    if (paths.some((path) => !path.startsWith(join(ROOT, 'apps/console/')))) {
      console.error('Building...');
      const isBuilt = await start([process.execPath, 'tools/compile.js']).succeeded;
      if (!isBuilt) {
        if (!isStopping) console.error('The build failed. Save a file to try again.');
        continue;
      }
      await server?.stop();
      if (!isStopping) server = startServer();
    }
    if (servesConsole) consoleBuilt = consoleBuilt.then(() => isStopping || buildConsole());
  }
}

if (!(await installIfNeeded())) process.exit(1);
const { subscribe } = await import('@parcel/watcher');
const watchers = await Promise.all(
  WATCHED.map((folder) => subscribe(join(ROOT, folder), noteChanges, { ignore: NOT_SERVED })),
);
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, stop);
await rebuildOnChanges();
await Promise.all(watchers.map((watcher) => watcher.unsubscribe()));
