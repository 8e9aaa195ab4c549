import { effectOnChild, reachOf, type Catalog, type Effect, type ForeignKey } from './catalog.js';
import { mappingsOf, tablesAmong } from './concern.js';
import { refuseUnjudged, type GovernedTable } from './governed-table.js';
import type { Connection, Selected } from './ports.js';
import { keyColumnsOf } from './rows.js';
import { hasKey, keySql, literal, tableSql, type Key, type TableName } from './sql/text.js';

/** Rows of one table that a statement is about to change. They are locked. */
export interface Affected {
  readonly oid: string;
  readonly effect: Effect;
  readonly keys: readonly Key[];
  readonly isDirect: boolean;
}

/** Some rows of a table, as a query that takes its select list and its closing clauses. */
export interface RowSource {
  readonly table: TableName;
  readonly reference: string;
  select(columns: string, closing: string): Promise<readonly Selected[]>;
}

/** Finds and locks the rows that one statement changes, through every foreign key that leads to a governed table. */
export class AffectedRows {
  readonly found: Affected[] = [];
  /** An update names a key that too many rows refer to. Mostly it sets the value that is there, and none of them changes. */
  skipsCascade = false;
  private readonly followed = new Map<ForeignKey, Set<string>>();

  private constructor(
    private readonly connection: Connection,
    private readonly catalog: Catalog,
    readonly tables: readonly GovernedTable[],
    private readonly oids: ReadonlyMap<string, string>,
    /** A statement that lists its rows one by one is bounded by its own length. */
    private readonly parameterCount: number,
  ) {}

  /** Names are resolved by this connection, for each statement, since its search path may be its own. */
  static async resolve(
    connection: Connection,
    catalog: Catalog,
    tables: readonly GovernedTable[],
    targets: readonly TableName[],
    parameterCount: number,
  ): Promise<AffectedRows> {
    const names = new Set([...targets, ...tables.flatMap(mappingsOf).map(({ table }) => table)].map(tableSql));
    const selected = await connection.query(
      `SELECT name, to_regclass(name)::oid::text AS oid FROM unnest(ARRAY[${[...names].map(literal).join()}]) AS name`,
    );
    const oids = selected.flatMap(({ name, oid }) => (typeof oid === 'string' ? [[String(name), oid] as const] : []));
    return new AffectedRows(connection, catalog, tables, new Map(oids), parameterCount);
  }

  oidOf(table: TableName): string | undefined {
    return this.oids.get(tableSql(table));
  }

  /** The entities that keep their rows or their lines in a table. */
  tablesIn(oid: string): GovernedTable[] {
    return this.tables.filter((each) => mappingsOf(each).some(({ table }) => this.oidOf(table) === oid));
  }

  /** In words, the first of these through which other tables are written. A governed table's partitions are its own. */
  indirectAmong(targets: readonly TableName[]): string | undefined {
    const oids = targets.map((table) => this.oidOf(table));
    const found = this.catalog.indirect.find(
      ({ oid, hasRules }) => oids.includes(oid) && (hasRules || this.tablesIn(oid).length === 0),
    );
    return found && `the view, partition or rule of "${found.name}"`;
  }

  keyColumns(oid: string): readonly string[] {
    const mapping = this.tables.flatMap(mappingsOf).find(({ table }) => this.oidOf(table) === oid);
    if (mapping) return keyColumnsOf(mapping);
    const key = this.catalog.foreignKeys.find(({ parent }) => parent.oid === oid);
    return key?.parentKey.length ? key.parentKey : (key?.parentColumns ?? []);
  }

  /** The entities that an effect on a table may change. */
  reachedBy(oid: string, effect: Effect): GovernedTable[] {
    const onward = this.leadsOf(oid, effect).flatMap(({ key, next }) => [
      ...reachOf(this.catalog, key.child.name, next),
    ]);
    return [...new Set([...this.tablesIn(oid), ...tablesAmong(this.tables, new Set(onward))])];
  }

  /** Whether so many rows may be judged. If not, the write is refused, or in shadow reported. */
  async areFewEnough(count: number, tables: readonly GovernedTable[], { name }: TableName): Promise<boolean> {
    const limit = this.limitOf(tables);
    if (count <= limit) return true;
    const reason = `it changes more than ${limit} rows of "${name}" at once. Write them in parts, or raise maxRows.`;
    await refuseUnjudged(tables, reason);
    return false;
  }

  /** Gives the keys of the rows, or undefined where there are too many. `cause` is the effect that cascades to them. */
  async lock(source: RowSource, oid: string, effect: Effect, cause?: Effect): Promise<Key[] | undefined> {
    const { table, reference } = source;
    const [leads, tables] = [this.leadsOf(oid, effect), this.reachedBy(oid, effect)];
    const columns = [this.keyColumns(oid), ...leads.map(({ key }) => key.parentColumns)];
    // The weaker lock leaves others free to add rows that refer to these, so it will not do ahead of a cascade.
    const strength = effect.kind === 'update' && leads.length === 0 ? 'NO KEY UPDATE' : 'UPDATE';
    const selected = await source.select(
      columns.map((names, index) => `${keySql(reference, names)} AS k${index}`).join(', '),
      `LIMIT ${this.limitOf(tables) + 1} FOR ${strength} OF ${reference}`,
    );
    if (cause?.kind === 'update' && selected.length > this.limitOf(tables)) {
      this.skipsCascade = true;
      return undefined;
    }
    if (!(await this.areFewEnough(selected.length, tables, table))) return undefined;
    const valuesAt = (index: number): Key[] => [...new Set(selected.map((row) => String(row[`k${index}`])))];
    this.found.push({ oid, effect, keys: valuesAt(0), isDirect: !cause });

    for (const [index, { key, next }] of leads.entries()) {
      const followed = this.followed.get(key) ?? new Set();
      this.followed.set(key, followed);
      const values = (effect.kind === 'truncate' ? ['all'] : valuesAt(index + 1)).filter(
        (value) => !followed.has(next.kind + value),
      );
      for (const value of values) followed.add(next.kind + value);
      if (values.length === 0) continue;
      const condition = effect.kind === 'truncate' ? 'true' : hasKey('stored', key.columns, values);
      await this.lock(this.rowsWhere(key.child, condition), key.child.oid, next, effect);
    }
    return valuesAt(0);
  }

  /** The condition calls the table `stored`. */
  rowsWhere(table: TableName, condition: string): RowSource {
    const select: RowSource['select'] = (columns, closing) =>
      this.connection.query(`SELECT ${columns} FROM ${tableSql(table)} stored WHERE ${condition} ${closing}`);
    return { table, reference: 'stored', select };
  }

  private limitOf(tables: readonly GovernedTable[]): number {
    return Math.max(this.parameterCount, ...tables.map(({ judge }) => judge.maxRows));
  }

  /** The foreign keys by which an effect spreads from a table towards a governed one. */
  private leadsOf(oid: string, effect: Effect): { key: ForeignKey; next: Effect }[] {
    return this.catalog.foreignKeys.flatMap((key) => {
      const next = key.parent.oid === oid && effectOnChild(key, effect);
      return next && tablesAmong(this.tables, reachOf(this.catalog, key.child.name, next)).length > 0
        ? [{ key, next }]
        : [];
    });
  }
}
