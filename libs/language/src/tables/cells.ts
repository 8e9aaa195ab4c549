import { magnitudeOf, typeFault } from '../expression/values/typed.js';
import type { Cell, ColumnType, InputType } from '../format/table.js';
import { CellFault, isSingle, only, parseCell, type Bound, type CellTest, type Interval } from './cell-syntax.js';
import { compareKeys, VALUE_TYPES, type CellKey } from './keys.js';

/** An output as results show it: a date is ISO text. */
export type Output = CellKey | null | readonly string[];

const THOUSANDS = /(?<![\d,.])[1-9]\d{0,2}(?:,\d{3})+(?!,?\d)/;

export function keyOf(value: CellKey, type: InputType): CellKey {
  if (type === 'text') {
    if (typeof value === 'string') return value;
    throw new CellFault(`${String(value)} is not text.`, 'Put it in quotes.');
  }
  const truth = String(value).toLowerCase();
  if (type === 'boolean' && (truth === 'true' || truth === 'false')) return truth === 'true';
  const magnitude = magnitudeOf(value, VALUE_TYPES[type]);
  if (typeof magnitude === 'number') return magnitude + 0;
  if (magnitude) throw new CellFault(`${String(value)} has more digits than a cell can hold exactly.`);
  const advice = String(value).includes('..') ? "In YAML, a range needs quotes: '[1..5]'." : undefined;
  throw new CellFault(`${String(value)} is not ${typeFault(value, VALUE_TYPES[type])?.expected ?? type}.`, advice);
}

/** Undefined for a cell that tests nothing. */
export function testOf(cell: Cell, type: InputType): CellTest<CellKey> | undefined {
  if (cell === null) return undefined;
  if (typeof cell !== 'string') {
    const values = [cell].flat();
    if (values.length === 0) throw new CellFault('An empty list matches nothing.', "Write '-' for any value.");
    return { isNegated: false, intervals: values.map((value) => only(keyOf(value, type))) };
  }
  const test = parseCell(cell);
  if (!test) return undefined;
  if (type === 'integer' || type === 'decimal') refuseSeparators(cell, test.intervals.every(isSingle));
  const typed = (bound: Bound<{ text: string }> | undefined): Bound<CellKey> | undefined =>
    bound && { ...bound, value: keyOf(bound.value.text, type) };
  const intervals = test.intervals.map((interval): Interval<CellKey> => {
    const [from, to] = [typed(interval.from), typed(interval.to)];
    if (isSingle(interval)) return { from, to: from };
    if (from && to && compareKeys(from.value, to.value) > 0) throw new CellFault('The range ends before it starts.');
    return { from, to };
  });
  return { isNegated: test.isNegated, intervals };
}

/** A comma divides a list, so `< 1,000` and `< 1,5` would silently test other numbers than were meant. */
function refuseSeparators(cell: string, isPlainList: boolean): void {
  const found = (isPlainList ? THOUSANDS : /\d+,\d+/).exec(cell)?.[0];
  if (found === undefined) return;
  const advice = 'Write a number with no separator and a decimal point, and a list with a space after each comma.';
  throw new CellFault(`${found} may be one number or several.`, advice);
}

export function outputOf(cell: Cell, type: ColumnType): Output {
  if (cell === null) return null;
  if (type === 'list') {
    const items = typeof cell === 'string' ? cell.split(',').map((item) => item.trim()) : [cell].flat();
    return items.filter((item) => item !== '').map((item) => String(keyOf(item, 'text')));
  }
  if (Array.isArray(cell)) throw new CellFault('An output is one value.', 'For several, give it the type list.');
  if (type !== 'text' && cell === '') return null;
  const key = keyOf(cell, type);
  return type === 'date' || type === 'datetime' ? cell : key;
}

export function passes({ isNegated, intervals }: CellTest<CellKey>, key: CellKey): boolean {
  const isWithin = (bound: Bound<CellKey> | undefined, sign: number): boolean =>
    !bound || sign * compareKeys(key, bound.value) > 0 || (bound.isIncluded && key === bound.value);
  return intervals.some(({ from, to }) => isWithin(from, 1) && isWithin(to, -1)) !== isNegated;
}
