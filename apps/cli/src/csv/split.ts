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
  if (text.includes('"')) return splitQuoted(text, separator, line, {});
  // Without quotes there is nothing to parse, and this is several times as fast.
  const lines = text.split(LINE_END);
  if (lines.at(-1) === '') lines.pop();
  const rows = lines.map((one, index) => ({ line: line + index, cells: one.split(separator) }));
  return { rows, rest: '', line: line + rows.length };
}

function splitQuoted(text: string, separator: string, first: number, leniency: Options): Split {
  const rows: Row[] = [];
  let line = first;
  const take = (cells: string[]): null => {
    rows.push({ line, cells });
    line += cells.reduce((lines, cell) => lines + (cell.match(LINE_END)?.length ?? 0), 1);
    return null;
  };
  try {
    const options = { delimiter: separator, record_delimiter: LINE_ENDS, relax_column_count: true, on_record: take };
    parse(text, { ...leniency, ...options });
    return { rows, rest: '', line };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code === 'CSV_QUOTE_NOT_CLOSED') return { rows, rest: afterLines(text, line - first), line };
    // First for spaces around a quoted cell, then for a quote inside a bare one, as in 5" pipe.
    if (!leniency.trim) return splitQuoted(text, separator, first, { trim: true });
    if (error.code === 'INVALID_OPENING_QUOTE' && !leniency.relax_quotes) {
      return splitQuoted(text, separator, first, { trim: true, relax_quotes: true });
    }
    throw new DataFault('A quoted cell goes on after its closing quote. Inside quotes, a quote is written "".', line);
  }
}

function afterLines(text: string, count: number): string {
  const end = [...text.matchAll(LINE_END)][count - 1];
  return end ? text.slice(end.index + end[0].length) : text;
}
