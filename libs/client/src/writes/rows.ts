import { createHash } from 'node:crypto';
import { foldName } from '#language/constants';
import type { Column, Connection, Mapping, Relation, Row, Selected } from './ports.js';
import { hasKey, identifier, keySql, tableSql, type Key } from './sql/text.js';

/** In one order, whichever class maps the table. */
export function keyColumnsOf({ key }: Mapping): string[] {
  return key.map(({ name }) => name).sort();
}

const selectList = (alias: string, columns: readonly Column[]): string =>
  columns.map((column, index) => `${column.select(`${alias}.${identifier(column.name)}`)} AS c${index}`).join(', ');

const rowOf = (selected: Selected, columns: readonly Column[]): Row =>
  new Map(columns.map((column, index) => [column, column.read(selected[`c${index}`])]));

const joinOf = ({ joins }: Relation): string =>
  joins.map(([own, target]) => `own.${identifier(own)} = related.${identifier(target)}`).join(' AND ');

/** Reads past hidden columns, soft deletion and load listeners, each of which would hide or alter what is stored. */
export async function readRows(
  connection: Connection,
  mapping: Mapping,
  keys: readonly Key[],
  { lock = false } = {},
): Promise<Map<Key, Row>> {
  if (keys.length === 0) return new Map();
  const keyColumns = keyColumnsOf(mapping);
  const selected = await connection.query(
    `SELECT ${keySql('own', keyColumns)} AS key, ${selectList('own', mapping.columns)}
     FROM ${tableSql(mapping.table)} own WHERE ${hasKey('own', keyColumns, keys)} ${lock ? 'FOR NO KEY UPDATE' : ''}`,
  );
  return new Map(selected.map((each) => [String(each.key), rowOf(each, mapping.columns)]));
}

/** The related rows of each of these rows, by their own keys and in that order. */
export async function readRelated(
  connection: Connection,
  mapping: Mapping,
  relation: Relation,
  keys: readonly Key[],
): Promise<Map<Key, Map<Key, Row>>> {
  const related = new Map(keys.map((key) => [key, new Map<Key, Row>()]));
  if (keys.length === 0) return related;
  const { target } = relation;
  const keyColumns = keyColumnsOf(mapping);
  const selected = await connection.query(
    `SELECT ${keySql('own', keyColumns)} AS owner, ${keySql('related', keyColumnsOf(target))} AS key,
       ${selectList('related', target.columns)}
     FROM ${tableSql(mapping.table)} own JOIN ${tableSql(target.table)} related ON ${joinOf(relation)}
     WHERE ${hasKey('own', keyColumns, keys)}
     ORDER BY ${target.key.map(({ name }) => `related.${identifier(name)}`).join(', ')}`,
  );
  for (const each of selected) related.get(String(each.owner))?.set(String(each.key), rowOf(each, target.columns));
  return related;
}

/** Locks the rows that these lines belong to, and gives their keys. */
export async function lockOwners(
  connection: Connection,
  mapping: Mapping,
  relation: Relation,
  lines: readonly Key[],
): Promise<Key[]> {
  if (lines.length === 0) return [];
  const selected = await connection.query(
    `SELECT ${keySql('own', keyColumnsOf(mapping))} AS key FROM ${tableSql(mapping.table)} own
     WHERE EXISTS (
       SELECT FROM ${tableSql(relation.target.table)} related
       WHERE ${joinOf(relation)} AND ${hasKey('related', keyColumnsOf(relation.target), lines)})
     ORDER BY 1 FOR NO KEY UPDATE`,
  );
  return selected.map(({ key }) => String(key));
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
