import { AsyncLocalStorage } from 'node:async_hooks';
import type { QueryConfig, QueryResult } from 'pg';
import type { DataSource, EntityManager, EntitySchema } from 'typeorm';
import { sha256, UnitOfWork, URGENT, type Logger, type TransactionOptions } from '#skeleton/runtime';
import type { Connection, TransactionSettings } from './connection.js';
import { Connector } from './connector.js';
import { dataSourceOver, type Migration } from './data-source.js';
import { IDLE_BEFORE_COMMIT_MS, MAINTENANCE_MS, POOL_WAIT_MS, STATEMENT_MS } from './deadlines.js';
import { migrateWithin } from './migrate.js';
import { Pool } from './pool.js';

export interface DatabaseOptions {
  readonly url: string;
  /** The PostgreSQL schema that the context owns. */
  readonly schema: string;
  readonly migrations: readonly Migration[];
  readonly entities?: readonly EntitySchema[];
  readonly poolSize: number;
  readonly statementTimeoutMs?: number;
  /** Whether to use named prepared statements. `auto` does so unless it finds a pooler. */
  readonly prepare?: 'auto' | 'on' | 'off';
  readonly logger: Logger;
}

type Task = () => Promise<void> | void;

interface Transaction {
  readonly connection: Connection;
  readonly beforeCommit: Task[];
  readonly afterCommit: Task[];
}

/** Such a statement may take locks that other writers need, and the link may fail between it and its COMMIT. */
const URGENT_ALONE: TransactionSettings = {
  ...URGENT,
  local: { idle_in_transaction_session_timeout: String(IDLE_BEFORE_COMMIT_MS) },
};

/** One context's connection to its own schema. */
export class Database extends UnitOfWork {
  readonly schema: string;
  private readonly logger: Logger;
  private readonly pool: Pool;
  private readonly usual: TransactionSettings;
  private readonly prepare: DatabaseOptions['prepare'];
  private readonly ambient = new AsyncLocalStorage<Transaction>();
  private readonly open = new Set<Transaction>();
  private source!: DataSource;

  private constructor({ url, schema, poolSize, statementTimeoutMs, prepare, logger }: DatabaseOptions) {
    super();
    this.schema = schema;
    this.logger = logger;
    this.usual = { statementTimeoutMs: statementTimeoutMs ?? STATEMENT_MS };
    this.prepare = prepare ?? 'auto';
    const connector = new Connector(url, `bylaw-${schema}`);
    const { ignored } = connector.url;
    if (ignored.length > 0) logger.warn({ schema, ignored }, 'Some parameters of DATABASE_URL have no effect');
    this.pool = new Pool(connector, poolSize, (err) => logger.warn({ schema, err }, 'A database connection broke'));
  }

  /** Connects, and brings the schema up to date. */
  static async connect(options: DatabaseOptions): Promise<Database> {
    const database = new Database(options);
    try {
      const source = await dataSourceOver({ query: (sql, values) => database.runForTypeOrm(sql, values) }, options);
      database.source = source;
      const migrate = () => migrateWithin(source.createQueryRunner(), source, options.schema);
      await database.transaction(migrate, { statementTimeoutMs: MAINTENANCE_MS });
      return database;
    } catch (error) {
      await database.close();
      throw error;
    }
  }

  /** TypeORM's entity manager. Its statements join the transaction under way, if there is one. */
  get manager(): EntityManager {
    return this.source.manager;
  }

  get isInTransaction(): boolean {
    return this.underWay() !== undefined;
  }

  /** The rows that a statement selects or returns. `bigint` and `numeric` columns come back as text. */
  async rows<Row>(sql: string, parameters: readonly unknown[] = []): Promise<Row[]> {
    const result = await this.run(() => ({ text: sql, values: [...parameters] }), this.usual);
    return result.rows as Row[];
  }

  /**
   * As `rows`, for fixed text on the path of a decision, which runs so often that planning it each time would count.
   * Outside a transaction it is `URGENT`.
   */
  async preparedRows<Row>(sql: string, parameters: readonly unknown[]): Promise<Row[]> {
    const statementFor = ({ isPooled }: Connection): QueryConfig => {
      const isNamed = this.prepare === 'auto' ? !isPooled : this.prepare === 'on';
      return { name: isNamed ? nameOf(sql) : undefined, text: sql, values: [...parameters] };
    };
    return (await this.run(statementFor, URGENT_ALONE)).rows as Row[];
  }

  async transaction<Result>(work: () => Promise<Result>, options: TransactionOptions = {}): Promise<Result> {
    const joined = this.underWay();
    if (joined) {
      if (options.statementTimeoutMs) joined.connection.setStatementTimeout(options.statementTimeoutMs);
      return work();
    }
    const { statementTimeoutMs = this.usual.statementTimeoutMs } = options;
    const afterCommit: Task[] = [];
    const result = await this.pool.use(poolWaitFor(statementTimeoutMs), (connection) =>
      this.commit({ connection, beforeCommit: [], afterCommit }, statementTimeoutMs, work),
    );
    for (const task of afterCommit) await this.followUp(task);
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
    const text = 'SELECT pg_advisory_xact_lock(hashtextextended($1, 0))';
    await this.required().connection.query({ text, values: [`${this.schema}.${name}`] });
  }

  close(): Promise<void> {
    this.pool.close();
    return Promise.resolve();
  }

  private run(
    statementFor: (connection: Connection) => QueryConfig,
    settings: TransactionSettings,
  ): Promise<QueryResult> {
    const joined = this.underWay()?.connection;
    if (joined) return joined.query(statementFor(joined));
    return this.pool.use(poolWaitFor(settings.statementTimeoutMs), (connection) =>
      connection.queryAlone(statementFor(connection), settings),
    );
  }

  private async runForTypeOrm(text: string, values: unknown[] | undefined): Promise<QueryResult> {
    if (text === 'START TRANSACTION') {
      throw new Error('TypeORM may not begin transactions. Use Database.transaction, and insert() in place of save().');
    }
    return this.run(() => ({ text, values }), this.usual);
  }

  private async commit<Result>(
    transaction: Transaction,
    statementTimeoutMs: number,
    work: () => Promise<Result>,
  ): Promise<Result> {
    const { connection, beforeCommit } = transaction;
    this.open.add(transaction);
    try {
      await connection.begin({ statementTimeoutMs });
      const result = await this.ambient.run(transaction, async () => {
        const value = await work();
        if (beforeCommit.length > 0) connection.setIdleTimeout(IDLE_BEFORE_COMMIT_MS);
        for (const task of beforeCommit) await task();
        return value;
      });
      await connection.commit();
      return result;
    } catch (error) {
      await connection.rollback();
      throw error;
    } finally {
      this.open.delete(transaction);
      // Tracking slows every promise in the process, so it is off while nothing needs it.
      if (this.open.size === 0) this.ambient.disable();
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

function poolWaitFor(statementTimeoutMs: number): number {
  return statementTimeoutMs > URGENT.statementTimeoutMs ? POOL_WAIT_MS : URGENT.statementTimeoutMs;
}

const statementNames = new Map<string, string>();

/** By content, so that releases that share a connection pooler never mean two things by one name. */
function nameOf(sql: string): string {
  const name = statementNames.get(sql) ?? sha256(sql).slice(0, 32);
  statementNames.set(sql, name);
  return name;
}
