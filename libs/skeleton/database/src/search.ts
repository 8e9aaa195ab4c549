import { offsetOf, type Page, type Paging } from '#contracts';
import type { Database } from './database.js';

/** A WHERE clause that grows a condition at a time. Values only ever travel as parameters. */
export class Conditions {
  readonly values: unknown[] = [];
  private readonly terms: string[] = [];

  /** The placeholder for `value`. */
  bind(value: unknown): string {
    return `$${this.values.push(value)}`;
  }

  and(term: string): this {
    this.terms.push(`(${term})`);
    return this;
  }

  /** Adds the term, with `?` standing for `value`, if there is a value. */
  given(value: unknown, term: string): this {
    return value === undefined ? this : this.and(term.split('?').join(this.bind(value)));
  }

  toString(): string {
    return this.terms.join(' AND ') || 'true';
  }
}

export interface Search<Field extends string> {
  readonly table: string;
  /** The column that holds each item. */
  readonly document: string;
  readonly where: Conditions;
  readonly paging: Paging<Field>;
  readonly sortColumns: Readonly<Record<Field, string>>;
}

export async function searchPage<Item, Field extends string>(
  database: Database,
  { table, document, where, paging, sortColumns }: Search<Field>,
): Promise<Page<Item>> {
  const direction = (descending: boolean | undefined): string => (descending ? 'DESC' : 'ASC');
  const order = [
    ...paging.sort.map(({ field, descending }) => `${sortColumns[field]} ${direction(descending)}`),
    `id ${direction(paging.sort.at(-1)?.descending)}`,
  ].join(', ');
  const matching = `FROM ${table} WHERE ${where.toString()}`;
  // The page is chosen by id first, so that the rows before it are skipped without being read.
  const page = `SELECT id ${matching} ORDER BY ${order} OFFSET ${offsetOf(paging)} LIMIT ${paging.limit}`;
  const [rows, [count]] = await Promise.all([
    database.rows<{ item: Item }>(
      `SELECT ${document} AS item FROM ${table} WHERE id IN (${page}) ORDER BY ${order}`,
      where.values,
    ),
    database.rows<{ total: string }>(`SELECT count(*) AS total ${matching}`, where.values),
  ]);
  return { items: rows.map(({ item }) => item), total: Number(count?.total) };
}
