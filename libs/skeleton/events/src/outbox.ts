import type { BylawEvent, DataOf, EventKind, Page } from '#contracts';
import { jsonLines, sqlMigration, type Database, type Migration } from '#skeleton/database';
import { noTracer, type Clock, type Ids, type Tracer } from '#skeleton/runtime';
import { appending } from './outbox-append.js';
import { placing, type EventSource } from './outbox-derived.js';
import { envelopeOf, OutboxRows, type OutboxRow } from './outbox-rows.js';
import { ofTypeAfter } from './outbox-scan.js';
import { searchOutbox, type EventSearch } from './outbox-search.js';
import { readTail, type Tail, type TailQuery } from './outbox-tail.js';
import { EventPublisher, type NewEvent } from './ports.js';

export function outboxMigration(schema: string): Migration {
  return sqlMigration('CreateOutbox1797550000000', {
    up: `
      CREATE TABLE ${schema}.outbox (
        position bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        id uuid NOT NULL,
        type text NOT NULL,
        time timestamptz NOT NULL,
        event json NOT NULL
      );
      CREATE INDEX outbox_by_id ON ${schema}.outbox (id);
      CREATE INDEX outbox_by_type ON ${schema}.outbox (type, position);
      CREATE TABLE ${schema}.outbox_cursors (reader text PRIMARY KEY, type text, position bigint NOT NULL DEFAULT 0);`,
    down: `DROP TABLE ${schema}.outbox_cursors, ${schema}.outbox`,
  });
}

export interface OutboxBatch {
  readonly events: readonly BylawEvent[];
  /** The position of the last of them. */
  readonly end: number;
}

export interface Backlog {
  readonly reader: string;
  readonly events: number;
  /** Of the oldest of them. */
  readonly ageSeconds: number;
}

/** Counting stops here, so that a long outage does not make each scrape a long scan. */
const MOST_COUNTED = 100_000;
const BATCH_SIZE = 500;
const PRUNE_SIZE = 5000;

/** A context's events, in the order of their commits. It is both the queue for delivery and the event log. */
export class Outbox extends EventPublisher {
  private readonly table: string;
  private readonly cursors: string;
  /** Takes the reader's name as $1. */
  private readonly selectCursor: string;
  private readonly listeners: ((type: string) => Promise<void> | void)[] = [];
  private rows = new OutboxRows();

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly ids: Ids,
    private readonly tracer: Tracer = noTracer,
  ) {
    super();
    this.table = `${database.schema}.outbox`;
    this.cursors = `${database.schema}.outbox_cursors`;
    this.selectCursor = `SELECT position FROM ${this.cursors} WHERE reader = $1`;
  }

  publish<Kind extends EventKind>(kind: Kind, ...drafts: readonly NewEvent<Kind>[]): Promise<void> {
    if (drafts.length === 0) return Promise.resolve();
    const values = this.valuesOf(kind, drafts);
    return this.database.transaction(() => {
      this.database.beforeCommit(async () => {
        // A decision's event comes before the events that follow from it.
        await this.placeDerived();
        await this.database.preparedRows(appending(this.table), values);
      });
      this.tellListeners(kind);
      return Promise.resolve();
    });
  }

  /** Has the events of one kind made from the rows that they announce. It needs `derivedEventsMigration`. */
  derive(source: EventSource): void {
    this.rows = new OutboxRows(source);
  }

  /** To be called after a statement that is `announcing` rows. */
  announced(): void {
    if (this.rows.source) this.tellListeners(this.rows.source.kind);
  }

  /** `listener` runs after each commit of events in this process. A transaction waits for it. */
  onCommit(listener: (type: string) => Promise<void> | void): void {
    this.listeners.push(listener);
  }

  async end(): Promise<number> {
    await this.placeDerived();
    const [row] = await this.database.rows<{ end: string | null }>(`SELECT max(position) AS "end" FROM ${this.table}`);
    return Number(row?.end ?? 0);
  }

  /** The next events after `position`, of one type or of all; undefined if there are none. */
  async readAfter(position: number, type?: string): Promise<OutboxBatch | undefined> {
    await this.placeDerived(type);
    return this.batchAfter(position, type);
  }

  /** The events after a position as text, for a reader that keeps its own cursor. */
  async tail(query: TailQuery): Promise<Tail> {
    await this.placeDerived();
    return readTail(this.database, this.rows, query);
  }

  /**
   * Hands `reader` its next events and moves its stored cursor past them. Answers whether there were any.
   * One replica reads at a time, so the order holds; the others find the cursor locked and pass.
   */
  async deliverNext(
    reader: string,
    type: string | undefined,
    deliver: (events: readonly BylawEvent[]) => Promise<void>,
  ): Promise<boolean> {
    // Before the transaction, which would hold the outbox's lock for the whole delivery.
    await this.placeDerived(type);
    if (!(await this.hasNewsFor(reader, type))) return false;
    await this.database.rows(
      `INSERT INTO ${this.cursors} (reader, type) SELECT $1, $2 WHERE NOT EXISTS (${this.selectCursor})
       ON CONFLICT DO NOTHING`,
      [reader, type],
    );
    return this.database.transaction(async () => {
      const [cursor] = await this.database.rows<{ position: string }>(`${this.selectCursor} FOR UPDATE SKIP LOCKED`, [
        reader,
      ]);
      const batch = cursor && (await this.batchAfter(Number(cursor.position), type));
      if (!batch) return false;
      if (batch.events.length > 0) await deliver(batch.events);
      await this.database.rows(`UPDATE ${this.cursors} SET position = $2 WHERE reader = $1`, [reader, batch.end]);
      return true;
    });
  }

  async search(search: EventSearch): Promise<Page<BylawEvent>> {
    await this.placeDerived(search.type);
    return searchOutbox(this.database, this.rows, search);
  }

  /** The newest event of a kind that is stored, not derived. */
  async newest<Kind extends EventKind>({ type }: Kind): Promise<BylawEvent<DataOf<Kind>> | undefined> {
    const [row] = await this.database.rows<{ event: BylawEvent<DataOf<Kind>> }>(
      `SELECT event FROM ${this.table} WHERE type BETWEEN $1 AND $1 ORDER BY type DESC, position DESC LIMIT 1`,
      [type],
    );
    return row?.event;
  }

  /** What each reader with a stored cursor has yet to take. */
  backlogs(): Promise<Backlog[]> {
    const unread = (columns: string, limit: number): string =>
      `(SELECT ${columns} FROM ${this.table} WHERE cursor.type IS NULL AND position > cursor.position
        ORDER BY position LIMIT ${limit})
       UNION ALL
       (SELECT ${columns} ${this.eventsAfter('cursor.position', 'cursor.type')} LIMIT ${limit})`;
    return this.database.rows<Backlog>(
      `SELECT reader, (SELECT coalesce(sum(size), 0)::int FROM (${unread(`${this.rows.size} AS size`, MOST_COUNTED)}) AS unread) AS events,
         greatest(extract(epoch FROM now() - (${unread('time', 1)})), 0)::float8 AS "ageSeconds"
       FROM ${this.cursors} AS cursor`,
    );
  }

  /** Removes some events from before `time` that no reader still has to see. Answers whether there were any. */
  async prune(time: Date): Promise<boolean> {
    const removed = await this.database.rows(
      `DELETE FROM ${this.table} AS old
       WHERE position IN (SELECT position FROM ${this.table} ORDER BY position LIMIT ${PRUNE_SIZE}) AND time < $1
         AND NOT EXISTS (
           SELECT FROM ${this.cursors} WHERE position < old.position AND (type IS NULL OR type = old.type))
       RETURNING 1`,
      [time],
    );
    return removed.length > 0;
  }

  /** The time of the oldest row that a derived event still needs, if any does. */
  async oldestDerived(): Promise<Date | undefined> {
    await this.placeDerived();
    const [row] = await this.database.rows<{ time: Date | null }>(
      `SELECT min(time) AS time FROM (
         SELECT time FROM ${this.table} WHERE subjects IS NOT NULL ORDER BY position LIMIT ${PRUNE_SIZE}) AS first`,
    );
    return row?.time ?? undefined;
  }

  /** Gives the derived events their positions, unless the caller asks only for another type. */
  private async placeDerived(type?: string): Promise<void> {
    const derived = this.rows.source?.kind.type;
    if (derived === undefined || (type ?? derived) !== derived) return;
    await this.database.preparedRows(placing(this.database.schema), [derived]);
  }

  private async batchAfter(position: number, type: string | undefined): Promise<OutboxBatch | undefined> {
    const rows = await this.database.rows<OutboxRow>(
      this.rows.firstOf(this.eventsAfter('$1', type && '$2'), BATCH_SIZE),
      type ? [position, type] : [position],
    );
    const last = rows.at(-1);
    return last && { events: await this.rows.eventsOf(rows), end: Number(last.position) };
  }

  /** Locking a cursor is a write, so an idle reader looks first. */
  private async hasNewsFor(reader: string, type: string | undefined): Promise<boolean> {
    const unread = this.eventsAfter(`coalesce((${this.selectCursor}), 0)`, type && '$2');
    const first = await this.database.rows(`SELECT position ${unread} LIMIT 1`, type ? [reader, type] : [reader]);
    return first.length > 0;
  }

  /** SQL from FROM on, in the order of positions. */
  private eventsAfter(position: string, type: string | undefined): string {
    return `FROM ${this.table} ${type ? ofTypeAfter(type, position) : `WHERE position > ${position} ORDER BY position`}`;
  }

  private valuesOf<Kind extends EventKind>(kind: Kind, drafts: readonly NewEvent<Kind>[]): unknown[] {
    const time = this.clock.now().toISOString();
    const events = drafts.map(({ subject, data, trace = this.tracer.current() }) =>
      envelopeOf(kind, this.ids.next(), { time, subject, data, trace }),
    );
    return [kind.type, time, events.map(({ id }) => id).join(), jsonLines(events)];
  }

  private tellListeners({ type }: EventKind): void {
    for (const listener of this.listeners) this.database.afterCommit(() => listener(type));
  }
}
