import { AsyncLocalStorage } from 'node:async_hooks';
import type { PoolClient } from 'pg';
import { DataSource, type EntityManager, type EntitySchema, type QueryRunner } from 'typeorm';
import { sha256, UnitOfWork, type Logger } from '#skeleton/runtime';
import { migrate, type Migration } from './migrate.js';

export interface DatabaseOptions {
  readonly url: string;
  /** The PostgreSQL schema that the context owns. */
  readonly schema: string;
  readonly migrations: readonly Migration[];
  readonly entities?: readonly EntitySchema[];
  readonly poolSize: number;
  readonly logger: Logger;
}

type Task = () => Promise<void> | void;

interface Transaction {
  readonly runner: QueryRunner;
  readonly beforeCommit: Task[];
  readonly afterCommit: Task[];
}

const CONNECT_TIMEOUT_MS = 10_000;

/** One context's connection to its own schema. */
export class Database extends UnitOfWork {
  private readonly ambient = new AsyncLocalStorage<Transaction>();
  private readonly open = new Set<Transaction>();

  private constructor(
    private readonly source: DataSource,
    readonly schema: string,
    private readonly logger: Logger,
  ) {
    super();
  }

  /** Connects, and brings the schema up to date. */
  static async connect({
    url,
    schema,
    migrations,
    entities = [],
    poolSize,
    logger,
  }: DatabaseOptions): Promise<Database> {
    const source: DataSource = new DataSource({
      type: 'postgres',
      url,
      schema,
      migrations: [...migrations],
      entities: [...entities],
      poolSize,
      applicationName: `bylaw-${schema}`,
      connectTimeoutMS: CONNECT_TIMEOUT_MS,
      installExtensions: false,
      extra: { keepAlive: true },
      poolErrorHandler: (error: unknown) => {
        // A pool that is closed does not wait for its connections to end, so they may outlast it.
        if (source.isInitialized) logger.warn({ schema, err: error }, 'An idle database connection broke');
      },
    });
    await source.initialize();
    try {
      await migrate(source, schema);
    } catch (error) {
      await source.destroy();
      throw error;
    }
    return new Database(source, schema, logger);
  }

  /** The entity manager of the transaction under way, if there is one. */
  get manager(): EntityManager {
    return this.underWay()?.runner.manager ?? this.source.manager;
  }

  get isInTransaction(): boolean {
    return this.underWay() !== undefined;
  }

  /** The rows that a statement selects or returns. `bigint` and `numeric` columns come back as text. */
  async rows<Row>(sql: string, parameters: readonly unknown[] = []): Promise<Row[]> {
    const { records } = await this.withRunner((runner) => runner.query(sql, [...parameters], true));
    return records as Row[];
  }

  /** As `rows`, for fixed text that runs so often that planning it each time would count. */
  async preparedRows<Row>(sql: string, parameters: readonly unknown[]): Promise<Row[]> {
    const statement = { name: nameOf(sql), text: sql, values: [...parameters] };
    return this.withRunner(async (runner) => {
      const client = (await runner.connect()) as PoolClient;
      return (await client.query(statement)).rows as Row[];
    });
  }

  async transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.underWay()) return work();
    const transaction: Transaction = { runner: this.source.createQueryRunner(), beforeCommit: [], afterCommit: [] };
    const result = await this.commit(transaction, work);
    for (const task of transaction.afterCommit) await this.followUp(task);
    return result;
  }

  /** Runs `task` as the last step of the transaction under way. */
  beforeCommit(task: Task): void {
    this.required().beforeCommit.push(task);
  }

  afterCommit(task: Task): void {
    const transaction = this.underWay();
    if (transaction) transaction.afterCommit.push(task);
    else void this.followUp(task);
  }

  async lock(name: string): Promise<void> {
    await this.required().runner.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [
      `${this.schema}.${name}`,
    ]);
  }

  async close(): Promise<void> {
    await this.source.destroy();
  }

  private async withRunner<Result>(work: (runner: QueryRunner) => Promise<Result>): Promise<Result> {
    const joined = this.underWay()?.runner;
    const runner = joined ?? this.source.createQueryRunner();
    try {
      return await work(runner);
    } finally {
      if (!joined) await runner.release();
    }
  }

  private async commit<Result>(transaction: Transaction, work: () => Promise<Result>): Promise<Result> {
    const { runner } = transaction;
    this.open.add(transaction);
    try {
      await runner.startTransaction();
      const result = await this.ambient.run(transaction, async () => {
        const value = await work();
        for (const task of transaction.beforeCommit) await task();
        return value;
      });
      await commitOrThrow(runner);
      return result;
    } catch (error) {
      // If this fails too, the connection is gone, and the server has rolled back by itself.
      await runner.rollbackTransaction().catch(() => undefined);
      throw error;
    } finally {
      this.open.delete(transaction);
      // Tracking slows every promise in the process, so it is off while nothing needs it.
      if (this.open.size === 0) this.ambient.disable();
      await runner.release();
    }
  }

  private async followUp(task: Task): Promise<void> {
    try {
      await task();
    } catch (error) {
      // The change stands, so its caller must not be told that it failed.
      this.logger.error({ schema: this.schema, err: error }, 'A task after a commit failed');
    }
  }

  private underWay(): Transaction | undefined {
    const transaction = this.ambient.getStore();
    // A timer set during a transaction still carries it after it has ended.
    return transaction && this.open.has(transaction) ? transaction : undefined;
  }

  private required(): Transaction {
    const transaction = this.underWay();
    if (!transaction) throw new Error('This needs a transaction.');
    return transaction;
  }
}

const statementNames = new Map<string, string>();

/** By content, so that releases that share a connection pooler never mean two things by one name. */
function nameOf(sql: string): string {
  const name = statementNames.get(sql) ?? sha256(sql).slice(0, 32);
  statementNames.set(sql, name);
  return name;
}

/** After a swallowed SQL error, a plain COMMIT rolls back and reports success. The SELECT makes that an error. */
async function commitOrThrow(runner: QueryRunner): Promise<void> {
  await runner.query('SELECT 1; COMMIT');
}
