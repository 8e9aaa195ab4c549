import {
  createLogger,
  readSettings,
  SettingsError,
  StartError,
  StopRequest,
  type Logger,
  type Settings,
} from '#skeleton/runtime';
import { startService, type ServiceOptions } from './start-service.js';

type Modules = ServiceOptions['modules'];

export interface AppOptions {
  /** That of its folder in apps/. */
  readonly name: string;
  /** The settings that it cannot run without, besides the keys of users' and services' tokens. */
  readonly requires: readonly (keyof Settings)[];
  readonly modules: Modules | ((settings: Settings, logger: Logger) => Promise<Modules>);
  /** Whether clients reach it directly. */
  readonly edge?: boolean;
}

const EXIT = { stopped: 0, failed: 1, badSettings: 2 } as const;

/** The whole life of a separate app: it checks its settings, serves until a signal comes, and ends the process. */
export async function runService({ name, requires, modules, edge = false }: AppOptions): Promise<never> {
  const stop = new StopRequest();
  try {
    const settings = readSettings(process.env, [...requires, 'BYLAW_SERVICE_SECRET']);
    const logger = createLogger(name, settings.BYLAW_LOG_LEVEL);
    stop.allowFor(name, settings);
    const chosen = typeof modules === 'function' ? await modules(settings, logger) : modules;
    const service = await startService({ name, settings, edge, modules: chosen });
    logger.info({ url: service.url }, 'Listening');
    await stop.made;
    logger.info({}, 'Stopping');
    await service.stop();
    logger.info({}, 'Stopped');
    process.exit(EXIT.stopped);
  } catch (error) {
    // Whatever the log level, the reason for an exit is told.
    const last = createLogger(name, 'error');
    if (saysItAll(error)) last.error({}, error.message);
    else last.error({ err: error }, 'An unexpected error ended the service');
    process.exit(error instanceof SettingsError ? EXIT.badSettings : EXIT.failed);
  }
}

function saysItAll(error: unknown): error is Error {
  return (
    error instanceof SettingsError || error instanceof StartError || (error instanceof Error && 'syscall' in error)
  );
}
