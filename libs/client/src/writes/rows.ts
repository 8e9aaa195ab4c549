import { createHash } from 'node:crypto';
import { foldName } from '#language/constants';
import type { Column, Mapping, Row, Selected } from './ports.js';

/** In one order, whichever class maps the table. */
export function keyColumnsOf({ key }: Mapping): string[] {
  return key.map(({ name }) => name).sort();
}

/** From a result whose columns are named `c0`, `c1` and so on. */
export function rowOf(selected: Selected, columns: readonly Column[]): Row {
  return new Map(columns.map((column, index) => [column, column.read(selected[`c${index}`])]));
}

export function propertiesOf(row: Row): object {
  const object = {};
  for (const [column, value] of row) column.assign(object, value);
  return object;
}

export function isSoftDeleted({ deleteDate }: Mapping, row: Row): boolean {
  return deleteDate !== undefined && (row.get(deleteDate) ?? null) !== null;
}

/** The key as text: the value itself, or a JSON array of several. */
export function recordIdOf({ key }: Mapping, row: Row): string {
  const parts = key.map((column) => wireValue(column, row.get(column)));
  const [only] = parts;
  return parts.length === 1 && typeof only === 'string' ? only : JSON.stringify(parts.length === 1 ? only : parts);
}

/** Decimals stay text, which is exact. Bytes go as their digest: enough to tell that they are there, or have changed. */
export function wireValue(column: Column, value: unknown): unknown {
  if (ArrayBuffer.isView(value)) {
    const digest = createHash('sha256').update(value as Uint8Array);
    return `sha256:${digest.digest('hex')}`;
  }
  if (!column.isBigInteger || (typeof value !== 'string' && typeof value !== 'bigint')) return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

export function snakeCase(name: string): string {
  return name
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1_$2')
    .replaceAll('.', '_')
    .toLowerCase();
}

/** The columns that a name of the model stands for. A closer spelling wins over a looser one. */
export function columnsNamed(columns: readonly Column[], name: string): Column[] {
  const spelt = (spell: (name: string) => string) => (column: Column) =>
    spell(column.name) === spell(name) || spell(column.property) === spell(name);
  const tests = [
    (column: Column) => column.name === name,
    (column: Column) => column.property === name,
    spelt(snakeCase),
    spelt((each) => foldName(snakeCase(each))),
  ];
  for (const test of tests) if (columns.some(test)) return columns.filter(test);
  return [];
}
