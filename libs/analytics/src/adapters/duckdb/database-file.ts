import { statSync } from 'node:fs';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type * as DuckDb from '@duckdb/node-api';
import { Refusal } from '#contracts';
import { messageOf, type Logger } from '#skeleton/runtime';
import { CREATE_TABLES, LAYOUT } from './tables.js';

export interface FileOptions {
  readonly folder: string;
  readonly megabytes: number;
  readonly logger: Logger;
}

export type Bindings = Readonly<Record<string, string | bigint | boolean | null>>;
export type Row = Record<string, unknown>;

const THREADS = 2;
const LOCKED = /Could not set lock|already open|used by another process/i;
const FILE_NAME = 'ledger.duckdb';

/** A DuckDB database that is this process's alone. All that it holds can be read again from the log. */
export class DatabaseFile {
  private readonly inode: number | undefined;
  private isTemporary = false;

  private constructor(
    private readonly instance: DuckDb.DuckDBInstance,
    private readonly connection: DuckDb.DuckDBConnection,
    /** The only folder in which its SQL may touch files. */
    readonly folder: string,
  ) {
    this.inode = inodeIn(folder);
  }

  static async open(options: FileOptions): Promise<DatabaseFile> {
    const library = await import('@duckdb/node-api').catch((cause: unknown) => {
      const message = 'DuckDB cannot be loaded here. Install @duckdb/node-api, or set BYLAW_ANALYTICS=off.';
      throw new Refusal('UNAVAILABLE', message, { cause });
    });
    try {
      return await DatabaseFile.firstFree(library, options);
    } catch (error) {
      options.logger.warn({ err: error }, 'Analytics cannot use the data folder, and takes a temporary one');
      const file = await DatabaseFile.at(library, await mkdtemp(join(tmpdir(), 'bylaw-analytics-')), options);
      file.isTemporary = true;
      return file;
    }
  }

  /** Processes that share a data folder each take the first numbered folder that DuckDB's own lock lets them. */
  private static async firstFree(library: typeof DuckDb, options: FileOptions): Promise<DatabaseFile> {
    for (let slot = 0; ; slot++) {
      const folder = resolve(options.folder, String(slot));
      await mkdir(folder, { recursive: true, mode: 0o700 });
      try {
        return await DatabaseFile.at(library, folder, options);
      } catch (error) {
        if (LOCKED.test(messageOf(error))) continue;
        options.logger.warn({ folder, err: error }, 'The analytics database cannot be read, and will be rebuilt');
        await rm(folder, { recursive: true, force: true });
        await mkdir(folder, { mode: 0o700 });
        return await DatabaseFile.at(library, folder, options);
      }
    }
  }

  private static async at(library: typeof DuckDb, folder: string, options: FileOptions): Promise<DatabaseFile> {
    const instance = await library.DuckDBInstance.create(join(folder, FILE_NAME), {
      threads: String(THREADS),
      memory_limit: `${options.megabytes}MiB`,
      autoinstall_known_extensions: 'false',
      autoload_known_extensions: 'false',
    });
    const file = new DatabaseFile(instance, await instance.connect(), folder);
    try {
      await file.rows('SET allowed_directories = [$folder]', { folder });
      await file.rows(`SET TimeZone = 'UTC'; SET enable_external_access = false; ${CREATE_TABLES}`);
      const [cursor] = await file.rows('SELECT layout FROM cursor');
      if (cursor?.layout !== LAYOUT) throw new Error('Another release of Bylaw wrote it.');
      return file;
    } catch (error) {
      await file.close();
      throw error;
    }
  }

  /** False once someone has deleted it, even if another process has put its own in that place. */
  get exists(): boolean {
    return inodeIn(this.folder) === this.inode;
  }

  /** Binds those parameters that the statement names. Counts come back as numbers, and times as ISO text. */
  async rows(sql: string, parameters: Bindings = {}): Promise<Row[]> {
    const named = Object.entries(parameters).filter(([name]) => sql.includes(`$${name}`));
    const result = await this.connection.runAndReadAll(sql, named.length > 0 ? Object.fromEntries(named) : undefined);
    const plain = (row: Row): Row => Object.fromEntries(Object.entries(row).map(([key, cell]) => [key, asJson(cell)]));
    return result.getRowObjectsJS().map(plain);
  }

  /** Writing takes one thread: a second would make it no faster, and would take a core from live decisions. */
  async atomically(statements: readonly string[], parameters: Bindings): Promise<void> {
    await this.rows('SET threads = 1; BEGIN');
    try {
      for (const sql of statements) await this.rows(sql, parameters);
    } catch (error) {
      await this.rows(`ROLLBACK; SET threads = ${THREADS}`);
      throw error;
    }
    await this.rows(`COMMIT; SET threads = ${THREADS}`);
  }

  async close({ discard = false } = {}): Promise<void> {
    // Removed while its lock is still held, so that no other process can have taken it.
    if (discard || this.isTemporary) await rm(this.folder, { recursive: true, force: true });
    this.connection.closeSync();
    this.instance.closeSync();
  }
}

function inodeIn(folder: string): number | undefined {
  return statSync(join(folder, FILE_NAME), { throwIfNoEntry: false })?.ino;
}

function asJson(cell: unknown): unknown {
  if (typeof cell === 'bigint') return Number(cell);
  return cell instanceof Date ? cell.toISOString() : cell;
}
