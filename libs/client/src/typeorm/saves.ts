import type { EntityMetadata, ObjectLiteral, QueryRunner } from 'typeorm';
import { currentScope, type Scope } from '../scope.js';
import type { GovernedTable, Snapshot } from '../writes/governed-table.js';
import { Operation } from '../writes/operation.js';
import type { Row } from '../writes/ports.js';
import { Transaction } from '../writes/transaction.js';
import { BylawUnjudgedError } from '../writes/unjudged.js';
import type { EntityMapping } from './mapping.js';
import { BuilderRowStore } from './row-store.js';

export interface RowEvent {
  readonly queryRunner: QueryRunner;
  readonly metadata: EntityMetadata;
  readonly entity?: ObjectLiteral | undefined;
  /** Which row is written. TypeORM gives neither for a query builder. */
  readonly databaseEntity?: ObjectLiteral;
  readonly entityId?: unknown;
}

export type Kind = 'create' | 'update' | 'delete';

/** A write that TypeORM has announced, and that is not judged yet. */
interface Write {
  readonly table: GovernedTable;
  readonly kind: Kind;
  readonly entity: ObjectLiteral | undefined;
  readonly scope: Scope;
  readonly depth: number;
  readonly previous: Snapshot | undefined;
  /** A new row has none until it is written. */
  readonly key: Row | undefined;
}

export const USE_SAVE = 'Use save(), remove(), softRemove() or recover(), on the entity itself.';
const NO_ROWS = `TypeORM does not say which rows it changes. ${USE_SAVE}`;

/** The announced writes of one transaction, with its savepoints. */
export class Saves {
  readonly store: BuilderRowStore;
  readonly transaction: Transaction;
  depth = 0;
  private open: Write[] = [];
  private readonly created = new WeakSet<object>();
  private lastTurn: Promise<unknown> = Promise.resolve();

  constructor({ manager }: QueryRunner) {
    this.store = new BuilderRowStore(manager);
    this.transaction = new Transaction(this.store);
  }

  /** TypeORM fires the hooks of a save all at once, on one connection, so they take turns. */
  inTurn(step: () => Promise<unknown>): Promise<void> {
    const turn = this.lastTurn.then(async () => {
      try {
        this.transaction.throwIfFailed();
        await step();
      } catch (error) {
        this.transaction.fail(error);
        throw error;
      }
    });
    this.lastTurn = turn.catch(() => undefined);
    return turn;
  }

  async idle(): Promise<void> {
    await this.lastTurn;
  }

  async begin(table: GovernedTable, kind: Kind, event: RowEvent): Promise<void> {
    const key = kind === 'create' ? undefined : keyIn(event, table);
    if (kind !== 'create' && !key) throw new BylawUnjudgedError(table.entity, NO_ROWS);
    const name = key && this.store.keyFor(table.mapping, key);
    if (name) await this.store.readRows(table.mapping, [name], { lock: true });
    const previous = name ? (await table.snapshots(this.store, [name])).get(name) : undefined;
    const write = { table, kind, key, previous, entity: event.entity, scope: currentScope(), depth: this.depth };
    if (kind === 'create' && event.entity) this.created.add(event.entity);
    // TypeORM forgets the key of an object that it has removed, so a refusal after that could not be tried again.
    if (kind === 'delete') await this.judge(write);
    else this.open.push(write);
  }

  async finish(table: GovernedTable, kind: Kind, event: RowEvent): Promise<void> {
    const { entity } = event;
    const key = keyIn(event, table);
    const write = this.open.find((each) => each.table === table && each.kind === kind && each.entity === entity);
    // A cycle of new rows is closed by an update, which the judgement of the insert has seen.
    if (!write && !key && entity && this.created.has(entity)) return;
    if (write) this.open.splice(this.open.indexOf(write), 1);
    if (!write || !key) throw new BylawUnjudgedError(table.entity, NO_ROWS);
    await this.judge({ ...write, key });
  }

  /** A save that broke off may have written its rows. */
  async finishAll(): Promise<void> {
    for (const write of this.takeInnermost()) await this.transaction.guarded(write.table, () => this.judge(write));
  }

  enterSavepoint(): void {
    this.transaction.enterSavepoint(String(++this.depth));
  }

  leaveSavepoint({ keep }: { keep: boolean }): void {
    this.takeInnermost();
    const savepoint = String(this.depth--);
    if (!keep) this.transaction.rollBackTo(savepoint);
    this.transaction.releaseSavepoint(savepoint);
  }

  private takeInnermost(): Write[] {
    const taken = this.open.filter(({ depth }) => depth === this.depth);
    this.open = this.open.filter(({ depth }) => depth < this.depth);
    return taken;
  }

  private async judge({ table, kind, entity, scope, previous, key: values }: Write): Promise<void> {
    const key = values && this.store.keyFor(table.mapping, values);
    const row = key && (await this.store.readRows(table.mapping, [key])).get(key);
    if (!key || !row) {
      if (kind === 'delete') return;
      throw new BylawUnjudgedError(table.entity, 'the save broke off, or its row cannot be read back.');
    }
    const operation = new Operation();
    if (entity) operation.link(table.mapping, row, entity);
    const change = { table, key, scope, operation, previous, isDirect: true, isAboutToBeDeleted: kind === 'delete' };
    this.transaction.pendingIn(table).set(key, change);
    await this.transaction.judge();
  }
}

function keyIn({ metadata, databaseEntity, entityId }: RowEvent, { mapping }: GovernedTable): Row | undefined {
  const ids = databaseEntity ?? (entityId === undefined ? undefined : metadata.ensureEntityIdMap(entityId));
  return ids && (mapping as EntityMapping).keyOf(ids);
}
