// A backup is a .tar.gz of manifest.json, then each table's rows as COPY text in numbered parts, then SHA256SUMS.
// It is written and read in one pass, with one part in memory at a time.
import type { Writable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { extract, pack } from 'tar-stream';
import { messageOf, sha256 } from '#skeleton/runtime';
import { BackupError, parseManifest, tablesOf, type Manifest, type Table } from './manifest.js';

const MANIFEST = 'manifest.json';
const CHECKSUMS = 'SHA256SUMS';
const PART_BYTES = 4 * 2 ** 20;
const NEWLINE = 0x0a;

type Bytes = AsyncIterable<Buffer>;

interface Entry {
  readonly name: string;
  readonly bytes: Buffer;
}

export interface Summary extends Pick<Manifest, 'release' | 'createdAt'> {
  /** By `schema.table`. */
  readonly rows: Readonly<Record<string, number>>;
}

export interface Archive {
  readonly manifest: Manifest;
  /** Hands over each table in turn. It resolves only if the whole file has proved sound. */
  load(take: (table: Table, rows: Bytes) => Promise<void>): Promise<Summary>;
}

export async function writeArchive(
  manifest: Manifest,
  rowsOf: (table: Table) => Bytes,
  to: Writable,
): Promise<Summary> {
  const inventory = new Inventory(manifest);
  const tar = pack();
  const add = ({ name, bytes }: Entry): Promise<void> =>
    new Promise((resolve, reject) => {
      tar.entry({ name, mode: 0o600 }, bytes, (error) => (error ? reject(error) : resolve())).on('error', reject);
    });
  const fill = async (): Promise<void> => {
    await add(inventory.note({ name: MANIFEST, bytes: Buffer.from(JSON.stringify(manifest, null, 2)) }));
    for (const table of tablesOf(manifest)) {
      let number = 0;
      for await (const bytes of inParts(rowsOf(table))) {
        await add(inventory.note({ name: `${folderOf(table)}${String(++number).padStart(6, '0')}`, bytes }, table));
      }
    }
    await add({ name: CHECKSUMS, bytes: Buffer.from(inventory.checksums) });
    tar.finalize();
  };
  fill().catch((error: unknown) => tar.destroy(error instanceof Error ? error : new Error(String(error))));
  await pipeline(tar, createGzip({ level: 3 }), to);
  return inventory.summary();
}

export async function openArchive(from: Bytes): Promise<Archive> {
  const entries = entriesOf(from);
  const next = async (): Promise<Entry | undefined> => (await entries.next()).value;
  const first = await next();
  if (first?.name !== MANIFEST) throw new BackupError('This is not a Bylaw backup.');
  const manifest = manifestIn(first);
  const load: Archive['load'] = async (take) => {
    const inventory = new Inventory(manifest);
    inventory.note(first);
    let entry = await next();
    async function* partsOf(table: Table): Bytes {
      for (; entry?.name.startsWith(folderOf(table)); entry = await next()) yield inventory.note(entry, table).bytes;
    }
    for (const table of tablesOf(manifest)) await take(table, partsOf(table));
    if (entry === undefined) throw damaged('it ends before its checksums');
    if (entry.name !== CHECKSUMS || entry.bytes.toString() !== inventory.checksums) throw damaged('a checksum differs');
    if (await next()) throw damaged('something follows its checksums');
    return inventory.summary();
  };
  return { manifest, load };
}

export async function verifyBackup(from: Bytes): Promise<Summary> {
  const archive = await openArchive(from);
  return archive.load(async (_table, rows) => {
    const parts = rows[Symbol.asyncIterator]();
    while (!(await parts.next()).done);
  });
}

/** The checksums and row counts of what has passed. */
class Inventory {
  checksums = '';
  private readonly rows: Map<string, number>;

  constructor(private readonly manifest: Manifest) {
    this.rows = new Map(tablesOf(manifest).map((table) => [nameOf(table), 0]));
  }

  note(entry: Entry, table?: Table): Entry {
    this.checksums += `${sha256(entry.bytes)}  ${entry.name}\n`;
    if (table) this.rows.set(nameOf(table), (this.rows.get(nameOf(table)) ?? 0) + linesIn(entry.bytes));
    return entry;
  }

  summary(): Summary {
    return { release: this.manifest.release, createdAt: this.manifest.createdAt, rows: Object.fromEntries(this.rows) };
  }
}

async function* entriesOf(from: Bytes): AsyncGenerator<Entry, undefined> {
  const tar = extract();
  const feeding = pipeline(from, createGunzip(), tar);
  // Its failure also ends the loop below, and is told from there.
  feeding.catch(() => undefined);
  try {
    for await (const entry of tar) yield { name: entry.header.name, bytes: await buffer(entry) };
    await feeding;
  } catch (error) {
    const cause = await feeding.then(
      () => error,
      (first: unknown) => first,
    );
    throw cause instanceof Error && 'syscall' in cause ? cause : damaged(messageOf(cause));
  }
}

async function* inParts(chunks: Bytes): Bytes {
  let held: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    size += chunk.length;
    if (size < PART_BYTES) continue;
    yield Buffer.concat(held);
    [held, size] = [[], 0];
  }
  if (size > 0) yield Buffer.concat(held);
}

function manifestIn({ bytes }: Entry): Manifest {
  try {
    return parseManifest(bytes.toString());
  } catch (error) {
    throw error instanceof SyntaxError ? damaged('its manifest is not JSON') : error;
  }
}

/** COPY escapes every newline within a row. */
function linesIn(bytes: Buffer): number {
  let lines = 0;
  for (let at = bytes.indexOf(NEWLINE); at !== -1; at = bytes.indexOf(NEWLINE, at + 1)) lines++;
  return lines;
}

const nameOf = ({ schema, name }: Table): string => `${schema}.${name}`;
const folderOf = (table: Table): string => `${encodeURIComponent(nameOf(table))}/`;
const damaged = (reason: string): BackupError =>
  new BackupError(`The file is cut short, damaged, or not a Bylaw backup: ${reason}.`);
