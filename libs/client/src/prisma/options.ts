import type { EntityOptions, GovernanceOptions } from '../writes/options.js';

export interface StoredRow {
  /** The row's scalar fields, by their names in the Prisma schema, as JSON values. */
  readonly row: Readonly<Record<string, unknown>>;
  /** Reads inside the transaction of the write, with `$1` and so on for the parameters. It must not write. */
  readonly query: (sql: string, ...parameters: unknown[]) => Promise<Record<string, unknown>[]>;
}

export interface GovernedModel extends EntityOptions<StoredRow> {
  /** Its name in the Prisma schema. */
  readonly model: string;
  /** A field that marks the row as deleted when it is set. Setting it is then judged as a delete. */
  readonly deleteDate?: string;
}

export interface ExtensionOptions extends GovernanceOptions {
  readonly entities: readonly GovernedModel[];
}
