import { isExactNumber, isJsonArray, isJsonObject, listed, type Json, type SheetColumn } from '#language';
import { getIn } from '../rule-form/yaml-edit.js';

export interface Column extends SheetColumn {
  readonly name: string;
}

export type Row = readonly Json[];

/** A table as an author wrote it, or as it is stored. It may have errors. */
export interface WrittenTable {
  readonly hit: string;
  /** The inputs, then the outputs. */
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
}

// prettier-ignore
const TYPES = new Map<unknown, Column['type']>(Object.entries({
  integer: 'integer', int: 'integer', decimal: 'decimal', number: 'decimal', boolean: 'boolean', bool: 'boolean',
  date: 'date', datetime: 'datetime', timestamp: 'datetime', list: 'list',
} as const));

const textIn = (value: Json | undefined): string => (typeof value === 'string' ? value : '');

export function columnsIn(declared: Json | undefined, isTest: boolean): Column[] {
  const asList = isJsonArray(declared) ? declared.map((one) => [textIn(getIn(one, 'name')), one] as const) : [];
  return (isJsonObject(declared) ? Object.entries(declared) : asList).map(([name, column]) => ({
    name,
    type: TYPES.get(textIn(getIn(column, 'type') ?? column).toLowerCase()) ?? 'text',
    isTest,
  }));
}

export const rowsIn = (rows: Json | undefined): Row[] => (isJsonArray(rows) ? rows.map((row) => [row].flat()) : []);

export function tableIn(body: Json): WrittenTable {
  return {
    hit: textIn(getIn(body, 'hit')).toLowerCase() || 'unique',
    columns: [...columnsIn(getIn(body, 'inputs'), true), ...columnsIn(getIn(body, 'outputs'), false)],
    rows: rowsIn(getIn(body, 'rows')),
  };
}

/** The documents of a draft that are tables with their rows written out. */
export function tablesAmong(documents: readonly Json[]): { name: string; position: number }[] {
  return documents.flatMap((document, position) => {
    const name = getIn(document, 'table');
    return typeof name === 'string' && isJsonArray(getIn(document, 'rows')) ? { name, position } : [];
  });
}

/** The test that one value passes. */
export function testOfValue(value: Json | undefined): string {
  return typeof value === 'string' && /^[\p{L}\d][\p{L}\d :_+-]*$/u.test(value) ? value : JSON.stringify(value);
}

export function textOfCell(cell: Json | undefined, isTest: boolean): string {
  if (cell === undefined || cell === null) return isTest ? '-' : '';
  if (isJsonArray(cell)) return cell.map((item) => (isTest ? testOfValue(item) : textOfCell(item, false))).join(', ');
  return typeof cell === 'object' ? JSON.stringify(cell) : String(cell);
}

/** What does not spell its type stays text, for the check to find. */
export function cellOfText(typed: string, { type, isTest }: Column): Json {
  const text = typed.trim();
  if (text === '') return isTest ? '-' : null;
  if (type === 'boolean' && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  const isNumber = (type === 'integer' || type === 'decimal') && /^-?\d+(\.\d+)?$/.test(text) && isExactNumber(text);
  return isNumber ? Number(text) : text;
}

export const emptyRow = (columns: readonly Column[]): Row => columns.map((column) => cellOfText('', column));

/** The rows with a block of cells laid over them, from this row and column on. It may add rows. */
export function withBlock({ columns, rows }: WrittenTable, block: readonly Row[], top: number, left: number): Row[] {
  return Array.from({ length: Math.max(rows.length, top + block.length) }, (_, index) => {
    const [row, cells] = [rows[index] ?? emptyRow(columns), block[index - top]];
    return cells ? row.toSpliced(left, cells.length, ...cells) : row;
  });
}

/** In words, for a stored table. */
export function defaultsIn(body: Json): string | undefined {
  const outputs = getIn(body, 'outputs');
  const defaults = (isJsonArray(outputs) ? outputs : []).flatMap((output) => {
    const value = textOfCell(getIn(output, 'default'), false);
    return value === '' ? [] : `${textIn(getIn(output, 'name'))} is ${value}`;
  });
  return defaults.length > 0 ? `Where no row matches, ${listed(defaults)}.` : undefined;
}
