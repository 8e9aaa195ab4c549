import { isDeepStrictEqual } from 'node:util';
import type { EntityManager } from 'typeorm';
import type { JsonObject } from '#language';
import type { Write } from './ledger.js';
import { asEntity, readRow, type Row } from './rows.js';

/**
 * Saves derived values, unless the row is no longer as `expected`: they would overwrite those of the later save.
 * Gives the row as it then is.
 */
export async function applyPatches(
  outside: EntityManager,
  { table, entity }: Write,
  key: Row,
  expected: Row,
  patches: JsonObject,
): Promise<Row> {
  const { metadata } = table;
  const patched: Row = new Map(
    Object.entries(patches).flatMap(([field, value]) => {
      const column = table.columnOf(field);
      return column && !isDeepStrictEqual(expected.get(column), value) ? [[column, value] as const] : [];
    }),
  );
  if (patched.size === 0) return expected;
  const saved = await outside.transaction(async (manager) => {
    const stored = await readRow(manager, metadata, key, { lock: true });
    if (!stored || !isDeepStrictEqual([...stored.values()], [...expected.values()])) {
      throw new Error(`The row has changed again, so ${Object.keys(patches).join(', ')} was not patched.`);
    }
    const update = manager.createQueryBuilder().update(metadata.target).set(asEntity(patched));
    await update.whereInIds(asEntity(key)).callListeners(false).execute();
    return (await readRow(manager, metadata, key)) ?? expected;
  });
  for (const [column, value] of saved) {
    if (entity && (patched.has(column) || column.isVersion || column.isUpdateDate))
      column.setEntityValue(entity, value);
  }
  return saved;
}
