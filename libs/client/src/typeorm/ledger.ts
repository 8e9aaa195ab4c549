import type { ObjectLiteral } from 'typeorm';
import type { Actor } from '../decision.js';
import type { SaveTerms } from '../scope.js';
import type { Row } from './rows.js';
import type { Snapshot, Table } from './table.js';

/** One write to one row, from its announcement by TypeORM to the end of its transaction. */
export interface Write {
  readonly table: Table;
  readonly kind: 'create' | 'update' | 'delete';
  readonly entity: ObjectLiteral | undefined;
  readonly terms: SaveTerms;
  readonly actor: Actor;
  /** A new row has none until it is written. */
  key?: Row;
  previous?: Snapshot;
  /** What Bylaw allowed. */
  allowed?: { readonly current: Snapshot; readonly context: object };
  isWritten?: true;
}

/** The transaction itself, or a savepoint in it. */
export interface Level {
  readonly writes: Write[];
  failure?: { readonly error: unknown };
}

/** The governed writes of one transaction. */
export class Ledger {
  private readonly outer: Level[] = [];
  private level: Level = { writes: [] };
  private tail: Promise<unknown> = Promise.resolve();

  get writes(): readonly Write[] {
    return [...this.outer, this.level].flatMap(({ writes }) => writes);
  }

  get isNested(): boolean {
    return this.outer.length > 0;
  }

  /**
   * TypeORM fires the hooks of a save all at once, on one connection, so they take turns here.
   * One that fails dooms its level, as a violated constraint would: its row may be written already.
   */
  inTurn(step: (level: Level) => Promise<void> | void): Promise<void> {
    const { level } = this;
    const turn = this.tail.then(async () => {
      const failure = [...this.outer, level].find((each) => each.failure)?.failure;
      if (failure) throw failure.error;
      try {
        await step(level);
      } catch (error) {
        level.failure = { error };
        throw error;
      }
    });
    this.tail = turn.catch(() => undefined);
    return turn;
  }

  async idle(): Promise<void> {
    await this.tail;
  }

  enterSavepoint(): void {
    this.outer.push(this.level);
    this.level = { writes: [] };
  }

  leaveSavepoint({ keep }: { keep: boolean }): void {
    const { writes } = this.level;
    this.level = this.outer.pop() ?? { writes: [] };
    if (keep) for (const write of writes) this.level.writes.push(write);
  }
}
