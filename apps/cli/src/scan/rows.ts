import type { Json, JsonObject } from '#language';

export interface StoredRow {
  /** Its line in a file, or its place in a query's result. */
  readonly position: number;
  readonly record: JsonObject;
  readonly context: JsonObject;
  /** As the source has it: a value for each heading. */
  cells(): readonly (Json | undefined)[];
}

export interface Batch {
  readonly rows: readonly StoredRow[];
  /** An estimate of how many rows there are in all; zero where there is none. */
  readonly expected: number;
}

/** Rows that are read a batch at a time, so that memory stays flat. */
export interface Rows {
  readonly positionName: 'line' | 'row';
  readonly headings: readonly string[];
  /** The fields that have no column. */
  readonly absentFields: ReadonlySet<string>;
  readonly batches: AsyncIterable<Batch>;
}
