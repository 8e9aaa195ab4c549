import type { BylawEvent, EventKind, Page } from '#contracts';
import { jsonLines, sqlMigration, type Database, type Migration } from '#skeleton/database';
import { noTracer, type Clock, type Ids, type Tracer } from '#skeleton/runtime';
import { appending, appendingWith, type Insert } from './outbox-append.js';
import { ofTypeAfter } from './outbox-scan.js';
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

export interface EventSearch {
  readonly type?: string | undefined;
  readonly id?: string | undefined;
  readonly newestFirst: boolean;
  readonly offset: number;
  readonly limit: number;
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
        await this.database.preparedRows(appending(this.table), values);
      });
      this.tellListeners(kind);
      return Promise.resolve();
    });
  }

  /**
   * Runs `insert`, and publishes the events whose subjects are among the ids that it returns. Answers those ids.
   * Outside a transaction it is one statement, so a commit costs one round trip.
   */
  async publishWith<Kind extends EventKind>(
    insert: Insert,
    kind: Kind,
    drafts: readonly NewEvent<Kind>[],
  ): Promise<Set<string>> {
    const run = async (sql: string, values: readonly unknown[]): Promise<Set<string>> =>
      new Set((await this.database.preparedRows<{ id: string }>(sql, values)).map(({ id }) => id));
    if (this.database.isInTransaction || drafts.length === 0) {
      const added = await run(insert.sql, insert.values);
      await this.publish(kind, ...drafts.filter(({ subject = '' }) => added.has(subject)));
      return added;
    }
    const subjects = JSON.stringify(drafts.map(({ subject }) => subject));
    const values = [...insert.values, ...this.valuesOf(kind, drafts), subjects];
    const added = await run(appendingWith(this.table, insert), values);
    this.tellListeners(kind);
    return added;
  }

  /** `listener` runs after each commit of events in this process. A transaction waits for it. */
  onCommit(listener: (type: string) => Promise<void> | void): void {
    this.listeners.push(listener);
  }

  async end(): Promise<number> {
    const [row] = await this.database.rows<{ end: string | null }>(`SELECT max(position) AS "end" FROM ${this.table}`);
    return Number(row?.end ?? 0);
  }

  /** The next events after `position`, of one type or of all; undefined if there are none. */
  async readAfter(position: number, type?: string): Promise<OutboxBatch | undefined> {
    const rows = await this.database.rows<{ position: string; event: BylawEvent }>(
      `SELECT position, event ${this.eventsAfter('$1', type && '$2')} LIMIT ${BATCH_SIZE}`,
      type ? [position, type] : [position],
    );
    const last = rows.at(-1);
    return last && { events: rows.map(({ event }) => event), end: Number(last.position) };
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
      const batch = cursor && (await this.readAfter(Number(cursor.position), type));
      if (!batch) return false;
      await deliver(batch.events);
      await this.database.rows(`UPDATE ${this.cursors} SET position = $2 WHERE reader = $1`, [reader, batch.end]);
      return true;
    });
  }

  async search({ type, id, newestFirst, offset, limit }: EventSearch): Promise<Page<BylawEvent>> {
    const matching = `FROM ${this.table} WHERE ($1::text IS NULL OR type = $1) AND ($2::uuid IS NULL OR id = $2)`;
    const [rows, [count]] = await Promise.all([
      this.database.rows<{ event: BylawEvent }>(
        `SELECT event ${matching} ORDER BY position ${newestFirst ? 'DESC' : 'ASC'} OFFSET $3 LIMIT $4`,
        [type, id, offset, limit],
      ),
      this.database.rows<{ total: string }>(`SELECT count(*) AS total ${matching}`, [type, id]),
    ]);
    return { items: rows.map(({ event }) => event), total: Number(count?.total) };
  }

  /** What each reader with a stored cursor has yet to take. */
  backlogs(): Promise<Backlog[]> {
    const unread = (columns: string, limit: number): string =>
      `(SELECT ${columns} FROM ${this.table} WHERE cursor.type IS NULL AND position > cursor.position
        ORDER BY position LIMIT ${limit})
       UNION ALL
       (SELECT ${columns} ${this.eventsAfter('cursor.position', 'cursor.type')} LIMIT ${limit})`;
    return this.database.rows<Backlog>(
      `SELECT reader, (SELECT count(*)::int FROM (${unread('1', MOST_COUNTED)}) AS unread) AS events,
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

  private valuesOf<Kind extends EventKind>({ source, type }: Kind, drafts: readonly NewEvent<Kind>[]): unknown[] {
    const time = this.clock.now().toISOString();
    const events = drafts.map(({ subject, data, trace = this.tracer.current() }) => ({
      specversion: '1.0',
      id: this.ids.next(),
      source,
      type,
      time,
      subject,
      datacontenttype: 'application/json',
      traceparent: trace?.traceparent,
      tracestate: trace?.tracestate,
      data,
    }));
    return [type, time, events.map(({ id }) => id).join(), jsonLines(events)];
  }

  private tellListeners({ type }: EventKind): void {
    for (const listener of this.listeners) this.database.afterCommit(() => listener(type));
  }
}
