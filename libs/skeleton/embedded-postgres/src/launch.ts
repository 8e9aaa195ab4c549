import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync, renameSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Account } from './account.js';
import { EmbeddedPostgresError } from './errors.js';

const INHERITED_FOLDER = 3;
const LOG_ROTATION_BYTES = 8 * 2 ** 20;

/** How PostgreSQL's programs are run here. */
export interface Installation {
  readonly binFolder: string;
  readonly account: Account | undefined;
  readonly logFile: string;
}

export interface Launched {
  readonly child: ChildProcess;
  readonly ended: Promise<void>;
  isRunning(): boolean;
  /** The error to throw if it should not have ended, in its own last words. */
  failure(): EmbeddedPostgresError;
}

/** The path of an open folder, on systems that have one. It is short, and does not lead through the parents. */
export function descriptorPath(descriptor: number): string | undefined {
  return existsSync('/proc/self/fd') ? `/proc/self/fd/${descriptor}` : undefined;
}

/**
 * Runs a program on a folder, which it gets as an open descriptor. That is how an unprivileged account reaches a
 * cluster under a private folder such as /root, with no permission changed and no data moved.
 */
export async function launch(
  { binFolder, account, logFile }: Installation,
  program: 'initdb' | 'postgres',
  folder: string,
  argumentsFor: (folder: string) => string[],
): Promise<Launched> {
  const { log, offset } = openLog(logFile);
  const opened = openSync(folder, 'r');
  let child: ChildProcess;
  try {
    child = spawn(join(binFolder, program), argumentsFor(descriptorPath(INHERITED_FOLDER) ?? folder), {
      ...account,
      cwd: '/',
      env: { PATH: '/usr/bin:/bin', LC_ALL: 'C', TZ: 'UTC' },
      stdio: ['ignore', log, log, opened],
      // Out of the terminal's process group, so that Ctrl-C reaches Bylaw alone, which still has writes to finish.
      detached: true,
    });
  } finally {
    closeSync(opened);
    closeSync(log);
  }
  const ended = new Promise<void>((resolve) => child.once('exit', () => resolve()));
  await once(child, 'spawn');
  interruptWhenOrphaned(child);
  return {
    child,
    ended,
    isRunning: () => child.exitCode === null && child.signalCode === null,
    failure: () => failureOf(child, logFile, offset),
  };
}

/** However this process ends, its end of the pipe closes, and the shell that waits on it shuts the child down. */
function interruptWhenOrphaned(child: ChildProcess): void {
  const watchdog = spawn('/bin/sh', ['-c', 'read -r _; kill -INT "$1"', 'bylaw-watchdog', String(child.pid)], {
    cwd: '/',
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  // Without a watchdog, the next start stops the orphan.
  watchdog.on('error', () => undefined);
  child.once('exit', () => watchdog.kill('SIGKILL'));
}

function openLog(file: string): { log: number; offset: number } {
  const size = statSync(file, { throwIfNoEntry: false })?.size ?? 0;
  const isFull = size > LOG_ROTATION_BYTES;
  if (isFull) renameSync(file, `${file}.1`);
  return { log: openSync(file, 'a', 0o600), offset: isFull ? 0 : size };
}

function failureOf(child: ChildProcess, logFile: string, offset: number): EmbeddedPostgresError {
  const said = existsSync(logFile) ? readFileSync(logFile).subarray(offset).toString() : '';
  const complaints = [...said.matchAll(/(?:FATAL|PANIC|DETAIL|error):\s+(.+)/g)].map(([, complaint]) => complaint);
  const lastWords = complaints.slice(-3).join('; ') || said.trim().split('\n').at(-1);
  const cause = child.signalCode ? `it was ended by ${child.signalCode}` : lastWords;
  return new EmbeddedPostgresError(
    `The embedded ${basename(child.spawnfile)} failed: ${cause ?? ''} (see ${logFile}).`,
  );
}
