import type { Interval, Ordering, QueryOf, ReportName, ReportRow, routes } from '#contracts';
import type { Evidence } from '../domain/evidence.js';
import type { Scope } from '../domain/scope.js';

/** How far the evaluator's event log has been read. */
export interface Cursor {
  readonly position: number;
  /** The event at that position, by which another log or a restored one is told from ours. */
  readonly eventId: string | null;
  /** Whether the end of the log has been reached at some time. */
  readonly whole: boolean;
}

/** Some of the log. */
export interface LogPage {
  /** JSON Lines of `{position, event}`. */
  readonly events: string;
  /** Just past them. */
  readonly cursor: Cursor;
}

export interface ReportTerms {
  readonly scope: Scope;
  readonly interval: Interval | undefined;
  readonly limit: number;
  readonly offset?: number;
  /** By columns of the report. Its own order settles ties. */
  readonly sort?: readonly Ordering[];
}

export interface Table<Name extends ReportName> {
  /** Their `log` is still null. */
  readonly rows: readonly ReportRow<Name>[];
  readonly totalRows: number;
}

export type TableName = QueryOf<typeof routes.exportAnalytics>['table'];

/** The facts that events carry, kept for analysis. It takes one call at a time. */
export abstract class Warehouse {
  /** Opens the store if need be. One that is new, lost or damaged starts at position 0. */
  abstract cursor(): Promise<Cursor>;
  /** Stores the events that are new and moves the cursor past the last page, atomically. */
  abstract append(pages: AsyncIterable<LogPage> | Iterable<LogPage>): Promise<void>;
  abstract forgetBefore(position: number): Promise<void>;
  abstract clear(): Promise<void>;
  abstract close(): Promise<void>;

  abstract report<Name extends ReportName>(name: Name, terms: ReportTerms): Promise<Table<Name>>;
  /** The milliseconds between the first and the last decision. */
  abstract span(scope: Scope): Promise<number>;
  abstract evidence(scope: Scope): Promise<Evidence>;
  abstract parquet(table: TableName, scope: Scope): Promise<AsyncIterable<Uint8Array>>;
}
