import type { Scope } from '../scope.js';
import type { Affected, AffectedRows } from './affected-rows.js';
import type { PendingChange } from './change.js';
import { lockOwners } from './connection.js';
import type { GovernedTable, Snapshot } from './governed-table.js';
import type { Operation } from './operation.js';
import type { Connection, Relation } from './ports.js';
import type { Key } from './sql/text.js';
import type { Transaction } from './transaction.js';

/** Who sends a statement. */
export interface Sender {
  readonly scope: Scope;
  readonly operation: Operation | undefined;
}

/** What to do where a table holds an entity's own rows, and where it holds its lines. */
interface Visitor {
  readonly own?: (table: GovernedTable) => Promise<void> | void;
  readonly lines?: (table: GovernedTable, relation: Relation) => Promise<void>;
}

/** Turns the rows that one statement changes into pending changes of the entities that they are, or are lines of. */
export class ChangeTracker {
  /** These are judged before the statement returns: an ORM forgets the key of an object that it takes to be deleted. */
  readonly deletions = new Set<PendingChange>();
  private readonly seen = new Set<PendingChange>();

  constructor(
    private readonly connection: Connection,
    private readonly transaction: Transaction,
    private readonly rows: AffectedRows,
    private readonly sender: Sender,
  ) {}

  /** Reads rows before they are changed. */
  async before({ oid, effect, keys, isDirect }: Affected): Promise<void> {
    await this.forEachTable(oid, {
      own: async (table) => {
        const changes = await this.track(table, keys, isDirect);
        const isSoft = effect.kind === 'update' && effect.columns.includes(table.mapping.deleteDate?.name ?? '');
        if (effect.kind === 'update' && !isSoft) return;
        for (const change of changes) this.deletions.add(change);
        if (isSoft) return;
        const stored = changes.flatMap(({ key, previous }) => (previous ? [[key, previous] as const] : []));
        const facts = await table.facts(this.connection, new Map(stored));
        for (const change of changes) change.factsBefore = facts.get(change.key);
      },
      lines: async (table, relation) => {
        await this.track(table, await lockOwners(this.connection, table.mapping, relation, keys), false);
      },
    });
  }

  /** Notes rows that have been written: a row that was not read before is new, and a line may have a new owner. */
  async after(oid: string, keys: readonly Key[]): Promise<void> {
    await this.forEachTable(oid, {
      own: (table) => {
        for (const key of keys) this.pend(table, key, undefined).isDirect = true;
      },
    });
    await this.afterLines(oid, keys);
  }

  async afterLines(oid: string, keys: readonly Key[]): Promise<void> {
    await this.forEachTable(oid, {
      lines: async (table, relation) => {
        const owners = await lockOwners(this.connection, table.mapping, relation, keys);
        await this.track(table, owners, false, { relation, keys: new Set(keys) });
      },
    });
  }

  async rekey(oid: string, from: Key, to: Key): Promise<void> {
    await this.forEachTable(oid, {
      own: (table) => {
        const pending = this.transaction.pendingIn(table);
        const change = pending.get(from);
        pending.delete(from);
        if (change) pending.set(to, Object.assign(change, { key: to }));
      },
    });
  }

  private async forEachTable(oid: string, { own, lines }: Visitor): Promise<void> {
    for (const table of this.rows.tablesIn(oid)) {
      await this.transaction.guarded(table, async () => {
        if (this.rows.oidOf(table.mapping.table) === oid) await own?.(table);
        for (const relation of table.lists.values()) {
          if (this.rows.oidOf(relation.target.table) === oid) await lines?.(table, relation);
        }
      });
    }
  }

  private async track(
    table: GovernedTable,
    keys: readonly Key[],
    isDirect: boolean,
    without?: Parameters<GovernedTable['snapshots']>[2],
  ): Promise<PendingChange[]> {
    const pending = this.transaction.pendingIn(table);
    // A row that another call has written is judged first, on that call's terms.
    const wanted = new Set(keys);
    const { scope, operation } = this.sender;
    const isAnothers = (change: PendingChange): boolean =>
      change.operation !== operation ||
      change.scope !== scope ||
      (operation?.isSeries === true && isDirect && change.isDirect && !this.seen.has(change));
    await this.transaction.judge((change) => change.table === table && wanted.has(change.key) && isAnothers(change));

    const unread = keys.filter((key) => !pending.has(key));
    const snapshots = await table.snapshots(this.connection, unread, without);
    return keys.map((key) => this.pend(table, key, snapshots.get(key)));
  }

  private pend(table: GovernedTable, key: Key, previous: Snapshot | undefined): PendingChange {
    const pending = this.transaction.pendingIn(table);
    const change = pending.get(key) ?? { ...this.sender, table, key, previous, isDirect: false };
    pending.set(key, change);
    this.seen.add(change);
    return change;
  }
}
