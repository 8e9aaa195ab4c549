import { actorOf, type SaveTerms } from '../scope.js';
import { inGroups, questionOf, stepsOf, type Change, type PendingChange } from './change.js';
import type { GovernedTable } from './governed-table.js';
import type { RowStore } from './ports.js';
import type { Key } from './sql/text.js';
import { BylawUnjudgedError } from './unjudged.js';

/** The transaction itself, or a savepoint in it. */
interface Level {
  readonly savepoint?: string;
  readonly allowed: Change[];
  failure?: { readonly error: unknown };
}

/** The governed writes of one transaction: those that wait to be judged, and those that Bylaw has allowed. */
export class Transaction {
  private readonly levels: [Level, ...Level[]] = [{ allowed: [] }];
  private readonly pending = new Map<GovernedTable, Map<Key, PendingChange>>();
  /** A statement has failed, so PostgreSQL may answer COMMIT with ROLLBACK. */
  mayBeAborted = false;
  changesSchema = false;

  constructor(private readonly store: RowStore) {}

  get allowed(): Change[] {
    return this.levels.flatMap(({ allowed }) => allowed);
  }

  pendingIn(table: GovernedTable): Map<Key, PendingChange> {
    const changes = this.pending.get(table) ?? new Map<Key, PendingChange>();
    this.pending.set(table, changes);
    return changes;
  }

  /** The refused row may be written already, so the level cannot commit, as after a violated constraint. */
  fail(error: unknown): void {
    this.innermost.failure ??= { error };
  }

  throwIfFailed(): void {
    const failure = this.levels.find((level) => level.failure)?.failure;
    if (failure) throw failure.error;
  }

  /** Runs work that concerns one table. If that table is in shadow, a failure is reported and gives undefined. */
  async guarded<Result>(table: GovernedTable, work: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await work();
    } catch (error) {
      // To go on after a failed query would let the application believe in a commit that is a rollback.
      if (await this.store.isAborted()) throw error;
      await table.judge.refuse(table, error);
      return undefined;
    }
  }

  /** Reads the pending rows as they stand, and asks Bylaw about each. */
  async judge(isDue: (change: PendingChange) => boolean = () => true): Promise<void> {
    for (const [table, pending] of this.pending) {
      const due = [...pending.values()].filter(isDue);
      if (due.length === 0) continue;
      for (const { key } of due) pending.delete(key);
      const changes = await this.guarded(table, () => this.changesOf(table, due));
      for (const group of inGroups(changes ?? [])) {
        const ask = (change: Change) =>
          table.judge.enforce(table, (shape) => questionOf(change, 'before_commit', shape));
        const answers = await Promise.allSettled(group.map(ask));
        for (const answer of answers) if (answer.status === 'rejected') await table.judge.refuse(table, answer.reason);
        if (table.judge.options.mode === 'shadow') continue;
        this.innermost.allowed.push(...group.filter((_, index) => answers[index]?.status === 'fulfilled'));
      }
    }
  }

  /** After COMMIT AND CHAIN the connection is in a transaction again, so `after_commit` waits for the end of that. */
  inherit({ allowed }: Transaction): void {
    for (const change of allowed) this.innermost.allowed.push(change);
  }

  enterSavepoint(savepoint: string): void {
    this.levels.push({ savepoint, allowed: [] });
  }

  releaseSavepoint(savepoint: string): void {
    for (const { allowed } of this.leave(savepoint)) for (const change of allowed) this.innermost.allowed.push(change);
  }

  rollBackTo(savepoint: string): void {
    if (this.leave(savepoint).length === 0) return;
    this.pending.clear();
    this.enterSavepoint(savepoint);
  }

  private leave(savepoint: string): Level[] {
    const at = this.levels.findLastIndex((level) => level.savepoint === savepoint);
    return at < 0 ? [] : this.levels.splice(at);
  }

  private get innermost(): Level {
    return this.levels.at(-1) ?? this.levels[0];
  }

  private async changesOf(table: GovernedTable, due: readonly PendingChange[]): Promise<Change[]> {
    const keys = due.map(({ key }) => key);
    const snapshots = await table.snapshots(this.store, keys);
    const factsNow = await table.facts(this.store, snapshots);
    const changes: Change[] = [];
    for (const pending of due) {
      const { key, scope, operation, factsBefore } = pending;
      for (const step of stepsOf(pending, pending.isAboutToBeDeleted ? undefined : snapshots.get(key))) {
        const object = operation?.objectOf(table.mapping, step.current.row);
        const applies = scope.only === undefined || scope.only === object || scope.only === table.entity;
        const terms: SaveTerms = applies ? scope : {};
        if (terms.ungoverned) continue;
        const facts = factsNow.get(key) ?? factsBefore;
        if (!facts) throw new BylawUnjudgedError(table.entity, 'the row cannot be found again after the write.');
        changes.push({ ...step, table, key, facts, terms, object, actor: await actorOf(scope) });
      }
    }
    return changes;
  }
}
