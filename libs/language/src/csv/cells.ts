import type { ValueType } from '../expression/value-type.js';
import type { Json } from '../json.js';
import { parseJson, parsePostgresArray, type TextArray } from './collections.js';
import { Convention } from './convention.js';
import { DATE_ORDERS, dateReadings, lossInDate, type DateOrder } from './dates.js';
import { DataFault, type Notify } from './fault.js';
import { DECIMAL_MARKS, exactly, numberReadings, type DecimalMark } from './numbers.js';
import type { Row } from './split.js';

export interface CellOptions {
  readonly decimal?: DecimalMark;
  readonly dates?: DateOrder;
  /** The file's. Where it is a semicolon, 1.234 is as likely to be a thousand as not. */
  readonly separator?: string;
  /** Takes text as it stands: with its spaces, and `NULL` as a word. */
  readonly verbatim?: boolean;
  readonly notify?: Notify;
}

/** Text that does not spell its type stays text, for the check of that type to find. */
export type ReadCell = (text: string, line: number) => Json;

const TRUTHS = new Map<string, boolean>([
  ...'t true y yes on 1 wahr ja vrai oui verdadero verdadeiro vero waar'
    .split(' ')
    .map((word) => [word, true] as const),
  ...'f false n no off 0 falsch nein faux non falso onwaar'.split(' ').map((word) => [word, false] as const),
]);
const WHOLE_NUMBER = /^-?\d{1,15}$/;
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/;

/** Gives the cells of one file their types. An empty cell is null. */
export class CellReader {
  readonly #decimal: Convention<DecimalMark>;
  readonly #dates: Convention<DateOrder>;
  readonly #told = new Set<string>();

  constructor(private readonly options: CellOptions = {}) {
    this.#decimal = new Convention('decimal', DECIMAL_MARKS, options.decimal);
    this.#dates = new Convention('dates', DATE_ORDERS, options.dates);
  }

  /** Looks through a column ahead of reading it, so that a later 31/01 can settle an earlier 01/02. */
  survey(rows: readonly Row[], column: number, type: ValueType): void {
    if (type.kind !== 'number' && type.kind !== 'instant') return;
    for (const { cells, line } of rows) {
      const text = cells[column]?.trim() ?? '';
      if (type.kind === 'instant') this.#dates.witness(dateReadings(text, type.dateOnly), text, line);
      else if (!WHOLE_NUMBER.test(text)) this.#decimal.witness(numberReadings(text, type.unit), text, line);
    }
  }

  readerOf(type: ValueType): ReadCell {
    const read = this.parserOf(type);
    if (this.options.verbatim) return (text, line) => (text === '' ? null : read(text, line));
    const isWord = type.kind === 'text' && type.options?.includes('NULL') === true;
    return (cell, line) => {
      if (type.kind === 'number' && WHOLE_NUMBER.test(cell)) return Number(cell) + 0;
      const text = cell.trim();
      if (type.kind === 'text' && text.length < cell.length) this.tell('Spaces around text were dropped', line);
      if (text === '') return null;
      if (text !== '\\N' && (text !== 'NULL' || isWord)) return read(text, line);
      if (type.kind === 'text') this.tell(`${text} was read as null`, line);
      return null;
    };
  }

  /** For text that is known not to stand for null. */
  parserOf(type: ValueType): ReadCell {
    switch (type.kind) {
      case 'text':
        return (text) => text;
      case 'number':
        return (text, line) => (WHOLE_NUMBER.test(text) ? Number(text) + 0 : this.numberOf(text, line, type.unit));
      case 'boolean':
        return (text) => TRUTHS.get(text) ?? TRUTHS.get(text.normalize('NFKC').toLowerCase()) ?? text;
      case 'instant':
        return (text, line) => this.dateOf(text, line, type.dateOnly);
      case 'list': {
        const read = this.parserOf(type.of.kind === 'list' ? innermostOf(type) : type.of);
        const typed = (items: TextArray, line: number): Json =>
          items.map((item) => (typeof item === 'string' ? read(item, line) : item && typed(item, line)));
        return (text, line) => {
          const items = parsePostgresArray(text);
          return items ? typed(items, line) : (parseJson(text) ?? text);
        };
      }
      default:
        return untyped;
    }
  }

  private numberOf(text: string, line: number, unit: string | undefined): Json {
    if (/\d ?%$/.test(text) && unit !== 'percent') {
      throw new DataFault(
        `"${text}" may be a fraction or a number of percent. Save the column as plain numbers.`,
        line,
      );
    }
    const readings = numberReadings(text, unit === 'percent' ? '%' : unit);
    // Databases write 1.234 for a fraction, and those who write it for a thousand divide cells by semicolons.
    const usual = this.options.separator !== ';' && !text.includes(',') ? 'point' : undefined;
    return this.#decimal.choose(readings, text, line, usual) ?? text;
  }

  private dateOf(text: string, line: number, dateOnly: boolean): Json {
    const date = this.#dates.choose(dateReadings(text, dateOnly), text, line);
    const loss = date === undefined && lossInDate(text);
    if (loss) throw new DataFault(`"${text}" ${loss}. Save the column as dates such as 2026-01-31.`, line);
    return date ?? text;
  }

  private tell(what: string, line: number): void {
    if (this.#told.has(what)) return;
    this.#told.add(what);
    this.options.notify?.(`${what}, first in line ${line}.`);
  }
}

function innermostOf(type: ValueType): ValueType {
  return type.kind === 'list' ? innermostOf(type.of) : type;
}

/** Where the model gives no type, a cell is what it plainly spells. */
function untyped(text: string): Json {
  if (PLAIN_NUMBER.test(text)) return exactly(text);
  if (/^(?:t|f|true|false|TRUE|FALSE|True|False)$/.test(text)) return /^t/i.test(text);
  const value = /^(?:[[{"]|null$)/.test(text) ? parseJson(text) : undefined;
  return value === undefined ? text : value;
}
