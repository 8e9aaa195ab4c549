import { Inject, Module, type DynamicModule, type OnApplicationShutdown } from '@nestjs/common';
import { eventFeedRoute, type ServiceName } from '#contracts';
import {
  Database,
  describeServers,
  endStalledSessions,
  parseDatabaseUrl,
  type DatabaseOptions,
  type Migration,
} from '#skeleton/database';
import { EventPublisher, Outbox, outboxMigration } from '#skeleton/events';
import { Endpoints, idempotencyMigration, IdempotencyStore } from '#skeleton/http';
import {
  BackgroundTask,
  Clock,
  Health,
  Ids,
  KeyedHash,
  Logger,
  messageOf,
  SETTINGS,
  SettingsError,
  StartError,
  Tracer,
  UnitOfWork,
  type Settings,
} from '#skeleton/runtime';
import { Stores } from './stores.js';

export interface StorageOptions extends Pick<DatabaseOptions, 'migrations' | 'entities'> {
  /** Also the name of its schema. */
  readonly service: ServiceName;
}

const SERVICE = Symbol('service');
const HOUR_MS = 3_600_000;
const STALL_CHECK_MS = 5000;

/** Gives a context its own schema: `Database`, `UnitOfWork`, and an outbox as its `EventPublisher`. */
@Module({})
export class StorageModule implements OnApplicationShutdown {
  /** The migrations of each context that has been imported, by its schema. */
  static readonly schemas = new Map<string, readonly Migration[]>();
  private readonly tasks: readonly BackgroundTask[];

  static for(options: StorageOptions): DynamicModule {
    StorageModule.schemas.set(options.service, migrationsOf(options));
    return {
      module: StorageModule,
      providers: [
        { provide: SERVICE, useValue: options.service },
        {
          provide: Database,
          inject: [SETTINGS, Logger],
          useFactory: (settings: Settings, logger: Logger) => connect(options, settings, logger),
        },
        {
          provide: Outbox,
          inject: [Database, Clock, Ids, Tracer],
          useFactory: (database: Database, clock: Clock, ids: Ids, tracer: Tracer) =>
            new Outbox(database, clock, ids, tracer),
        },
        {
          provide: IdempotencyStore,
          inject: [Database, KeyedHash],
          useFactory: (database: Database, hash: KeyedHash) => new IdempotencyStore(database, hash),
        },
        { provide: UnitOfWork, useExisting: Database },
        { provide: EventPublisher, useExisting: Outbox },
      ],
      exports: [Database, UnitOfWork, Outbox, EventPublisher, IdempotencyStore],
    };
  }

  constructor(
    @Inject(SERVICE) service: ServiceName,
    @Inject(SETTINGS) settings: Settings,
    private readonly database: Database,
    outbox: Outbox,
    stores: Stores,
    endpoints: Endpoints,
    health: Health,
    keys: IdempotencyStore,
    logger: Logger,
  ) {
    stores.keys.set(service, keys);
    stores.outboxes.set(service, outbox);
    endpoints.add(eventFeedRoute(service), ({ query }) => outbox.search(query));
    health.watch(`${service}.database`, { vital: true, probe: () => database.rows('SELECT').then(() => undefined) });
    const forgetKeys = () => keys.forgetOlderThan(settings.BYLAW_IDEMPOTENCY_TTL);
    const freeLocks = async (): Promise<void> => {
      const sessions = await endStalledSessions(database);
      if (sessions > 0) logger.warn({ service, sessions }, 'Ended database sessions that had stalled and held locks');
    };
    this.tasks = [
      new BackgroundTask({ name: `${service}.key-expiry`, everyMs: HOUR_MS, logger, run: forgetKeys }),
      new BackgroundTask({ name: `${service}.stalled-sessions`, everyMs: STALL_CHECK_MS, logger, run: freeLocks }),
    ];
    for (const task of this.tasks) task.start();
  }

  async onApplicationShutdown(): Promise<void> {
    await Promise.all(this.tasks.map((task) => task.stop()));
    await this.database.close();
  }
}

function migrationsOf({ service, migrations }: StorageOptions): Migration[] {
  return [outboxMigration(service), idempotencyMigration(service), ...migrations];
}

async function connect(options: StorageOptions, settings: Settings, logger: Logger): Promise<Database> {
  const { service: schema, entities } = options;
  const { DATABASE_URL: url, BYLAW_DATABASE_POOL: poolSize, BYLAW_DATABASE_PREPARE: prepare } = settings;
  if (url === undefined) throw new SettingsError(`The ${schema} service needs DATABASE_URL.`);
  const { servers } = parseDatabaseUrl(url);
  try {
    const migrations = migrationsOf(options);
    const database = await Database.connect({
      ...{ url, schema, migrations, entities, poolSize, prepare, logger },
      statementTimeoutMs: settings.BYLAW_DATABASE_TIMEOUT * 1000,
    });
    await refuseLaterRelease(database, migrations);
    return database;
  } catch (error) {
    throw new StartError(`The database at ${describeServers(servers)} cannot be used: ${messageOf(error)}`, {
      cause: error,
    });
  }
}

/** This release would misread what a later one has migrated, and could damage it. */
async function refuseLaterRelease(database: Database, known: readonly Migration[]): Promise<void> {
  const [unknown] = await database.rows<{ name: string }>(
    `SELECT name FROM "${database.schema}".migrations WHERE name <> ALL($1) ORDER BY id`,
    [known.map((migration) => new migration().name)],
  );
  if (!unknown) return;
  await database.close();
  throw new Error(
    `A later release of Bylaw has upgraded it (${database.schema}: ${unknown.name}). ` +
      'Run that release, or restore a backup from before the upgrade.',
  );
}
