import type pg from 'pg';

export interface Relation {
  readonly id: number;
  readonly schema: string;
  readonly name: string;
  /** With its schema, and quoted where SQL needs it. */
  readonly qualified: string;
  readonly isView: boolean;
  readonly isPartition: boolean;
  readonly comment: string | null;
  /** The source of the triggers that can fill a row before it is inserted. */
  readonly triggers: string;
}

export interface Column {
  readonly relation: number;
  readonly name: string;
  readonly type: number;
  readonly modifier: number;
  readonly dimensions: number;
  readonly notNull: boolean;
  /** By a default, an identity or a generation expression. */
  readonly isFilled: boolean;
  readonly comment: string | null;
}

export interface Type {
  readonly id: number;
  readonly name: string;
  readonly labels: readonly string[] | null;
  /** Of an array. */
  readonly element: number | null;
  /** These four are of a domain. */
  readonly base: number | null;
  readonly modifier: number;
  readonly notNull: boolean;
  readonly hasDefault: boolean;
}

export interface Constraint {
  /** A relation, or a domain. */
  readonly owner: number;
  readonly name: string;
  readonly kind: 'p' | 'f' | 'c';
  readonly columns: readonly string[];
  readonly target: number;
  readonly targetColumns: readonly string[];
  readonly definition: string;
}

export interface Catalogue {
  readonly relations: readonly Relation[];
  readonly types: ReadonlyMap<number, Type>;
  columnsOf(relation: number): readonly Column[];
  constraintsOf(owner: number): readonly Constraint[];
}

const RELATIONS = `
  SELECT c.oid AS id, n.nspname AS schema, c.relname AS name, format('%I.%I', n.nspname, c.relname) AS qualified,
    c.relkind IN ('v', 'm') AS "isView", c.relispartition AS "isPartition", obj_description(c.oid, 'pg_class') AS comment,
    (SELECT coalesce(string_agg(p.prosrc, ' '), '') FROM pg_trigger t JOIN pg_proc p ON p.oid = t.tgfoid
      WHERE t.tgrelid = c.oid AND t.tgtype & 7 = 7) AS triggers -- For each row, before, on insert.
  FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'f', 'v', 'm') AND n.nspname <> 'information_schema' AND n.nspname !~ '^pg_'
    AND NOT EXISTS (SELECT FROM pg_depend d WHERE d.classid = 'pg_class'::regclass AND d.objid = c.oid AND d.deptype = 'e')
  ORDER BY n.nspname <> 'public', n.nspname, c.relname`;

const COLUMNS = `
  SELECT attrelid AS relation, attname AS name, atttypid AS type, atttypmod AS modifier, attndims AS dimensions,
    attnotnull AS "notNull", atthasdef OR attidentity <> '' AS "isFilled", col_description(attrelid, attnum) AS comment
  FROM pg_attribute WHERE attrelid = ANY ($1) AND attnum > 0 AND NOT attisdropped ORDER BY attnum`;

const TYPES = `
  SELECT t.oid AS id, typname AS name, nullif(typbasetype, 0) AS base, typtypmod AS modifier, typnotnull AS "notNull",
    typdefault IS NOT NULL AS "hasDefault", CASE WHEN typcategory = 'A' THEN nullif(typelem, 0) END AS element,
    (SELECT array_agg(enumlabel::text ORDER BY enumsortorder) FROM pg_enum WHERE enumtypid = t.oid) AS labels
  FROM pg_type t`;

const namesOf = (relation: string, numbers: string): string =>
  `ARRAY(SELECT attname::text FROM unnest(${numbers}) WITH ORDINALITY k (number, place)
    JOIN pg_attribute ON attrelid = ${relation} AND attnum = number ORDER BY place)`;

/** Without the copies of a foreign key that PostgreSQL makes for each partition of its target. */
const CONSTRAINTS = `
  SELECT CASE WHEN conrelid = 0 THEN contypid ELSE conrelid END AS owner, conname AS name, contype AS kind,
    ${namesOf('conrelid', 'conkey')} AS columns, confrelid AS target, ${namesOf('confrelid', 'confkey')} AS "targetColumns",
    coalesce(pg_get_expr(conbin, conrelid), '') AS definition
  FROM pg_constraint c WHERE contype IN ('p', 'f', 'c')
    AND NOT EXISTS (SELECT FROM pg_constraint parent WHERE parent.oid = c.conparentid AND parent.conrelid = c.conrelid)
  ORDER BY conname`;

export async function readCatalogue(client: pg.Client): Promise<Catalogue> {
  const relations = (await client.query<Relation>(RELATIONS)).rows;
  const columns = (await client.query<Column>(COLUMNS, [relations.map(({ id }) => id)])).rows;
  const types = (await client.query<Type>(TYPES)).rows;
  const constraints = (await client.query<Constraint>(CONSTRAINTS)).rows;
  return {
    relations,
    types: new Map(types.map((type) => [type.id, type])),
    columnsOf: (id) => columns.filter(({ relation }) => relation === id),
    constraintsOf: (id) => constraints.filter(({ owner }) => owner === id),
  };
}
