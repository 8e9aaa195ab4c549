import { resolve } from 'node:path';
import { startEmbeddedPostgres, type EmbeddedPostgres } from '#skeleton/embedded-postgres';
import { createLogger, type Logger, type Settings, type StopRequest } from '#skeleton/runtime';
import { keyFileOf, readOrCreateKey } from '../signing.js';
import { greeting } from './greeting.js';

export interface ServerOptions {
  readonly settings: Settings;
  readonly stop: StopRequest;
  readonly examplesFolder: string | undefined;
}

/** Serves until asked to stop. The database is the first to start and the last to stop. */
export async function runServer({ settings, stop, examplesFolder }: ServerOptions): Promise<void> {
  const logger = createLogger('bylaw', settings.BYLAW_LOG_LEVEL);
  stop.allowFor('bylaw', settings);
  const startingDatabase = startDatabase(settings, logger);
  try {
    // The libraries load while PostgreSQL starts: each takes about half of the time to be ready.
    const [database, { chooseEngine }, { startContexts }, { auditKeysFor }] = await Promise.all([
      startingDatabase,
      import('./engine.js'),
      import('./contexts.js'),
      import('../audit/local-keys.js'),
    ]);
    if (stop.signal.aborted) return;
    const engine = await chooseEngine(settings, stop.signal, logger);
    const generatesKey = settings.BYLAW_JWT_SECRET === undefined && settings.BYLAW_JWKS_URL === undefined;
    const key = generatesKey ? await readOrCreateKey(keyFileOf(settings)) : settings.BYLAW_JWT_SECRET;
    const hashKey =
      settings.BYLAW_HASH_KEY ?? key ?? (await readOrCreateKey(resolve(settings.BYLAW_DATA_DIR, 'hash.key')));
    const complete = {
      ...settings,
      ...(await auditKeysFor(settings)),
      BYLAW_HASH_KEY: hashKey,
      DATABASE_URL: database.url,
      BYLAW_JWT_SECRET: key,
    };

    const service = await startContexts(complete, engine.compiler, examplesFolder);
    try {
      const { url, hasExamples } = service;
      console.log(await greeting({ url, settings, key, generatesKey, engine: engine.summary, hasExamples }));
      await stop.made;
    } finally {
      await service.stop();
    }
  } finally {
    stop.make();
    await startingDatabase.then(
      (database) => database.stop(),
      () => undefined,
    );
  }
}

async function startDatabase({ DATABASE_URL, BYLAW_DATA_DIR }: Settings, logger: Logger): Promise<EmbeddedPostgres> {
  if (DATABASE_URL !== undefined) return { url: DATABASE_URL, stop: () => Promise.resolve() };
  return startEmbeddedPostgres({
    dataDir: BYLAW_DATA_DIR,
    onTrouble: (err) => logger.error({ err }, 'The embedded PostgreSQL is down, and is being started again'),
  });
}
