import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, setPriority } from 'node:os';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/**
 * Runs a program in the workspace and says whether it succeeded. A quiet one shows its output only if it fails.
 * One in the background gets only the processor time that others leave.
 * A signal is passed on to it, and ends this process once the program has ended.
 */
export async function run([command, ...args], { cwd = ROOT, env, quiet = false, background = false } = {}) {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: quiet ? ['ignore', 'pipe', 'pipe'] : 'inherit',
  });
  if (background && child.pid) setPriority(child.pid, constants.priority.PRIORITY_LOW);
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (chunk) => output.push(chunk));

  let interruption;
  const passOn = (signal) => child.kill((interruption = signal));
  for (const signal of SIGNALS) process.on(signal, passOn);
  const [code] = await once(child, 'close').catch((error) => [console.error(error.message)]);
  for (const signal of SIGNALS) process.off(signal, passOn);

  if (interruption) process.exit(128 + constants.signals[interruption]);
  if (code !== 0) process.stderr.write(Buffer.concat(output));
  return code === 0;
}

/** A program that a package installs. */
export const tool = (name, ...args) => [process.execPath, `${ROOT}node_modules/.bin/${name}`, ...args];

export const bylaw = (...args) => [process.execPath, `${ROOT}apps/cli/bin/bylaw.js`, ...args];
