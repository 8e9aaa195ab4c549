import { checkShape } from '../checking/shape.js';
import { CellReader, CsvReader, DataFault, foldHeading, type ReadCell, type Row } from '../csv/index.js';
import { isError, type Diagnostic, type Position } from '../diagnostic.js';
import { table, type ColumnType, type TableDefinition } from '../format/table.js';
import { normalKey } from '../format/vocabulary.js';
import type { Json } from '../json.js';
import type { Draft, SourceFile } from '../model/concept.js';
import { VALUE_TYPES } from './keys.js';

export const isCsv = ({ path }: { path: string }): boolean => /\.[ct]sv$/i.test(path);

/** What stands between the values of a test. A comma with no space after it may be part of a number. */
const PUNCTUATION = /(\.\.|,\s|[<>!]=|<>|[<>=≤≥≠[\]()]|^not\b)/i;

const AMBIGUITY_ADVICE: Readonly<Record<string, string | undefined>> = {
  decimal: 'Save numbers without a separator of thousands, and put a space after each comma of a list.',
  dates: 'Save dates as 2026-01-31.',
  encoding: 'Save the file as UTF-8.',
};

function resolved(from: string, path: string): string {
  const steps: string[] = [];
  for (const step of [...from.split(/[\\/]/).slice(0, -1), ...path.split(/[\\/]/)]) {
    if (step === '..' && steps.length > 0 && steps.at(-1) !== '..') steps.pop();
    else if (step !== '.') steps.push(step);
  }
  return steps.join('/');
}

/** Puts the rows of each table's CSV file in place of its path. A table whose file is at fault gives no draft. */
export function withCsvRows(
  drafts: readonly Draft[],
  files: readonly SourceFile[],
): { drafts: Draft[]; diagnostics: Diagnostic[] } {
  const diagnostics: Diagnostic[] = [];
  const unread = new Set(files);
  const filled = drafts.flatMap((draft) => {
    const key = draft.type === 'Table' ? Object.keys(draft.body).find((one) => normalKey(one) === 'rows') : undefined;
    const path = key === undefined ? undefined : draft.body[key];
    if (key === undefined || typeof path !== 'string') return draft;
    const wanted = resolved(draft.locate([]).file, path);
    const file = files.find((one) => resolved('', one.path) === wanted);
    if (file) unread.delete(file);
    // Both are reported when the draft is checked.
    const { definition, faults } = checkShape(table, draft.body);
    if (!file || !definition) return draft;
    const sheet = readSheet(file, definition);
    if (faults.length === 0) diagnostics.push(...sheet.diagnostics);
    if (sheet.diagnostics.some(isError))
      return faults.length === 0 ? [] : { ...draft, body: { ...draft.body, [key]: [] } };
    const locate: Draft['locate'] = (at, within) => {
      const line = at[0] === 'rows' && typeof at[1] === 'number' ? sheet.lines[at[1]] : undefined;
      return line === undefined ? draft.locate(at, within) : { file: file.path, line, column: 1 };
    };
    return { ...draft, body: { ...draft.body, [key]: sheet.rows }, locate };
  });
  for (const { path } of unread) {
    const message = 'No table names this file as its rows.';
    const suggestion = 'Send it with the model file that says "rows:" and its path.';
    diagnostics.push({ severity: 'error', code: 'UNUSED_FILE', message, suggestion, file: path, line: 1, column: 1 });
  }
  return { drafts: filled, diagnostics };
}

interface Sheet {
  readonly rows: Json[][];
  readonly lines: number[];
  readonly diagnostics: Diagnostic[];
}

function readSheet({ path, content }: SourceFile, { inputs, outputs }: TableDefinition): Sheet {
  const diagnostics: Diagnostic[] = [];
  const at = (line = 1): Position => ({ file: path, line, column: 1 });
  const notify = (message: string): void => void diagnostics.push({ severity: 'info', code: 'CSV', message, ...at() });
  const columns = [...inputs, ...outputs];
  try {
    const isText = typeof content === 'string';
    const names = columns.map(({ name }) => name);
    const reader = new CsvReader({ names, notify, keepsTotals: true, ...(isText && { encoding: 'utf-8' }) });
    const rows = [...reader.push(isText ? new TextEncoder().encode(content) : content), ...reader.end()];
    const { places, strays } = placesOf(names, reader.headings);
    for (const heading of strays) {
      const message = `The column "${heading}" is no input or output of the table, and is left out.`;
      diagnostics.push({ severity: 'warning', code: 'UNKNOWN_COLUMN', message, ...at() });
    }
    const cells = new CellReader({ separator: reader.separator, notify });
    const typed = columns.map(({ type }, column) => ({
      type,
      place: places[column] ?? 0,
      isTest: column < inputs.length,
    }));
    for (const { type, place, isTest } of typed) cells.survey(valuesIn(rows, place, isTest), 0, VALUE_TYPES[type]);
    const readers = typed.map(({ type, place, isTest }) => {
      const read = (isTest ? testReader : outputReader)(cells, type);
      return (row: Row): Json => read(row.cells[place]?.trim() ?? '', row.line);
    });
    const lines = rows.map(({ line }) => line);
    return { rows: rows.map((row) => readers.map((read) => read(row))), lines, diagnostics };
  } catch (fault) {
    if (!(fault instanceof DataFault)) throw fault;
    const suggestion = AMBIGUITY_ADVICE[fault.settledBy ?? ''];
    const error = { severity: 'error', code: 'BAD_CSV', message: fault.message, ...at(fault.line) } as const;
    return { rows: [], lines: [], diagnostics: [{ ...error, ...(suggestion && { suggestion }) }] };
  }
}

/** An input and an output may share a name, so each heading serves one column, from left to right. */
function placesOf(names: readonly string[], headings: readonly string[]): { places: number[]; strays: string[] } {
  const free = new Map(headings.entries());
  const places = names.map((name) => {
    const [place] =
      [...free].find(([, heading]) => heading === name) ??
      [...free].find(([, heading]) => foldHeading(heading) === foldHeading(name)) ??
      [];
    if (place === undefined) throw new DataFault(`There is no column "${name}". The file has ${headings.join(', ')}.`);
    free.delete(place);
    return place;
  });
  const twin = [...free.values()].find((heading) => names.some((name) => foldHeading(name) === foldHeading(heading)));
  if (twin !== undefined) throw new DataFault(`There are two columns "${twin}".`);
  return { places, strays: [...free.values()].filter(Boolean) };
}

function valuesIn(rows: readonly Row[], place: number, isTest: boolean): Row[] {
  return rows.flatMap(({ line, cells: { [place]: cell = '' } }) =>
    (isTest ? cell.split(PUNCTUATION) : [cell]).map((value) => ({ line, cells: [value] })),
  );
}

function outputReader(cells: CellReader, type: ColumnType): ReadCell {
  return cells.readerOf(VALUE_TYPES[type === 'list' ? 'text' : type]);
}

/** Writes the numbers, dates and truths in a test as the model format has them. */
function testReader(cells: CellReader, type: ColumnType): ReadCell {
  const parse = cells.parserOf(VALUE_TYPES[type]);
  const respelt = (written: string, line: number): string => {
    const text = written.trim();
    const value = text === '' || text === '-' ? text : parse(text, line);
    return typeof value === 'object' || value === text ? written : written.replace(text, String(value));
  };
  return (cell, line) => {
    if (cell === '') return '-';
    if (type === 'text') return cell;
    // A date may hold a comma: Jan 31, 2026.
    const whole = type === 'date' || type === 'datetime' ? respelt(cell, line) : cell;
    return whole
      .split(PUNCTUATION)
      .map((part, index) => (index % 2 === 0 ? respelt(part, line) : part))
      .join('');
  };
}
