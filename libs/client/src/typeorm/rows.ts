import { createHash } from 'node:crypto';
import type { EntityManager, EntityMetadata, ObjectLiteral } from 'typeorm';

export type Column = EntityMetadata['columns'][number];

/** A row as the database holds it now, with each value as its entity would have it. */
export type Row = ReadonlyMap<Column, unknown>;

export function storedColumns({ columns }: EntityMetadata): Column[] {
  return columns.filter((column) => !column.isVirtualProperty);
}

/** Reads past `select: false`, soft deletion and load listeners, each of which would hide or alter what is stored. */
export async function readRow(
  manager: EntityManager,
  metadata: EntityMetadata,
  key: Row,
  { lock = false } = {},
): Promise<Row | undefined> {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- A host on TypeORM 0.3 has no other name for it.
  const { driver } = manager.connection;
  const columns = storedColumns(metadata);
  const path = (column: Column): string => `${driver.escape('stored')}.${driver.escape(column.databaseName)}`;
  const query = manager.createQueryBuilder(metadata.target, 'stored').withDeleted().cache(false).select([]);
  columns.forEach((column, index) => query.addSelect(path(column), `c${index}`));
  [...key].forEach(([column, value], index) => {
    const stored: unknown = driver.preparePersistentValue(value, column);
    query.andWhere(`${path(column)} = :k${index}`, { [`k${index}`]: stored });
  });
  // The weaker lock leaves others free to insert rows that refer to this one.
  if (lock) query.setLock(driver.options.type === 'postgres' ? 'for_no_key_update' : 'pessimistic_write');
  const raw = await query.getRawOne<Record<string, unknown>>();
  return (
    raw && new Map(columns.map((column, index) => [column, driver.prepareHydratedValue(raw[`c${index}`], column)]))
  );
}

export function keyOf({ primaryColumns }: EntityMetadata, entity: ObjectLiteral): Row {
  return new Map(primaryColumns.map((column) => [column, column.getEntityValue(entity)]));
}

export function asEntity(row: Row): ObjectLiteral {
  const entity = {};
  for (const [column, value] of row) column.setEntityValue(entity, value);
  return entity;
}

/** The key as text: the value itself, or a JSON array of several. */
export function recordIdOf(key: Row): string {
  const parts = [...key].map(([column, value]) => wireValue(column, value));
  const [only] = parts;
  return parts.length === 1 && typeof only === 'string' ? only : JSON.stringify(parts.length === 1 ? only : parts);
}

/** Decimals stay text, which is exact. Bytes go as their digest: enough to tell that they are there, or have changed. */
export function wireValue(column: Column, value: unknown): unknown {
  if (ArrayBuffer.isView(value))
    return `sha256:${createHash('sha256')
      .update(value as Uint8Array)
      .digest('hex')}`;
  const isBigInteger = column.type === 'bigint' || column.type === 'int8';
  if (!isBigInteger || (typeof value !== 'string' && typeof value !== 'bigint')) return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}

export function snakeCase(name: string): string {
  return name
    .replace(/([\p{Ll}\d])(\p{Lu})/gu, '$1_$2')
    .replaceAll('.', '_')
    .toLowerCase();
}
