import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { LRUCache } from 'lru-cache';
import { ownValue, type Json } from '#language';
import { CellReader, CsvReader, DataFault, JsonLinesReader } from '#language/csv';
import type { CellOptions, JsonLine, Notify, ReadCell, Row } from '#language/csv';
import { usageError } from '../failure.js';
import { formatOfName, type DataFileFlags } from '../shared/data-files.js';
import { someOf } from '../shared/output.js';
import type { Assemble, Columns, Target } from './columns.js';
import type { Batch, Rows, StoredRow } from './rows.js';

export type FileOptions = DataFileFlags & Pick<CellOptions, 'verbatim'> & { readonly notify: Notify };

/** So many rows are looked through for a decimal mark and an order of dates, before the first is judged. */
const SURVEYED_ROWS = 5000;
/** Lines that leave out their nulls differ in their keys. */
const MOST_LAYOUTS = 2000;

interface Piece<Item> {
  readonly items: readonly Item[];
  readonly expected: number;
}

export async function fileRows(path: string, columns: Columns, options: FileOptions): Promise<Rows> {
  const entry = path === '-' ? undefined : await stat(path).catch(() => null);
  if (entry === null || entry?.isDirectory()) throw usageError(`There is no file "${path}".`);
  const source = (path === '-' ? process.stdin : createReadStream(path)) as AsyncIterable<Uint8Array>;
  const [[start], chunks] = await peek(source, () => true);
  if (!start) throw new DataFault('The file is empty.');
  const format =
    options.format ?? formatOfName(path) ?? (start.subarray(0, 4).includes('{'.charCodeAt(0)) ? 'jsonl' : 'csv');
  const size = entry?.size ?? 0;
  return format === 'csv' ? csvRows(chunks, size, columns, options) : jsonRows(chunks, size, columns, options);
}

async function csvRows(
  chunks: AsyncIterable<Uint8Array>,
  size: number,
  columns: Columns,
  options: FileOptions,
): Promise<Rows> {
  const csv = new CsvReader({ ...options, names: columns.names });
  let seen = 0;
  const [first, pieces] = await peek(
    piecesOf(csv, chunks, size),
    ({ items }) => (seen += items.length) >= SURVEYED_ROWS,
  );
  const { targets, absentFields } = columns.match(csv.headings, options.notify);
  const cells = new CellReader({ ...options, separator: csv.separator });
  const sample = first.flatMap(({ items }) => items);
  for (const [index, target] of targets.entries()) if (target) cells.survey(sample, index, target.type);

  const readers = targets.map((target) => target && readerOf(target, cells));
  const assemble = columns.assemblerOf(targets);
  const rowOf = ({ line, cells: texts }: Row): StoredRow => {
    const { record, context } = assemble(readers.map((read, index) => read?.(texts[index] ?? '', line)));
    return { position: line, record, context, cells: () => texts };
  };
  return { positionName: 'line', headings: csv.headings, absentFields, batches: batchesOf(pieces, rowOf) };
}

/** The model leaves the type of an id and of a file open, but neither `t` nor `007` is then anything but text. */
function readerOf({ field, type }: Target, cells: CellReader): ReadCell {
  if (field?.type !== 'fk' && field?.type !== 'file') return cells.readerOf(type);
  const read = cells.readerOf({ kind: 'text' });
  return (text, line) => (field.type === 'fk' && /^(0|[1-9]\d{0,14})$/.test(text) ? Number(text) : read(text, line));
}

/** A key that a line leaves out is null, as in a request. */
function jsonRows(chunks: AsyncIterable<Uint8Array>, size: number, columns: Columns, options: FileOptions): Rows {
  const fields = columns.entity.fields.map(({ name }) => name);
  const headings = [...new Set(['id', ...columns.targets.map(({ path }) => path[0] ?? '')])];
  const keysMet = new Set<string>();
  const layouts = new LRUCache<string, Layout>({ max: MOST_LAYOUTS });
  const rowOf = ({ line, value }: JsonLine): StoredRow => {
    if (value instanceof DataFault) throw value;
    const keys = Object.keys(value);
    const signature = keys.join('\0');
    let layout = layouts.get(signature);
    if (!layout) {
      layouts.set(signature, (layout = layoutOf(keys, columns)));
      for (const key of keys) keysMet.add(key);
    }
    const { record: declared, context } = layout.assemble(Object.values(value));
    const record = layout.others.reduce((all, key) => ({ ...all, [key]: value[key] }), declared);
    return {
      position: line,
      record,
      context,
      cells: () => headings.map((name) => ownValue(record, name) ?? ownValue(context, name)),
    };
  };
  async function* batches(): AsyncIterable<Batch> {
    yield* batchesOf(piecesOf(new JsonLinesReader(options), chunks, size), rowOf);
    const met = new Set([...keysMet].map((key) => columns.targetOf(key)?.field?.name));
    const unmet = fields.filter((name) => !met.has(name));
    if (unmet.length === fields.length)
      throw keysMet.size > 0 ? columns.nothingMatches([...keysMet]) : new DataFault('The file is empty.');
    if (unmet.length > 0) options.notify(`Fields that no line has, and that were judged as null: ${someOf(unmet)}.`);
  }
  return { positionName: 'line', headings, absentFields: new Set(), batches: batches() };
}

interface Layout {
  readonly assemble: Assemble;
  /** Keys that are undeclared, or a second spelling. They stay in the record, for the judge to say what they mean. */
  readonly others: readonly string[];
}

function layoutOf(keys: readonly string[], columns: Columns): Layout {
  const targets = keys
    .map((key) => columns.targetOf(key))
    .map((target, index, all) => (all.indexOf(target) === index ? target : undefined));
  const assemble = columns.assemblerOf(targets);
  // JSON has no dates, and databases export them in their own spelling: 2026-01-31 09:30:00.
  const dates = targets.map((target) =>
    target?.type.kind === 'instant' ? new CellReader().parserOf(target.type) : undefined,
  );
  const typed = (value: Json | undefined, index: number): Json | undefined =>
    dates[index] && typeof value === 'string' && /^\d{4}-\d\d-\d\d[ T]/.test(value) ? dates[index](value, 0) : value;
  return { assemble: (values) => assemble(values.map(typed)), others: keys.filter((_, index) => !targets[index]) };
}

async function* piecesOf<Item>(
  reader: { push(bytes: Uint8Array): Item[]; end(): Item[] },
  chunks: AsyncIterable<Uint8Array>,
  size: number,
): AsyncIterable<Piece<Item>> {
  let [bytes, count] = [0, 0];
  for await (const chunk of chunks) {
    const items = reader.push(chunk);
    [bytes, count] = [bytes + chunk.length, count + items.length];
    yield { items, expected: size && Math.max(count, Number(((count * size) / bytes).toPrecision(2))) };
  }
  const items = reader.end();
  yield { items, expected: size > 0 ? count + items.length : 0 };
}

async function* batchesOf<Item>(
  pieces: AsyncIterable<Piece<Item>>,
  rowOf: (item: Item) => StoredRow,
): AsyncIterable<Batch> {
  for await (const { items, expected } of pieces) yield { rows: items.map(rowOf), expected };
}

/** The first items, up to the one that is enough; and all items, those included. */
async function peek<Item>(
  source: AsyncIterable<Item>,
  isEnough: (item: Item) => boolean,
): Promise<[Item[], AsyncIterable<Item>]> {
  const iterator = source[Symbol.asyncIterator]();
  const first: Item[] = [];
  for (let next = await iterator.next(); !next.done; next = await iterator.next()) {
    first.push(next.value);
    if (isEnough(next.value)) break;
  }
  async function* all(): AsyncIterable<Item> {
    yield* first;
    yield* { [Symbol.asyncIterator]: () => iterator };
  }
  return [first, all()];
}
