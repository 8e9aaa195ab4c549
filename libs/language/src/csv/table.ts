import { counted } from '../english.js';
import { Decoder } from './decoder.js';
import { DataFault, type Notify } from './fault.js';
import { findHeader, HEADER_REACH } from './header.js';
import { splitRows, type Row } from './split.js';

export type { Row };

export interface CsvOptions {
  /** The headings that are expected. They tell the header from a title, and show the separator. */
  readonly names: readonly string[];
  readonly encoding?: string;
  readonly separator?: string;
  readonly notify?: Notify;
  /** Takes every row that has the right number of cells, even a last one that starts with "Total". */
  readonly keepsTotals?: boolean;
}

export interface Table {
  readonly separator: string;
  readonly headings: readonly string[];
  /** Each has a cell for every heading. */
  readonly rows: readonly Row[];
}

/** Or else one quote that is never closed would draw the whole file into memory. */
const LONGEST_ROW = 2 ** 22;
/** A comment, the end of a Markdown fence or of a DOS file, and psql's count. */
const REMARK = /^(#|```$|\p{Cc}$|\(\d+ rows?\)$)/u;
const TOTAL = /^\s*(grand )?totals?:?\s*$/i;

const isBlank = (cell: string): boolean => cell.trim() === '';
const isTotal = (cells: readonly string[]): boolean => TOTAL.test(cells[0] ?? '') && cells.some(isBlank);

export function readCsv(content: Uint8Array | string, options: CsvOptions): Table {
  const reader = new CsvReader(typeof content === 'string' ? { ...options, encoding: 'utf-8' } : options);
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content;
  const rows = [...reader.push(bytes), ...reader.end()];
  return { separator: reader.separator, headings: reader.headings, rows };
}

/** Reads a file of any size in flat memory: each piece gives the rows that it completes. */
export class CsvReader {
  /** Empty until the header has been read, which is before any row is given. */
  headings: readonly string[] = [];
  separator = '';
  readonly #decoder: Decoder;
  #text = '';
  #line = 1;
  /** A row that looks like a total, kept back until another shows that it is not the last. */
  #total: Row[] = [];

  constructor(private readonly options: CsvOptions) {
    this.#decoder = new Decoder(options.encoding, options.notify);
  }

  push(bytes: Uint8Array): Row[] {
    this.#text += this.#decoder.push(bytes);
    if (this.separator === '' && this.#text.length < HEADER_REACH) return [];
    this.skipTitle();
    // A carriage return at the very end may be the first half of a line end.
    const lastEnd = Math.max(this.#text.lastIndexOf('\n'), this.#text.slice(0, -1).lastIndexOf('\r'));
    const rows = this.rowsUpTo(lastEnd + 1);
    if (this.#text.length <= LONGEST_ROW) return rows;
    throw new DataFault('The row is longer than 4 MiB. Is a quote left open?', this.#line);
  }

  end(): Row[] {
    this.#text += this.#decoder.end();
    this.skipTitle();
    const rows = this.rowsUpTo(this.#text.length);
    if (this.#text !== '') throw new DataFault('A quote opens in this row, and is never closed.', this.#line);
    for (const { line } of this.#total) this.options.notify?.(`Line ${line} looks like a total, and was left out.`);
    return rows;
  }

  private skipTitle(): void {
    if (this.separator !== '') return;
    const { separator, line, offset } = findHeader(this.#text, this.options.names, this.options.separator);
    [this.separator, this.#line, this.#text] = [separator, line, this.#text.slice(offset)];
  }

  private rowsUpTo(end: number): Row[] {
    const { rows, rest, line } = splitRows(this.#text.slice(0, end), this.separator, this.#line);
    [this.#text, this.#line] = [rest + this.#text.slice(end), line];
    if (this.headings.length === 0) {
      const headings = rows.shift()?.cells.map((cell) => cell.trim()) ?? [];
      this.headings = headings.slice(0, headings.findLastIndex(Boolean) + 1);
    }
    const data = [...this.#total, ...rows.filter((row) => this.isData(row))];
    this.#total = !this.options.keepsTotals && isTotal(data.at(-1)?.cells ?? []) ? data.splice(-1) : [];
    return data;
  }

  private isData({ line, cells }: Row): boolean {
    const { headings } = this;
    if (cells.every(isBlank)) return false;
    // Exports that were joined end to end repeat their header.
    if (headings.length > 1 && headings.every((heading, index) => cells[index]?.trim() === heading)) return false;
    if (cells.length === headings.length) return true;
    if (cells.length > headings.length && cells.slice(headings.length).every(isBlank)) return true;
    if (REMARK.test(cells[0]?.trim() ?? '')) return false;
    const cause =
      cells.length > headings.length ? ` A cell that holds ${JSON.stringify(this.separator)} needs quotes.` : '';
    throw new DataFault(
      `The row has ${counted(cells.length, 'cell')}, and the header has ${headings.length}.${cause}`,
      line,
    );
  }
}
