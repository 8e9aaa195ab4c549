import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { readFile, rm, stat } from 'node:fs/promises';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { dataDirectoryOf } from './cluster.js';
import { EmbeddedPostgresError, hasCode, unlessMissing } from './errors.js';
import { LOOPBACK } from './free-port.js';
import { launch, type Installation, type Launched } from './launch.js';

const POLL_MS = 20;
/** PostgreSQL's fast shutdown, then its immediate one. Neither loses a committed transaction. */
const SHUTDOWN_SIGNALS = ['SIGINT', 'SIGQUIT'] as const;
const SHUTDOWN_PATIENCE_MS = 20_000;

/** Starts the server, once whatever an earlier one left behind is gone, and waits until it takes connections. */
export async function startPostmaster(
  installation: Installation,
  cluster: string,
  port: number,
  signal?: AbortSignal,
): Promise<Launched> {
  const clusterId = await clusterIdOf(cluster);
  await clearLeftovers(cluster, clusterId);
  const settings = Object.entries({ ...serverSettings(), port, cluster_name: clusterId });
  const postmaster = await launch(installation, 'postgres', cluster, (folder) => [
    ...['-D', dataDirectoryOf(folder)],
    ...settings.map(([name, value]) => `--${name}=${value}`),
  ]);
  // No deadline: recovery takes as long as there is log to replay.
  while (postmaster.isRunning()) {
    const { pid, status } = await readPidFile(cluster);
    if (pid === postmaster.child.pid && status === 'ready') return postmaster;
    if (signal?.aborted) await stopPostmaster(postmaster);
    await sleep(POLL_MS);
  }
  throw postmaster.failure();
}

export function stopPostmaster(postmaster: Launched): Promise<void> {
  return shutDown(
    (signal) => postmaster.child.kill(signal),
    () => postmaster.isRunning(),
  );
}

/** The port of the server that Bylaw is running on the cluster, if there is one. */
export async function runningPort(cluster: string): Promise<number | undefined> {
  const { pid, port, status } = await readPidFile(cluster);
  return status === 'ready' && (await runsWithClusterId(pid, await clusterIdOf(cluster))) ? port : undefined;
}

function serverSettings(): Record<string, string | number> {
  const memoryMiB = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20;
  return {
    listen_addresses: LOOPBACK,
    unix_socket_directories: '',
    fsync: 'on',
    synchronous_commit: 'on',
    max_connections: 200,
    shared_buffers: `${Math.round(Math.min(Math.max(memoryMiB / 16, 32), 512))}MB`,
    work_mem: '8MB',
    jit: 'off',
    log_checkpoints: 'off',
    // Statements and their details hold users' records.
    log_min_error_statement: 'panic',
    log_error_verbosity: 'terse',
  };
}

/** Stands in the server's command line. It follows the folder when that is moved, but not when it is copied. */
async function clusterIdOf(cluster: string): Promise<string> {
  const { dev, ino } = await stat(cluster, { bigint: true });
  return `bylaw-${String(dev)}-${String(ino)}-db`;
}

async function runsWithClusterId(pid: number, clusterId: string): Promise<boolean> {
  return (await commandLineOf(pid)).includes(`--cluster_name=${clusterId}`);
}

/** The pid in the file may be anybody's by now, so only a process that bears the cluster's id is signalled. */
async function clearLeftovers(cluster: string, clusterId: string): Promise<void> {
  const { pid } = await readPidFile(cluster);
  if (pid > 0) {
    await shutDown(
      (signal) => signalUnlessGone(pid, signal),
      () => runsWithClusterId(pid, clusterId),
    );
  }
  if (pid > 0 && (await isServing(pid, cluster))) {
    throw new EmbeddedPostgresError(`A PostgreSQL that Bylaw did not start (process ${pid}) is using ${cluster}.`);
  }
  await rm(pidFileOf(cluster), { force: true });
}

/** Whether someone has started a server on the cluster by hand, say to take a dump. */
async function isServing(pid: number, cluster: string): Promise<boolean> {
  if (!/^\S*postgres\b/.test(await commandLineOf(pid))) return false;
  const [workingFolder, data] = await Promise.all([
    stat(`/proc/${pid}/cwd`).catch(() => undefined),
    stat(dataDirectoryOf(cluster)),
  ]);
  return workingFolder?.dev === data.dev && workingFolder.ino === data.ino;
}

async function shutDown(
  send: (signal: NodeJS.Signals) => unknown,
  isRunning: () => boolean | Promise<boolean>,
): Promise<void> {
  for (const signal of SHUTDOWN_SIGNALS) {
    if (!(await isRunning())) return;
    send(signal);
    const deadline = Date.now() + SHUTDOWN_PATIENCE_MS;
    while (Date.now() < deadline && (await isRunning())) await sleep(POLL_MS);
  }
  if (await isRunning()) throw new EmbeddedPostgresError('The embedded PostgreSQL does not shut down.');
}

function signalUnlessGone(pid: number, signal: NodeJS.Signals): void {
  try {
    process.kill(pid, signal);
  } catch (error) {
    if (!hasCode(error, 'ESRCH')) throw error;
  }
}

/** Empty if there is no such process. */
function commandLineOf(pid: number): Promise<string> {
  const reading = existsSync('/proc/self')
    ? readFile(`/proc/${pid}/cmdline`, 'utf8')
    : promisify(execFile)('/bin/ps', ['-ww', '-o', 'args=', '-p', String(pid)]).then(({ stdout }) => stdout);
  return reading.catch(() => '');
}

const pidFileOf = (cluster: string): string => join(dataDirectoryOf(cluster), 'postmaster.pid');

async function readPidFile(cluster: string): Promise<{ pid: number; port: number; status: string | undefined }> {
  const lines = (await readFile(pidFileOf(cluster), 'utf8').catch(unlessMissing))?.split('\n') ?? [];
  return { pid: Number(lines[0]), port: Number(lines[3]), status: lines[7]?.trim() };
}
