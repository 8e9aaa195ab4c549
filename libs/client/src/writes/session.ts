import { AsyncLocalStorage } from 'node:async_hooks';
import { currentScope, lacksActor, type Scope } from '../scope.js';
import { runAfterCommit } from './after-commit.js';
import { Capture } from './capture.js';
import type { Catalog, CatalogCache } from './catalog.js';
import type { Sender } from './change-tracker.js';
import { concernOf, tablesAmong, targetsOf, type Concern } from './concern.js';
import type { GovernedTable } from './governed-table.js';
import { Operation } from './operation.js';
import type { Connection, Request } from './ports.js';
import { statementsOf, type DataStatement, type Statement, type TransactionStatement } from './sql/statement.js';
import type { Truncation } from './sql/statement.js';
import { Transaction } from './transaction.js';
import { BylawUnjudgedError } from './unjudged.js';

/** What the sessions of one database share. */
export interface GovernedDatabase {
  readonly tables: readonly GovernedTable[];
  readonly catalog: CatalogCache;
}

/** The turn that the running code belongs to. The application's functions, called in it, must not wait for it. */
const turns = new AsyncLocalStorage<{ session: Session | undefined }>();

const LONE_READ = /^\s*select\b[^;]*$/i;

/** Stands between an ORM and one connection. It follows the transaction, and lets no governed row commit unjudged. */
export class Session {
  private transaction: Transaction | undefined;
  private lastTurn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly database: GovernedDatabase,
    private readonly connection: Connection,
    isInTransaction: boolean,
  ) {
    if (isInTransaction) this.transaction = new Transaction(connection);
  }

  get isInTransaction(): boolean {
    return this.transaction !== undefined;
  }

  async run<Result>(request: Request<Result>, { needsTransaction = false } = {}): Promise<Result> {
    const sender = { scope: currentScope(), operation: Operation.current };
    if (turns.getStore()?.session === this) return this.runWithinTurn(request, sender);
    return this.inTurn(async () => {
      if (needsTransaction && !this.transaction && request.sql !== 'ROLLBACK')
        throw new Error('The transaction has ended.');
      try {
        const isPlainRead = !sender.scope.actor && LONE_READ.test(request.sql);
        return await (isPlainRead ? request.run(request.sql) : this.runText(request, sender));
      } catch (error) {
        if (this.transaction) this.transaction.mayBeAborted = true;
        throw error;
      }
    });
  }

  /** A write takes several statements, and no other may come between them. */
  private inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const turn: { session: Session | undefined } = { session: this };
    const result = this.lastTurn.then(() => turns.run(turn, work)).finally(() => (turn.session = undefined));
    this.lastTurn = result.catch(() => undefined);
    return result;
  }

  private runWithinTurn<Result>(request: Request<Result>, { scope }: Sender): Promise<Result> {
    const targets = statementsOf(request.sql).flatMap((statement) => (isData(statement) ? targetsOf(statement) : []));
    const [table] = tablesAmong(this.database.tables, new Set(targets.map(({ table: { name } }) => name)));
    if (!table || scope.ungoverned) return request.run(request.sql);
    throw new BylawUnjudgedError(table.entity, 'it is made while another write is being judged. Only read there.');
  }

  private async runText<Result>(request: Request<Result>, sender: Sender): Promise<Result> {
    const statements = statementsOf(request.sql);
    const [first, ...others] = statements;
    if (!first) return request.run(request.sql);
    if (others.length === 0) return this.runStatement(request, first, sender);

    // What a statement reaches cannot be told before the definitions ahead of it have run.
    const defined = this.governs(sender.scope) ? statements.findIndex(({ kind }) => kind === 'definition') : -1;
    let needsParting = statements.some(isAboutTransaction) || (defined >= 0 && statements.slice(defined).some(isData));
    for (const each of statements) needsParting ||= isData(each) && !!(await this.concernOf(request, each, sender));
    if (!needsParting) return request.run(request.sql).finally(() => this.noteDefinition());
    const runAll = async (): Promise<Result> => {
      let result = await this.runStatement(request, first, sender);
      for (const statement of others) result = await this.runStatement(request, statement, sender);
      return result;
    };
    // PostgreSQL runs a script as one transaction, unless the script begins its own.
    if (!statements.some(({ kind }) => kind === 'begin')) return this.inTransaction(sender, runAll);
    if (!this.transaction) await this.connection.begin();
    this.transaction ??= new Transaction(this.connection);
    return runAll();
  }

  private async runStatement<Result>(request: Request<Result>, statement: Statement, sender: Sender): Promise<Result> {
    if (isAboutTransaction(statement)) return this.control(statement, () => request.run(statement.sql), sender);
    if (statement.kind === 'definition') return request.run(statement.sql).finally(() => this.noteDefinition());
    const found = isData(statement) && (await this.concernOf(request, statement, sender));
    if (!found) return request.run(statement.sql);

    const { operation } = sender;
    return this.inTransaction(sender, async (transaction) => {
      transaction.throwIfFailed();
      const { connection, database } = this;
      const surroundings = { ...sender, connection, transaction, catalog: found.catalog, tables: database.tables };
      // An error of the application's own statement is PostgreSQL's to deal with.
      let ownError: unknown;
      const noted = <Value>(sent: Promise<Value>): Promise<Value> =>
        sent.catch((error: unknown) => {
          throw (ownError = error);
        });
      const noting: Request<Result> = {
        ...request,
        run: (sql) => noted(request.run(sql)),
        runForKeys: (sql, hasReturning) => noted(request.runForKeys(sql, hasReturning)),
      };
      try {
        const result = await Capture.run(noting, statement, found.concern, surroundings);
        if (operation) operation.atEnd(this, () => this.judgeRowsOf(sender));
        else await transaction.judge((change) => change.operation === undefined);
        return result;
      } catch (error) {
        throw error === ownError ? error : this.failed(error, sender);
      }
    });
  }

  private governs({ ungoverned, only }: Scope): boolean {
    return this.database.tables.length > 0 && !(ungoverned && only === undefined);
  }

  private async concernOf(
    { isRaw }: Request<unknown>,
    statement: DataStatement | Truncation,
    { scope }: Sender,
  ): Promise<{ concern: Concern; catalog: Catalog } | undefined> {
    if (!this.governs(scope)) return undefined;
    const { tables } = this.database;
    const onlyReads = statement.kind === 'data' && statement.writes.length === 0 && !statement.opaquePart;
    if (onlyReads && (statement.calls.length === 0 || !scope.actor)) return undefined;
    const catalog = await this.database.catalog.read(this.connection);
    const concern = concernOf(statement, tables, catalog);
    if (!concern) return undefined;
    // Migrations and fixtures are written so, and no rule can be applied in nobody's name.
    const mayPass = isRaw || concern.onlyCascades;
    if (
      mayPass &&
      tables.every(({ judge }) => judge.options.unjudgedWrites !== 'refuse') &&
      (await lacksActor(scope))
    ) {
      const cause = isRaw
        ? 'it is raw SQL without an actor, or a write past the listeners'
        : 'a write without an actor may cascade to it';
      const reason = `${cause}. Run it in withBylaw(), with an actor or with ungoverned: true.`;
      for (const table of concern.tables) await table.judge.passUnjudged(table, reason);
      return undefined;
    }
    return { concern, catalog };
  }

  private judgeRowsOf(sender: Sender): Promise<void> {
    return this.inTurn(async () => {
      try {
        await this.transaction?.judge((change) => change.operation === sender.operation);
      } catch (error) {
        throw this.failed(error, sender);
      }
    });
  }

  /** Outside a transaction, a statement gets one of its own, so that it can be undone. */
  private async inTransaction<Result>(sender: Sender, work: (at: Transaction) => Promise<Result>): Promise<Result> {
    if (this.transaction) return work(this.transaction);
    await this.connection.begin();
    this.transaction = new Transaction(this.connection);
    try {
      const result = await work(this.transaction);
      await this.commit(() => this.connection.query('COMMIT'), sender);
      return result;
    } catch (error) {
      await this.abandon();
      throw error;
    }
  }

  private async control<Result>(
    statement: TransactionStatement,
    send: () => Promise<Result>,
    sender: Sender,
  ): Promise<Result> {
    const { transaction } = this;
    switch (statement.kind) {
      case 'begin':
        return send().then((result) => ((this.transaction ??= new Transaction(this.connection)), result));
      case 'commit':
      case 'prepare':
        return this.commit(send, sender, statement);
      case 'rollback':
        return send().finally(() => this.end(statement.chains));
      default: {
        if (statement.kind !== 'rollback-to') await this.judgeAll(sender);
        const result = await send();
        if (statement.kind === 'savepoint') transaction?.enterSavepoint(statement.name);
        else if (statement.kind === 'release') transaction?.releaseSavepoint(statement.name);
        else transaction?.rollBackTo(statement.name);
        return result;
      }
    }
  }

  /** The last word: a refusal that the application caught, or a save that broke off, must not be committed. */
  private async commit<Result>(
    send: () => Promise<Result>,
    sender: Sender,
    as?: TransactionStatement,
  ): Promise<Result> {
    const { transaction } = this;
    if (!transaction) return send();
    let isAborted: boolean;
    try {
      transaction.throwIfFailed();
      isAborted = transaction.mayBeAborted && (await this.connection.isAborted());
      if (!isAborted) await this.judgeAll(sender);
    } catch (error) {
      // A caller that only releases the connection would hand the refused rows to its next user.
      await this.abandon();
      throw error;
    }
    const chains = as?.kind === 'commit' && as.chains;
    const result = await send().finally(() => this.end(chains));
    if (isAborted || as?.kind === 'prepare') return result;
    if (chains) this.transaction?.inherit(transaction);
    else await runAfterCommit(transaction.allowed, this.connection);
    return result;
  }

  private async judgeAll(sender: Sender): Promise<void> {
    try {
      this.transaction?.throwIfFailed();
      await this.transaction?.judge();
    } catch (error) {
      throw this.failed(error, sender);
    }
  }

  private failed(error: unknown, { operation }: Sender): unknown {
    this.transaction?.fail(error);
    if (operation) operation.failure ??= { error };
    return error;
  }

  private async abandon(): Promise<void> {
    if (!this.transaction) return;
    this.end(false);
    // If this fails, the connection is lost, and its transaction with it.
    await this.connection.query('ROLLBACK').catch(() => undefined);
  }

  private end(chains: boolean): void {
    if (this.transaction?.changesSchema) this.database.catalog.forget();
    this.transaction = chains ? new Transaction(this.connection) : undefined;
  }

  private noteDefinition(): void {
    this.database.catalog.forget();
    if (this.transaction) this.transaction.changesSchema = true;
  }
}

function isData(statement: Statement): statement is DataStatement | Truncation {
  return statement.kind === 'data' || statement.kind === 'truncate';
}

function isAboutTransaction(statement: Statement): statement is TransactionStatement {
  return !isData(statement) && statement.kind !== 'definition' && statement.kind !== 'other';
}
