import pg from 'pg';
import { ownValue, type JsonObject } from '#language';
import { parseJson, type Notify } from '#language/csv';
import { usageError } from '../failure.js';
import type { Columns } from './columns.js';
import type { Batch, Rows } from './rows.js';

const ROWS_A_FETCH = 1000;

export interface DatabaseOptions {
  readonly table: string;
  /** Takes the place of the table. */
  readonly query?: string;
  /** Where a table without a schema is looked for. */
  readonly schema?: string;
  readonly notify: Notify;
}

/** Through a cursor. PostgreSQL writes each row as JSON, so that arrays, dates and composites need no reading here. */
export async function databaseRows(client: pg.Client, columns: Columns, options: DatabaseOptions): Promise<Rows> {
  if (options.schema !== undefined)
    await client.query(`SET LOCAL search_path = ${pg.escapeIdentifier(options.schema)}, public`);
  const query = options.query?.replace(/[\s;]+$/, '') ?? `SELECT * FROM ${await tableNamed(client, options.table)}`;
  // The line break ends a comment at the end of the query.
  const from = `FROM (${query}\n) AS scanned`;
  const headings = (await client.query(`SELECT * ${from} LIMIT 0`)).fields.map(({ name }) => name);
  const { targets, absentFields } = columns.match(headings, options.notify);
  const assemble = columns.assemblerOf(targets);
  const expected = await estimateOf(client, `SELECT * ${from}`);
  await client.query(`DECLARE scan NO SCROLL CURSOR FOR SELECT row_to_json(scanned.*)::text AS json ${from}`);

  async function* batches(): AsyncIterable<Batch> {
    for (let read = 0; ;) {
      const fetched = await client.query<{ json: string }>(`FETCH ${ROWS_A_FETCH} FROM scan`);
      if (fetched.rows.length === 0) return;
      const rows = fetched.rows.map(({ json }) => {
        const row = parseJson(json) as JsonObject;
        const values = headings.map((heading) => ownValue(row, heading));
        const { record, context } = assemble(values);
        return { position: ++read, record, context, cells: () => values };
      });
      yield { rows, expected: Math.max(expected, read) };
    }
  }
  return { positionName: 'row', headings, absentFields, batches: batches() };
}

/** The name as it is, or else as SQL would read it. What goes into the query is PostgreSQL's own spelling. */
async function tableNamed(client: pg.Client, name: string): Promise<string> {
  const exact = name.includes('"') ? name : name.split('.').map(pg.escapeIdentifier).join('.');
  for (const spelling of /^[\w.]+$/.test(name) ? [exact, name] : [exact]) {
    const { rows } = await client.query<{ table: string | null }>('SELECT to_regclass($1)::text AS table', [spelling]);
    if (rows[0]?.table) return rows[0].table;
  }
  throw usageError(`The database has no table ${name}. Name one with --table, or give --query.`);
}

async function estimateOf(client: pg.Client, query: string): Promise<number> {
  const { rows } = await client.query<{ 'QUERY PLAN': { Plan: { 'Plan Rows': number } }[] }>(
    `EXPLAIN (FORMAT JSON) ${query}`,
  );
  return rows[0]?.['QUERY PLAN'][0]?.Plan['Plan Rows'] ?? 0;
}
