import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { apiClient, type ApiClient } from './api.js';
import { startCli, type Environment, type RunOptions, type Running } from './cli.js';
import { createDatabase } from './database.js';
import { scratchFolder } from './files.js';
import { hasNeed } from './needs.js';
import { until } from './until.js';

/** One for all servers of a test file, so that a token outlives a restart and works on a replica. */
const SECRET = randomBytes(32).toString('hex');

export interface ServeOptions extends Pick<RunOptions, 'ownGroup'> {
  /** Run the server's own PostgreSQL in its data folder. */
  readonly embedded?: boolean;
  readonly args?: readonly string[];
}

export interface Api extends ApiClient, Running {
  /** Undefined if embedded. It outlives the server, so that another can be started on it. */
  readonly databaseUrl: string | undefined;
  readonly dataDir: string;
}

/** Starts the built `bylaw serve` on a free port and, unless told otherwise, on an empty database. */
export async function startBylaw(env: Environment = {}, options: ServeOptions = {}): Promise<Api> {
  const { embedded, args = [], ownGroup } = options;
  const databaseUrl = embedded ? undefined : (env.DATABASE_URL ?? (await createDatabase()).url);
  const dataDir = env.BYLAW_DATA_DIR ?? join(scratchFolder(), 'data');
  const settings: Environment = {
    PORT: '0',
    BYLAW_JWT_SECRET: SECRET,
    // Or else each server would set about building OPA.
    ...(!hasNeed('opa') && { BYLAW_ENGINE: 'builtin' }),
    ...env,
    DATABASE_URL: databaseUrl,
    BYLAW_DATA_DIR: dataDir,
  };
  const server = await startCli(['serve', ...args], { env: settings, ownGroup });
  const secret = () => settings.BYLAW_JWT_SECRET || readFileSync(join(dataDir, 'token.key'), 'utf8').trim();
  return { ...server, ...apiClient(await announcedUrl(server), secret), databaseUrl, dataDir };
}

/** Waits until a server says that it is ready, and where. */
export function announcedUrl(server: Running): Promise<string> {
  return until('the server to be ready', () => {
    if (!server.isRunning()) throw new Error(`The server ended before it was ready:\n${server.output()}`);
    return /Bylaw is ready at (\S+)\n/.exec(server.output())?.[1];
  });
}
