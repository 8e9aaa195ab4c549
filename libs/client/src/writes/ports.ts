// What an ORM's adapter supplies. Everything else about governing its writes is shared.
import type { Key, TableName } from './sql/text.js';

export interface Column {
  readonly name: string;
  /** Its path in the application's objects. */
  readonly property: string;
  /** The application leaves it out when it loads a row, as it may a password. */
  readonly isHidden: boolean;
  readonly isBigInteger: boolean;
  /** The ORM sets it at every update: a version, or the time. */
  readonly isStamp: boolean;
  /** The expression to select it by, and the value that the application would get from the result. */
  select(reference: string): string;
  read(selected: unknown): unknown;
  /** Sets it on one of the application's objects. */
  assign(object: object, value: unknown): void;
}

/** A row as the database holds it, with each value as the application would have it. */
export type Row = ReadonlyMap<Column, unknown>;

export interface Relation {
  readonly property: string;
  readonly target: Mapping;
  /** Columns that are equal: of this table, and of the target. */
  readonly joins: readonly (readonly [own: string, target: string])[];
}

/** How the application keeps one class or model in a table. */
export interface Mapping {
  /** The name of the class or model. */
  readonly label: string;
  readonly table: TableName;
  readonly columns: readonly Column[];
  readonly key: readonly Column[];
  readonly hasGeneratedKey: boolean;
  /** Setting it deletes the row softly. */
  readonly deleteDate: Column | undefined;
  /** A relation by a foreign key of this table, and one by a foreign key to it. */
  toOne(property: string): Relation | undefined;
  toMany(property: string): Relation | undefined;
}

export type Selected = Readonly<Record<string, unknown>>;

/** What judging a row needs of a connection, to any database. */
export interface RowStore {
  /** Reads past hidden columns, soft deletion and load listeners, each of which would hide or alter what is stored. */
  readRows(mapping: Mapping, keys: readonly Key[], options?: { readonly lock: boolean }): Promise<Map<Key, Row>>;
  /** The related rows of each of these rows, by their own keys and in that order. */
  readRelated(mapping: Mapping, relation: Relation, keys: readonly Key[]): Promise<Map<Key, Map<Key, Row>>>;
  /** Whether a failed statement has doomed the transaction. */
  isAborted(): Promise<boolean>;
  transaction<Result>(work: () => Promise<Result>): Promise<Result>;
  /** What the application's `fields` and `context` functions are given. */
  storedRow(row: object): unknown;
  /** Saves derived values in the row with this key. */
  patch(mapping: Mapping, key: Key, row: Row, values: Row): Promise<void>;
}

/** One connection to PostgreSQL, beneath the point at which its statements are intercepted. */
export interface Connection extends RowStore {
  query(sql: string): Promise<readonly Selected[]>;
  begin(): Promise<unknown>;
}

/** The name of the column that a write is made to return beside its own. */
export const KEY_COLUMN = 'bylaw_key';

/** SQL that the application sends, with its parameters. */
export interface Request<Result> {
  readonly sql: string;
  readonly parameterCount: number;
  /** The application wrote it by hand, or keeps it from the ORM's listeners. */
  readonly isRaw: boolean;
  /** Sends other text in its place, with the same parameters. */
  run(sql: string): Promise<Result>;
  /** The same, where the text also returns `KEY_COLUMN`. The result looks as it would without that. */
  runForKeys(sql: string, hasReturning: boolean): Promise<{ result: Result; keys: string[] }>;
  /** Sends a query with those of the parameters that stand at these positions. */
  select(sql: string, parameters: readonly number[]): Promise<readonly Selected[]>;
}
