import { checkShape } from '../checking/shape.js';
import { DataFault, foldHeading, readCsv } from '../csv/index.js';
import { isError, type Diagnostic, type Position } from '../diagnostic.js';
import { table, type TableDefinition } from '../format/table.js';
import { normalKey } from '../format/vocabulary.js';
import type { Json } from '../json.js';
import type { Draft, SourceFile } from '../model/concept.js';
import { normalPath } from '../reading/path.js';
import { cellsOf } from './sheet-cells.js';

export const isCsv = ({ path }: { path: string }): boolean => /\.[ct]sv$/i.test(path);

const AMBIGUITY_ADVICE: Readonly<Record<string, string | undefined>> = {
  decimal: 'Save numbers without a separator of thousands, and put a space after each comma of a list.',
  dates: 'Save dates as 2026-01-31.',
  encoding: 'Save the file as UTF-8.',
};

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
    const wanted = normalPath(`${draft.locate([]).file}/../${path}`);
    const file = files.find((one) => normalPath(one.path) === wanted);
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
    const names = columns.map(({ name }) => name);
    const { headings, rows, separator } = readCsv(content, { names, notify, keepsTotals: true });
    const { places, strays } = placesOf(names, headings);
    for (const heading of strays) {
      const message = `The column "${heading}" is no input or output of the table, and is left out.`;
      diagnostics.push({ severity: 'warning', code: 'UNKNOWN_COLUMN', message, ...at() });
    }
    const typed = columns.map(({ type }, column) => ({
      type,
      place: places[column] ?? 0,
      isTest: column < inputs.length,
    }));
    const cells = cellsOf(rows, typed, { separator, notify });
    return { rows: cells, lines: rows.map(({ line }) => line), diagnostics };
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
