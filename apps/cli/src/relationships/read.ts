import { buffer } from 'node:stream/consumers';
import { relationshipSchema, type Relationship } from '#contracts';
import { CellReader, DataFault, foldHeading, JsonLinesReader, readCsv, type JsonLine } from '#language/csv';
import { describeFault, faultsIn, formatOfName, type DataFileFlags } from '../shared/data-files.js';
import { readBytes } from '../shared/model-files.js';
import { print } from '../shared/output.js';

const COLUMNS = ['from', 'relation', 'to', 'until'];
const UNTIL = { kind: 'instant', dateOnly: false } as const;

type Options = DataFileFlags & { readonly notify: (notice: string) => void };

/** Every relationship of a file. One bad line refuses it whole. */
export async function readRelationships(path: string, flags: DataFileFlags = {}): Promise<Relationship[]> {
  const bytes = path === '-' ? await buffer(process.stdin) : await readBytes(path);
  const options = { ...flags, notify: (notice: string) => print([`${path}: ${notice}`], process.stderr) };
  const relationships: Relationship[] = [];
  const faults: DataFault[] = [];
  try {
    const read = (flags.format ?? formatOfName(path)) === 'csv' ? csvLines : jsonLines;
    for (const { line, value } of bytes.length === 0 ? [] : read(bytes, options)) {
      const { data, error } = relationshipSchema.safeParse(value);
      if (data) relationships.push(data);
      else if (value instanceof DataFault) faults.push(value);
      else faults.push(...error.issues.map((issue) => new DataFault([...issue.path, issue.message].join(': '), line)));
    }
  } catch (error) {
    if (!(error instanceof DataFault)) throw error;
    faults.push(error);
  }
  if (faults.length === 0) return relationships;
  throw faultsIn(
    path,
    faults.map((fault) => describeFault(path, fault)),
  );
}

function jsonLines(bytes: Uint8Array, options: Options): JsonLine[] {
  const reader = new JsonLinesReader(options);
  return [...reader.push(bytes), ...reader.end()];
}

function csvLines(bytes: Uint8Array, options: Options): JsonLine[] {
  const { headings, rows } = readCsv(bytes, { ...options, names: COLUMNS });
  // An unknown heading is kept, and so refused: it may be a misspelt "until".
  const names = headings.map((heading) => COLUMNS.find((name) => name === foldHeading(heading)) ?? heading);
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice !== undefined) throw new DataFault(`Two columns are headed "${twice}".`);
  const reader = new CellReader(options);
  reader.survey(rows, names.indexOf('until'), UNTIL);
  const columns = names.map((name) => ({ name, read: reader.readerOf(name === 'until' ? UNTIL : { kind: 'text' }) }));
  return rows.map(({ line, cells }) => ({
    line,
    value: Object.fromEntries(columns.map(({ name, read }, index) => [name, read(cells[index] ?? '', line)])),
  }));
}
