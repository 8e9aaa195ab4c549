import type { AfterQueryEvent, DataSource, EntityMetadata, EntitySubscriberInterface, InsertEvent } from 'typeorm';
import type { ObjectLiteral, QueryRunner, RemoveEvent, UpdateEvent } from 'typeorm';
import { actorOf, currentScope } from '../scope.js';
import { announce } from './announce.js';
import { Judge, type Client } from './judge.js';
import { Ledger, type Write } from './ledger.js';
import type { SubscriberOptions } from './options.js';
import { questionOf } from './question.js';
import { keyOf, recordIdOf, type Row } from './rows.js';
import { Table, type Snapshot } from './table.js';
import { BylawUnjudgedError } from './unjudged.js';

interface TransactionEvent {
  readonly queryRunner: QueryRunner;
}

interface RowEvent extends TransactionEvent {
  readonly metadata: EntityMetadata;
  readonly entity?: ObjectLiteral | undefined;
  /** Which row is written. TypeORM gives neither for a query builder. */
  readonly databaseEntity?: ObjectLiteral;
  readonly entityId?: unknown;
}

const USE_SAVE = 'Use save(), remove(), softRemove() or recover(), on the entity itself.';
const NO_ROWS = `TypeORM does not say which rows it changes. ${USE_SAVE}`;

/**
 * Puts each write of the governed entities to Bylaw. A row is locked and read before it is written, and read again
 * and judged before its transaction commits. So the rules see what the database holds: with its defaults, rounding,
 * cascaded keys and other subscribers' changes.
 */
export class BylawSubscriber implements EntitySubscriberInterface<ObjectLiteral> {
  private readonly ledgers = new WeakMap<QueryRunner, Ledger>();

  private constructor(
    private readonly judge: Judge,
    private readonly tables: readonly Table[],
    private readonly options: SubscriberOptions,
  ) {}

  /** The data source is typed by its shape, so that any copy of TypeORM fits. */
  static attach(
    dataSource: { readonly isInitialized: boolean; readonly subscribers: object[] },
    client: Client,
    options: SubscriberOptions,
  ): BylawSubscriber {
    if (!dataSource.isInitialized)
      throw new TypeError('Attach Bylaw after initialize(), which resets the subscribers.');
    const tables = options.entities.map((each) => new Table((dataSource as DataSource).getMetadata(each.target), each));
    const subscriber = new BylawSubscriber(new Judge(client), tables, options);
    dataSource.subscribers.push(subscriber);
    return subscriber;
  }

  beforeInsert = (event: InsertEvent<ObjectLiteral>): Promise<void> => this.beforeWrite('create', event);
  beforeUpdate = (event: UpdateEvent<ObjectLiteral>): Promise<void> => this.beforeWrite('update', event);
  beforeRecover = (event: RemoveEvent<ObjectLiteral>): Promise<void> => this.beforeWrite('update', event);
  beforeRemove = (event: RemoveEvent<ObjectLiteral>): Promise<void> => this.beforeWrite('delete', event);
  beforeSoftRemove = this.beforeRemove;

  afterInsert = (event: InsertEvent<ObjectLiteral>): Promise<void> => this.afterWrite('create', event);
  afterUpdate = (event: UpdateEvent<ObjectLiteral>): Promise<void> => this.afterWrite('update', event);
  afterRecover = (event: RemoveEvent<ObjectLiteral>): Promise<void> => this.afterWrite('update', event);
  afterRemove = (event: RemoveEvent<ObjectLiteral>): Promise<void> => this.afterWrite('delete', event);
  afterSoftRemove = this.afterRemove;

  afterTransactionStart({ queryRunner }: TransactionEvent): void {
    const ledger = this.ledgers.get(queryRunner);
    if (ledger) ledger.enterSavepoint();
    else this.ledgers.set(queryRunner, new Ledger());
  }

  /** The last word: a refusal that the application caught, or a save that broke off, must not be committed. */
  async beforeTransactionCommit({ queryRunner }: TransactionEvent): Promise<void> {
    const ledger = this.ledgers.get(queryRunner);
    try {
      await ledger?.inTurn(async ({ writes }) => {
        const unfinished = writes.filter(({ kind, isWritten }) => kind !== 'delete' && !isWritten);
        for (const write of unfinished) await this.judgeWritten(write, queryRunner);
      });
    } catch (error) {
      // A caller that only releases the connection would hand the refused rows to its next user.
      if (!ledger?.isNested) await queryRunner.query('ROLLBACK');
      throw error;
    }
  }

  /** After a failed statement, PostgreSQL answers COMMIT with ROLLBACK, and TypeORM takes that for a commit. */
  afterQuery({ queryRunner, query, rawResults }: AfterQueryEvent): void {
    const command = (rawResults as { command?: string } | undefined)?.command;
    if (query === 'COMMIT' && command === 'ROLLBACK') this.ledgers.delete(queryRunner);
  }

  async afterTransactionCommit({ queryRunner }: TransactionEvent): Promise<void> {
    const writes = this.endLevel(queryRunner, { keep: true });
    await announce(writes, this.judge, queryRunner.manager, this.options.onAfterCommitError);
  }

  async beforeTransactionRollback({ queryRunner }: TransactionEvent): Promise<void> {
    await this.ledgers.get(queryRunner)?.idle();
  }

  afterTransactionRollback({ queryRunner }: TransactionEvent): void {
    this.endLevel(queryRunner, { keep: false });
  }

  /** Gives the writes if this was the whole transaction, and none if it was a savepoint. */
  private endLevel(queryRunner: QueryRunner, options: { keep: boolean }): readonly Write[] {
    const ledger = this.ledgers.get(queryRunner);
    if (queryRunner.isTransactionActive) {
      ledger?.leaveSavepoint(options);
      return [];
    }
    this.ledgers.delete(queryRunner);
    return ledger?.writes ?? [];
  }

  private async beforeWrite(kind: Write['kind'], event: RowEvent): Promise<void> {
    const { queryRunner, entity } = event;
    const table = this.tableOf(event);
    if (!table) return;
    const scope = currentScope();
    const key = kind === 'create' ? undefined : keyIn(event, table);
    const ledger = this.ledgers.get(queryRunner);
    if (!ledger) throw new BylawUnjudgedError(table.entity, `it has no transaction. ${USE_SAVE}`);
    await ledger.inTurn(async ({ writes }) => {
      if (kind !== 'create' && !key) throw new BylawUnjudgedError(table.entity, NO_ROWS);
      const terms = !scope.only || scope.only === entity ? scope : {};
      const write: Write = { table, kind, entity, terms, key, actor: await actorOf(scope) };
      write.previous = key && (await table.snapshot(queryRunner.manager, key, { lock: true }));
      if (kind === 'update' && !write.previous) throw new BylawUnjudgedError(table.entity, 'its row is gone.');
      if (kind === 'delete' && write.previous) await this.enforce(write, write.previous, queryRunner);
      writes.push(write);
    });
  }

  private async afterWrite(kind: Write['kind'], event: RowEvent): Promise<void> {
    const { queryRunner, entity } = event;
    const table = this.tableOf(event);
    if (!table) return;
    const key = keyIn(event, table);
    const isSameRow = (write: Write): boolean =>
      write.table === table && (entity ? write.entity === entity : sameKey(write.key, key));
    const ledger = this.ledgers.get(queryRunner);
    await ledger?.inTurn(async () => {
      const writes = ledger.writes.filter(isSameRow);
      const write = writes.find((each) => each.kind === kind && !each.isWritten);
      // A cycle of new rows is closed by an update, which the judgement of the insert has seen.
      if (!write && !key && writes.some((each) => each.kind === 'create')) return;
      if (!write || !key) throw new BylawUnjudgedError(table.entity, NO_ROWS);
      write.key = key;
      if (kind === 'delete') write.isWritten = true;
      else await this.judgeWritten(write, queryRunner);
    });
  }

  private async judgeWritten(write: Write, queryRunner: QueryRunner): Promise<void> {
    const { table, key, previous } = write;
    const current = key && (await table.snapshot(queryRunner.manager, key));
    if (!current) throw new BylawUnjudgedError(table.entity, 'the save broke off, or its row cannot be read back.');
    const { deleteDateColumn } = table.metadata;
    if (deleteDateColumn && previous?.row.get(deleteDateColumn) === null && current.row.get(deleteDateColumn)) {
      throw new BylawUnjudgedError(table.entity, 'it deletes the row by way of an update. Use softRemove().');
    }
    await this.enforce(write, current, queryRunner);
    write.isWritten = true;
  }

  private async enforce(write: Write, current: Snapshot, { manager }: QueryRunner): Promise<void> {
    const { table, terms } = write;
    const judged = { current, context: { ...(await table.factsOf(manager, current.row)), ...terms.context } };
    await this.judge.enforce(table.entity, (fields) => questionOf(write, judged, 'before_commit', fields));
    write.allowed = judged;
  }

  /** By table, so that a subclass or a second class for the same rows is governed too. */
  private tableOf({ metadata, entity }: RowEvent): Table | undefined {
    const { ungoverned, only } = currentScope();
    if (ungoverned && (!only || only === entity)) return undefined;
    const sharing = this.tables.filter((table) => table.metadata.tablePath === metadata.tablePath);
    const isChild = (each: EntityMetadata): boolean => each.tableType === 'entity-child';
    return (
      sharing.find((table) => table.metadata === metadata) ??
      sharing.find((table) => metadata.inheritanceTree.some((parent) => parent === table.metadata.target)) ??
      sharing.find((table) => !isChild(table.metadata) || !isChild(metadata))
    );
  }
}

function keyIn({ metadata, databaseEntity, entityId }: RowEvent, table: Table): Row | undefined {
  const ids = databaseEntity ?? (entityId === undefined ? undefined : metadata.ensureEntityIdMap(entityId));
  const key = ids && keyOf(table.metadata, ids);
  return key && ![...key.values()].includes(undefined) ? key : undefined;
}

function sameKey(a: Row | undefined, b: Row | undefined): boolean {
  return a !== undefined && b !== undefined && recordIdOf(a) === recordIdOf(b);
}
