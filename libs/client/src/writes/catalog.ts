import type { Connection } from './ports.js';
import type { TableName } from './sql/text.js';

/** `follow` stands for all that updates the referring row: a cascaded key, SET NULL and SET DEFAULT. */
type ReferentialAction = 'none' | 'delete' | 'follow';

export interface CataloguedTable extends TableName {
  readonly oid: string;
}

export interface ForeignKey {
  readonly child: CataloguedTable;
  readonly columns: readonly string[];
  readonly parent: CataloguedTable;
  readonly parentColumns: readonly string[];
  /** The parent's primary key, if it has one. */
  readonly parentKey: readonly string[];
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
}

/**
 * The ways in which PostgreSQL writes rows that a statement does not name. The bare names of tables and functions
 * are enough to tell the statements that need a closer look.
 */
export interface Catalog {
  readonly foreignKeys: readonly ForeignKey[];
  readonly withTriggers: readonly string[];
  /** Views, tables with rules, partitions and their parents. */
  readonly indirect: readonly { readonly oid: string; readonly name: string; readonly hasRules: boolean }[];
  /** The application's functions that are allowed to write. */
  readonly volatileFunctions: readonly string[];
}

const table = (oid: string): string => `(
  SELECT json_build_object('oid', c.oid::text, 'schema', n.nspname, 'name', c.relname)
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace WHERE c.oid = ${oid})`;

const columns = (oid: string, numbers: string): string => `ARRAY(
  SELECT attname FROM unnest(${numbers}) WITH ORDINALITY AS k (number, place)
  JOIN pg_attribute ON attrelid = ${oid} AND attnum = number ORDER BY place)`;

const CATALOG = `
SELECT json_build_object(
  'foreignKeys', ARRAY(
    SELECT json_build_object(
      'child', ${table('f.conrelid')}, 'columns', ${columns('f.conrelid', 'f.conkey')},
      'parent', ${table('f.confrelid')}, 'parentColumns', ${columns('f.confrelid', 'f.confkey')},
      'parentKey', ${columns('f.confrelid', 'p.conkey')},
      'onDelete', CASE WHEN f.confdeltype = 'c' THEN 'delete' WHEN f.confdeltype IN ('n', 'd') THEN 'follow' ELSE 'none' END,
      'onUpdate', CASE WHEN f.confupdtype IN ('c', 'n', 'd') THEN 'follow' ELSE 'none' END)
    FROM pg_constraint f LEFT JOIN pg_constraint p ON p.conrelid = f.confrelid AND p.contype = 'p'
    WHERE f.contype = 'f' AND f.conparentid = 0),
  'withTriggers', ARRAY(SELECT DISTINCT relname FROM pg_trigger JOIN pg_class c ON c.oid = tgrelid WHERE NOT tgisinternal),
  'indirect', ARRAY(
    SELECT json_build_object('oid', oid::text, 'name', relname, 'hasRules', oid IN (SELECT ev_class FROM pg_rewrite))
    FROM pg_class
    WHERE relkind IN ('r', 'p', 'v') AND relnamespace::regnamespace::text NOT IN ('pg_catalog', 'information_schema')
      AND (relhasrules OR relhassubclass OR oid IN (SELECT inhrelid FROM pg_inherits))),
  'volatileFunctions', ARRAY(
    SELECT DISTINCT proname FROM pg_proc p JOIN pg_language l ON l.oid = prolang
    WHERE provolatile = 'v' AND lanname NOT IN ('c', 'internal')
      AND pronamespace::regnamespace::text NOT IN ('pg_catalog', 'information_schema'))
)::text AS catalog`;

/** Another process may migrate the database. */
const LIFETIME_MS = 60_000;

/** The catalog of one database, read on whichever connection first needs it. */
export class CatalogCache {
  private kept: { readonly catalog: Catalog; readonly until: number } | undefined;

  async read(connection: Connection): Promise<Catalog> {
    if (this.kept && performance.now() < this.kept.until) return this.kept.catalog;
    const [selected] = await connection.query(CATALOG);
    const catalog = JSON.parse(String(selected?.catalog)) as Catalog;
    this.kept = { catalog, until: performance.now() + LIFETIME_MS };
    return catalog;
  }

  forget(): void {
    this.kept = undefined;
  }
}

export type Effect =
  | { readonly kind: 'insert' | 'delete' }
  | { readonly kind: 'truncate'; readonly cascades: boolean }
  | { readonly kind: 'update'; readonly columns: readonly string[] };

/** What an effect on the parent of a foreign key does to the rows that refer to it. */
export function effectOnChild(key: ForeignKey, effect: Effect): Effect | undefined {
  const follow = { kind: 'update', columns: key.columns } as const;
  switch (effect.kind) {
    case 'insert':
      return undefined;
    case 'truncate':
      return effect.cascades ? effect : undefined;
    case 'delete':
      return { none: undefined, delete: effect, follow }[key.onDelete];
    case 'update': {
      const movesKey = key.parentColumns.some((column) => effect.columns.includes(column));
      return movesKey && key.onUpdate === 'follow' ? follow : undefined;
    }
  }
}

/** The bare names of a table, and of all that an effect on it may spread to. */
export function reachOf({ foreignKeys }: Catalog, name: string, effect: Effect): Set<string> {
  const reached = new Map([[`${name} ${JSON.stringify(effect)}`, { name, effect }]]);
  for (const from of reached.values()) {
    for (const key of from.effect.kind === 'insert' ? [] : foreignKeys) {
      const next = key.parent.name === from.name && effectOnChild(key, from.effect);
      if (next) reached.set(`${key.child.name} ${JSON.stringify(next)}`, { name: key.child.name, effect: next });
    }
  }
  return new Set([...reached.values()].map((each) => each.name));
}
