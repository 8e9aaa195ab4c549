import { CellReader, DataFault, foldHeading, type CellOptions, type ReadCell, type Row } from '../csv/index.js';
import { splitRows } from '../csv/split.js';
import type { ColumnType } from '../format/table.js';
import type { Json } from '../json.js';
import { VALUE_TYPES } from './keys.js';

export interface SheetColumn {
  readonly type: ColumnType;
  readonly isTest: boolean;
}

/** What stands between the values of a test. A comma with no space after it may be part of a number. */
const PUNCTUATION = /(\.\.|,\s|[<>!]=|<>|[<>=≤≥≠[\]()]|^not\b)/i;

/** A spreadsheet's cells as the model format writes them. `place` is a column's position in the sheet. */
export function cellsOf(
  rows: readonly Row[],
  columns: readonly (SheetColumn & { readonly place: number })[],
  options: CellOptions,
): Json[][] {
  const cells = new CellReader(options);
  for (const { type, place, isTest } of columns) cells.survey(valuesIn(rows, place, isTest), 0, VALUE_TYPES[type]);
  const readers = columns.map(({ type, place, isTest }) => {
    const read = (isTest ? testReader : outputReader)(cells, type);
    return (row: Row): Json => read(row.cells[place]?.trim() ?? '', row.line);
  });
  return rows.map((row) => readers.map((read) => read(row)));
}

/** Cells that were copied from a spreadsheet, for the columns from the first of these on. Headings are dropped. */
export function pastedCells(text: string, columns: readonly (SheetColumn & { readonly name: string })[]): Json[][] {
  const { rows, rest } = splitRows(text, '\t', 1);
  if (rest !== '') throw new DataFault('A quote is never closed.');
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.length), 0);
  if (width > columns.length)
    throw new DataFault(`It is ${width} cells wide, and there is room for ${columns.length}.`);
  const hasHeadings = rows[0]?.cells.every((cell, at) => foldHeading(cell) === foldHeading(columns[at]?.name ?? ''));
  const filled = rows.slice(hasHeadings ? 1 : 0).filter(({ cells }) => cells.some((cell) => cell.trim() !== ''));
  const placed = columns.slice(0, width).map((column, place) => ({ ...column, place }));
  // The clipboard does not say how numbers are written, so 1.000 is in doubt, as it is beside semicolons.
  return cellsOf(filled, placed, { separator: ';' });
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
