import { reachOf, type Catalog, type Effect } from './catalog.js';
import type { GovernedTable } from './governed-table.js';
import type { Mapping } from './ports.js';
import type { DataStatement, Truncation } from './sql/statement.js';
import type { TableName } from './sql/text.js';
import type { Write } from './sql/write.js';

/** How a statement may come to change governed rows, going by bare names. */
export interface Concern {
  /** Those that it names, or that a foreign key leads to. */
  readonly tables: readonly GovernedTable[];
  readonly cascades: boolean;
  /** It names none of `tables`, and a foreign key leads to some. */
  readonly onlyCascades: boolean;
  /** What else in it may write them, in words. */
  readonly opaquePart: string | undefined;
  readonly firesTriggers: boolean;
}

/** A governed entity's own table, and those of its lines. */
export function mappingsOf({ mapping, lists }: GovernedTable): Mapping[] {
  return [mapping, ...[...lists.values()].map(({ target }) => target)];
}

export function effectOf({ verb, assigned }: Write): Effect {
  return verb === 'insert' || verb === 'delete' ? { kind: verb } : { kind: 'update', columns: assigned };
}

export function targetsOf(statement: DataStatement | Truncation): { table: TableName; effect: Effect }[] {
  return statement.kind === 'truncate'
    ? statement.tables.map((table) => ({ table, effect: { kind: 'truncate', cascades: statement.cascades } }))
    : statement.writes.map((write) => ({ table: write.table, effect: effectOf(write) }));
}

export function tablesAmong(tables: readonly GovernedTable[], names: ReadonlySet<string>): GovernedTable[] {
  return tables.filter((table) => mappingsOf(table).some((mapping) => names.has(mapping.table.name)));
}

/** Undefined for a statement that cannot touch a governed row, which is then sent as it is. */
export function concernOf(
  statement: DataStatement | Truncation,
  governed: readonly GovernedTable[],
  catalog: Catalog,
): Concern | undefined {
  const targets = targetsOf(statement);
  const reaches = targets.map(({ table, effect }) => reachOf(catalog, table.name, effect));
  const reached = new Set(reaches.flatMap((reach) => [...reach]));
  const tables = tablesAmong(governed, reached);
  const names = new Set(targets.map(({ table }) => table.name));
  const mayBeIndirect = catalog.indirect.some(({ name }) => names.has(name));
  const { calls = [], opaquePart: written } = statement.kind === 'data' ? statement : {};
  const call = calls.find((name) => catalog.volatileFunctions.includes(name));
  const opaquePart = written ?? (call && `the function ${call}()`);
  const firesTriggers = catalog.withTriggers.some((name) => reached.has(name));
  if (tables.length === 0 && !opaquePart && !firesTriggers && !mayBeIndirect) return undefined;
  const onlyCascades = tables.length > 0 && tablesAmong(tables, names).length === 0;
  return { tables, cascades: reaches.some(({ size }) => size > 1), onlyCascades, opaquePart, firesTriggers };
}
