import type { EntityMetadata, EntitySubscriberInterface, ObjectLiteral, QueryRunner } from 'typeorm';
import { currentScope } from '../scope.js';
import { runAfterCommit } from '../writes/after-commit.js';
import { refuseUnjudged, type GovernedTable } from '../writes/governed-table.js';
import type { EntityMapping } from './mapping.js';
import { Saves, USE_SAVE, type Kind, type RowEvent } from './saves.js';

/**
 * Governs a database other than PostgreSQL, whose SQL is not read. TypeORM's events say which rows a save changes, so
 * saves are judged. They do not say that of a query builder, which is refused.
 */
export class SaveFollower {
  private readonly saves = new WeakMap<QueryRunner, Saves>();

  constructor(private readonly tables: readonly GovernedTable[]) {
    const listing = tables.find(({ lists }) => lists.size > 0);
    if (listing) {
      throw new TypeError(
        `The lines of ${listing.entity} can be followed on PostgreSQL only. Read them with a function.`,
      );
    }
  }

  readonly hooks: EntitySubscriberInterface<ObjectLiteral> = {
    beforeInsert: (event) => this.follow('begin', 'create', event),
    beforeUpdate: (event) => this.follow('begin', 'update', event),
    beforeRecover: (event) => this.follow('begin', 'update', event),
    beforeRemove: (event) => this.follow('begin', 'delete', event),
    beforeSoftRemove: (event) => this.follow('begin', 'delete', event),
    afterInsert: (event) => this.follow('finish', 'create', event),
    afterUpdate: (event) => this.follow('finish', 'update', event),
    afterRecover: (event) => this.follow('finish', 'update', event),
    afterTransactionStart: ({ queryRunner }) => this.enter(queryRunner),
    beforeTransactionCommit: ({ queryRunner }) => this.checkCommit(queryRunner),
    afterTransactionCommit: async ({ queryRunner }) => {
      const ended = this.leave(queryRunner, { keep: true });
      if (ended) await runAfterCommit(ended.transaction.allowed, ended.store);
    },
    beforeTransactionRollback: ({ queryRunner }) => this.saves.get(queryRunner)?.idle(),
    afterTransactionRollback: ({ queryRunner }) => void this.leave(queryRunner, { keep: false }),
  };

  private enter(queryRunner: QueryRunner): void {
    const saves = this.saves.get(queryRunner);
    if (saves) saves.enterSavepoint();
    else this.saves.set(queryRunner, new Saves(queryRunner));
  }

  /** The last word: a refusal that the application caught must not be committed. */
  private async checkCommit(queryRunner: QueryRunner): Promise<void> {
    const saves = this.saves.get(queryRunner);
    try {
      await saves?.inTurn(() => saves.finishAll());
    } catch (error) {
      // A caller that only releases the connection would hand the refused rows to its next user.
      if (saves?.depth === 0) await queryRunner.query('ROLLBACK');
      throw error;
    }
  }

  /** Gives the saves if the whole transaction has ended, and nothing if a savepoint has. */
  private leave(queryRunner: QueryRunner, options: { keep: boolean }): Saves | undefined {
    const saves = this.saves.get(queryRunner);
    if (queryRunner.isTransactionActive) {
      saves?.leaveSavepoint(options);
      return undefined;
    }
    this.saves.delete(queryRunner);
    return saves;
  }

  private async follow(step: 'begin' | 'finish', kind: Kind, event: RowEvent): Promise<void> {
    const { ungoverned, only } = currentScope();
    const saves = this.saves.get(event.queryRunner);
    const table = this.tableOf(event);
    if (!table || (ungoverned && (only === undefined || only === event.entity || only === table.entity))) return;
    if (saves) await saves.inTurn(() => saves.transaction.guarded(table, () => saves[step](table, kind, event)));
    else if (step === 'begin') await refuseUnjudged([table], `it has no transaction. ${USE_SAVE}`);
  }

  /** By table, so that a subclass or a second class for the same rows is governed too. */
  private tableOf({ metadata }: RowEvent): GovernedTable | undefined {
    const metadataOf = ({ mapping }: GovernedTable): EntityMetadata => (mapping as EntityMapping).metadata;
    const isChild = ({ tableType }: EntityMetadata): boolean => tableType === 'entity-child';
    const sharing = this.tables.filter((table) => metadataOf(table).tablePath === metadata.tablePath);
    return (
      metadata.inheritanceTree.flatMap((parent) => sharing.filter((table) => metadataOf(table).target === parent))[0] ??
      sharing.find((table) => metadataOf(table) === metadata) ??
      sharing.find((table) => !isChild(metadataOf(table)) || !isChild(metadata))
    );
  }
}
