import { CsvError, parse, type Options } from 'csv-parse/sync';
import { DataFault } from './fault.js';
import { LINE_ENDS } from './header.js';

export interface Row {
  /** Where it starts in the file. */
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Split {
  readonly rows: Row[];
  /** A row whose quote is still open at the end of the text, and the line at which that row or the next starts. */
  readonly rest: string;
  readonly line: number;
}

const LINE_END = /\r\n?|\n/g;

/** The rows of some whole lines, of which the first has the number `line`. */
export function splitRows(text: string, separator: string, line: number): Split {
  const bare = withoutIdleQuotes(text, separator);
  const lines = (bare.includes('\r') ? bare.replace(LINE_END, '\n') : bare).split('\n');
  if (lines.at(-1) === '') lines.pop();
  // Without quotes there is nothing to parse, and this is several times as fast.
  if (!bare.includes('"'))
    return numbered(
      lines.map((one) => one.split(separator)),
      line,
      false,
    );

  const options = { delimiter: separator, record_delimiter: LINE_ENDS, relax_column_count: true };
  const { records, error } = parseLeniently(text, options);
  const split = numbered(records, line, records.length < lines.length);
  if (!error) return split;
  if (error.code === 'CSV_QUOTE_NOT_CLOSED') return { ...split, rest: afterLines(text, split.line - line) };
  throw new DataFault(
    'A quoted cell goes on after its closing quote. Inside quotes, a quote is written "".',
    split.line,
  );
}

/** Many programs quote every cell, whether it needs that or not. */
function withoutIdleQuotes(text: string, separator: string): string {
  if (!text.includes('"')) return text;
  const ends = `\\u{${separator.codePointAt(0)?.toString(16) ?? ''}}\\r\\n`;
  const idle = new RegExp(`(?<![^${ends}])"[^"${ends}]*"(?![^${ends}])`, 'gu');
  return text.replace(idle, '').includes('"') ? text : text.replaceAll('"', '');
}

/** The records up to the first fault that no leniency mends. */
function parseLeniently(text: string, options: Options): { records: string[][]; error?: CsvError } {
  try {
    return { records: parse(text, options) };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // First for spaces around a quoted cell, then for a quote inside a bare one, as in 5" pipe.
    if (error.code !== 'CSV_QUOTE_NOT_CLOSED' && !options.trim) return parseLeniently(text, { ...options, trim: true });
    if (error.code === 'INVALID_OPENING_QUOTE' && !options.relax_quotes)
      return parseLeniently(text, { ...options, relax_quotes: true });
    const to = Number(error.records);
    return { records: to > 0 ? parse(text, { ...options, to }) : [], error };
  }
}

function numbered(records: readonly string[][], first: number, mayHoldLineEnds: boolean): Split {
  let line = first;
  const rows = records.map((cells) => {
    const row = { line, cells };
    line += 1 + (mayHoldLineEnds ? (cells.join().match(LINE_END)?.length ?? 0) : 0);
    return row;
  });
  return { rows, rest: '', line };
}

function afterLines(text: string, count: number): string {
  const end = [...text.matchAll(LINE_END)][count - 1];
  return end ? text.slice(end.index + end[0].length) : text;
}
