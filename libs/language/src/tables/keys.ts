import { compareCodePoints } from '../expression/operators/ordering.js';
import type { ValueType } from '../expression/value-type.js';
import { DAY } from '../expression/values/calendar.js';
import { compareDecimals, isDecimal, type Decimal } from '../expression/values/decimal.js';
import { BOOLEAN, DATETIME, DECIMAL, INTEGER, TEXT } from '../expression/values/typed.js';
import type { ColumnType } from '../format/table.js';

/** An input as engines see it. A date is its milliseconds. */
export type Key = Decimal | string | boolean;

/** A key that a cell spells. Its numbers survive JSON. */
export type CellKey = number | string | boolean;

export const VALUE_TYPES: Readonly<Record<ColumnType, ValueType>> = {
  text: TEXT,
  integer: INTEGER,
  decimal: DECIMAL,
  boolean: BOOLEAN,
  date: DAY,
  datetime: DATETIME,
  list: { kind: 'list', of: TEXT },
};

/** For two keys of one type, in Rego's order. */
export function compareKeys(a: Key, b: Key): number {
  if (isDecimal(a) && isDecimal(b)) return compareDecimals(a, b);
  return typeof a === 'string' && typeof b === 'string' ? compareCodePoints(a, b) : Number(a) - Number(b);
}
