import { existsSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { accountFor } from './account.js';
import { binariesPackage, runnableBinaries } from './binaries.js';
import { prepareCluster, readPassword, SUPERUSER } from './cluster.js';
import { EmbeddedPostgresError } from './errors.js';
import { lockFolder } from './folder-lock.js';
import { freePort, LOOPBACK } from './free-port.js';
import type { Installation, Launched } from './launch.js';
import { runningPort, startPostmaster, stopPostmaster } from './postmaster.js';

/** Failures that pass: the port was taken meanwhile, or processes of a killed server have yet to notice. */
const PASSING_FAILURE = /could not create any TCP\/IP sockets|shared memory block|lock file "postmaster.pid"/;
const START_ATTEMPTS = 10;

export interface EmbeddedPostgresOptions {
  /** Made if it is missing. Everything that the database keeps is inside it. */
  readonly dataDir: string;
  /** Any that is free, unless given. */
  readonly port?: number;
  /** Told when the server has died, and when starting it again has failed. It is tried until it works. */
  readonly onTrouble?: (error: unknown) => void;
}

export interface EmbeddedPostgres {
  readonly url: string;
  stop(): Promise<void>;
}

/** Runs PostgreSQL on a data folder, on loopback, until it is stopped or this process ends. */
export async function startEmbeddedPostgres(options: EmbeddedPostgresOptions): Promise<EmbeddedPostgres> {
  const dataDir = resolve(options.dataDir);
  const packageFolder = binariesPackage();
  await mkdir(dataDir, { recursive: true, mode: 0o700 });
  const lock = await lockFolder(dataDir);
  try {
    const cluster = clusterIn(dataDir);
    const account = await accountFor(cluster);
    const binFolder = await runnableBinaries(packageFolder, account);
    const installation = { binFolder, account, logFile: join(dataDir, 'postgres.log') };
    const password = await prepareCluster(cluster, installation);
    const { postmaster, port } = await startOnPort(installation, cluster, options.port);

    const stopping = new AbortController();
    const restart = () => startPostmaster(installation, cluster, port, stopping.signal);
    const stopped = supervise(postmaster, restart, stopping.signal, options.onTrouble).finally(() => lock.release());
    return {
      url: urlOf(password, port),
      stop: () => {
        stopping.abort();
        return stopped;
      },
    };
  } catch (error) {
    await lock.release();
    throw error;
  }
}

export const hasEmbeddedPostgres = (dataDir: string): boolean => existsSync(clusterIn(dataDir));

/** The database of a data folder: the one that a server is running, which `stop` leaves alone, or else a new start. */
export async function reachEmbeddedPostgres(dataDir: string): Promise<EmbeddedPostgres> {
  const cluster = clusterIn(dataDir);
  const port = await runningPort(cluster);
  if (port === undefined) return startEmbeddedPostgres({ dataDir });
  return { url: urlOf(await readPassword(cluster), port), stop: () => Promise.resolve() };
}

const clusterIn = (dataDir: string): string => join(dataDir, 'postgres');
const urlOf = (password: string, port: number): string =>
  `postgres://${SUPERUSER}:${password}@${LOOPBACK}:${port}/postgres`;

async function startOnPort(
  installation: Installation,
  cluster: string,
  wanted: number | undefined,
): Promise<{ postmaster: Launched; port: number }> {
  for (let attempt = 1; ; attempt++) {
    const port = wanted ?? (await freePort());
    try {
      return { postmaster: await startPostmaster(installation, cluster, port), port };
    } catch (error) {
      const passes = error instanceof EmbeddedPostgresError && PASSING_FAILURE.test(error.message);
      if (!passes || attempt === START_ATTEMPTS) throw error;
      await sleep(backOffMs(attempt));
    }
  }
}

/** Keeps a server running until `stopping` says otherwise, and then stops it. */
async function supervise(
  first: Launched,
  restart: () => Promise<Launched>,
  stopping: AbortSignal,
  onTrouble?: (error: unknown) => void,
): Promise<void> {
  const stopAsked = new Promise((asked) => stopping.addEventListener('abort', asked));
  let postmaster = first;
  for (let failures = 0; ;) {
    await Promise.race([postmaster.ended, stopAsked]);
    await sleep(backOffMs(failures), undefined, { signal: stopping }).catch(() => undefined);
    if (stopping.aborted) return stopPostmaster(postmaster);
    try {
      if (failures === 0) onTrouble?.(postmaster.failure());
      postmaster = await restart();
      failures = 0;
    } catch (error) {
      failures++;
      onTrouble?.(error);
    }
  }
}

const backOffMs = (failures: number): number => Math.min(50 * 2 ** failures, 5000);
