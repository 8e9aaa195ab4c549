import { open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { reportRows, type ReportName, type ReportRow } from '#contracts';
import { messageOf } from '#skeleton/runtime';
import { Warehouse } from '../../application/ports.js';
import type { Cursor, LogPage, ReportTerms, Table, TableName } from '../../application/ports.js';
import type { Evidence } from '../../domain/evidence.js';
import type { Scope } from '../../domain/scope.js';
import { DatabaseFile, type FileOptions } from './database-file.js';
import { readEvidence } from './evidence.js';
import { IN_SCOPE, parametersOf } from './fragments.js';
import { REPORT_QUERIES } from './reports.js';
import { APPEND, FACT_TABLES } from './tables.js';

const SMALLEST_BUFFER = 64 * 1024;
const DAMAGED = /^(IO|FATAL|INTERNAL|Serialization) Error/;

const cursorSchema = z.object({ position: z.int(), eventId: z.string().nullable(), whole: z.boolean() });
const rowSchemas: { readonly [Name in ReportName]: z.ZodType<ReportRow<Name>> } = reportRows;

const REQUEST_EXPORT = `* EXCLUDE (position, subject) REPLACE (time::TIMESTAMPTZ AS time)
  RENAME (checkpoint_name AS "checkpoint")`;
const EXPORTS: Readonly<Record<TableName, string>> = {
  decisions: REQUEST_EXPORT,
  findings: REQUEST_EXPORT,
  approvals: '* EXCLUDE (position) REPLACE (time::TIMESTAMPTZ AS time, resolved_at::TIMESTAMPTZ AS resolved_at)',
  drift: '* EXCLUDE (position) REPLACE (time::TIMESTAMPTZ AS time)',
};

export class DuckDbWarehouse extends Warehouse {
  private file: DatabaseFile | undefined;
  private forgotten = 0;

  constructor(private readonly options: FileOptions) {
    super();
  }

  async cursor(): Promise<Cursor> {
    if (this.file?.exists === false) await this.clear();
    const [row] = await this.using((file) => file.rows('SELECT position, event_id AS eventId, whole FROM cursor'));
    return cursorSchema.parse(row);
  }

  append(pages: AsyncIterable<LogPage> | Iterable<LogPage>): Promise<void> {
    return this.using(async (file) => {
      // DuckDB reads JSON from a file in a third of the time that it takes to read it from a parameter.
      const path = join(file.folder, 'batch.jsonl');
      try {
        const { cursor, longest } = await writePages(path, pages);
        if (!cursor) return;
        const bytes = BigInt(Math.max(longest, SMALLEST_BUFFER));
        await file.atomically(APPEND, { ...cursor, position: BigInt(cursor.position), path, bytes });
      } finally {
        await rm(path, { force: true });
      }
    });
  }

  async forgetBefore(position: number): Promise<void> {
    if (position <= this.forgotten) return;
    const deletions = FACT_TABLES.map((table) => `DELETE FROM ${table} WHERE position < $position`);
    await this.using((file) => file.atomically(deletions, { position: BigInt(position) }));
    this.forgotten = position;
  }

  async clear(): Promise<void> {
    const file = this.file ?? (await DatabaseFile.open(this.options));
    [this.file, this.forgotten] = [undefined, 0];
    await file.close({ discard: file.exists });
  }

  async close(): Promise<void> {
    await this.file?.close();
    this.file = undefined;
  }

  async report<Name extends ReportName>(name: Name, terms: ReportTerms): Promise<Table<Name>> {
    const { scope, interval, limit, offset = 0, sort = [] } = terms;
    const { select, order } = REPORT_QUERIES[name];
    const keys = sort.map(({ field, descending }) => `"${field}" ${descending ? 'DESC' : 'ASC'}`);
    const sql = `SELECT *, NULL AS log, count(*) OVER () AS totalRows FROM (${select})
      ORDER BY ${[...keys, order].join(', ')} LIMIT $limit OFFSET $offset`;
    const parameters = {
      ...parametersOf(scope),
      interval: interval ?? null,
      limit: BigInt(limit),
      offset: BigInt(offset),
    };
    const rows = await this.using((file) => file.rows(sql, parameters));
    // Past the last page, no row is there to carry the count.
    if (rows.length === 0 && offset > 0)
      return { ...(await this.report(name, { scope, interval, limit: 1 })), rows: [] };
    const schema: z.ZodType<ReportRow<Name>> = rowSchemas[name];
    return { rows: rows.map((row) => schema.parse(row)), totalRows: Number(rows[0]?.totalRows ?? 0) };
  }

  async span(scope: Scope): Promise<number> {
    const sql = `SELECT epoch_ms(max(time)) - epoch_ms(min(time)) AS span FROM decisions WHERE ${IN_SCOPE}`;
    const [row] = await this.using((file) => file.rows(sql, parametersOf(scope)));
    return Number(row?.span);
  }

  evidence(scope: Scope): Promise<Evidence> {
    return this.using((file) => readEvidence(file, parametersOf(scope)));
  }

  parquet(table: TableName, scope: Scope): Promise<AsyncIterable<Uint8Array>> {
    return this.using(async (file) => {
      const path = join(file.folder, 'export.parquet');
      const select = `SELECT ${EXPORTS[table]} FROM ${table} WHERE ${IN_SCOPE}`;
      try {
        await file.rows(`COPY (${select}) TO $path (FORMAT parquet)`, { ...parametersOf(scope), path });
        return (await open(path)).createReadStream();
      } finally {
        // The open stream keeps the bytes, and nothing is left behind if its reader goes away.
        await rm(path, { force: true });
      }
    });
  }

  /** Damage may only show when a block is read. The file is then dropped, so that the next request rebuilds it. */
  private async using<Result>(work: (file: DatabaseFile) => Promise<Result>): Promise<Result> {
    this.file ??= await DatabaseFile.open(this.options);
    try {
      return await work(this.file);
    } catch (error) {
      if (DAMAGED.test(messageOf(error))) await this.clear();
      throw error;
    }
  }
}

/** Answers the cursor of the last page, and the bytes of the longest. */
async function writePages(
  path: string,
  pages: AsyncIterable<LogPage> | Iterable<LogPage>,
): Promise<{ cursor?: Cursor; longest: number }> {
  const handle = await open(path, 'w');
  let written: { cursor?: Cursor; longest: number } = { longest: 0 };
  try {
    for await (const { events, cursor } of pages) {
      const lines = Buffer.from(`${events}\n`);
      await handle.appendFile(lines);
      written = { cursor, longest: Math.max(written.longest, lines.length) };
    }
    return written;
  } finally {
    await handle.close();
  }
}
