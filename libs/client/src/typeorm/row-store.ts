import type { EntityManager } from 'typeorm';
import type { Column, Mapping, Relation, Row, RowStore } from '../writes/ports.js';
import { propertiesOf, recordIdOf, rowOf } from '../writes/rows.js';
import type { Key } from '../writes/sql/text.js';
import type { EntityMapping } from './mapping.js';

export function rowAccessOf(manager: EntityManager): Pick<RowStore, 'storedRow' | 'patch'> {
  return {
    storedRow: (row) => ({ row, manager }),
    async patch(mapping, _key, row, values) {
      const key = new Map(mapping.key.map((column) => [column, row.get(column)]));
      const update = manager.createQueryBuilder().update((mapping as EntityMapping).metadata.target);
      await update.set(propertiesOf(values)).whereInIds(propertiesOf(key)).callListeners(false).execute();
    },
  };
}

/** Reads rows one by one with TypeORM's query builder, which speaks every driver's SQL. */
export class BuilderRowStore implements RowStore {
  readonly storedRow: RowStore['storedRow'];
  readonly patch: RowStore['patch'];
  private readonly keys = new Map<Key, Row>();

  constructor(private readonly manager: EntityManager) {
    ({ storedRow: this.storedRow, patch: this.patch } = rowAccessOf(manager));
  }

  /** The name by which the row with these key values can be read from here on. */
  keyFor(mapping: Mapping, values: Row): Key {
    const key = `${mapping.label} ${recordIdOf(mapping, values)}`;
    this.keys.set(key, values);
    return key;
  }

  async readRows(mapping: Mapping, keys: readonly Key[], { lock = false } = {}): Promise<Map<Key, Row>> {
    const rows = new Map<Key, Row>();
    for (const key of keys) {
      const values = this.keys.get(key);
      const row = values && (await this.rowWith(mapping, values, lock));
      if (row) rows.set(key, row);
    }
    return rows;
  }

  /** For to-one relations only. */
  async readRelated(
    mapping: Mapping,
    { target, joins }: Relation,
    keys: readonly Key[],
  ): Promise<Map<Key, Map<Key, Row>>> {
    const named = ({ columns }: Mapping, name: string): Column[] => columns.filter((column) => column.name === name);
    const related = new Map<Key, Map<Key, Row>>();
    for (const [key, row] of await this.readRows(mapping, keys)) {
      const values = joins.flatMap(([own, theirs]) =>
        named(target, theirs).flatMap((column) => named(mapping, own).map((from) => [column, row.get(from)] as const)),
      );
      const found = values.every(([, value]) => value !== null) && (await this.rowWith(target, new Map(values), false));
      related.set(key, new Map(found ? [[recordIdOf(target, found), found]] : []));
    }
    return related;
  }

  /** These databases undo a failed statement alone, or else refuse the COMMIT. */
  isAborted(): Promise<boolean> {
    return Promise.resolve(false);
  }

  transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.manager.transaction(work);
  }

  private async rowWith(mapping: Mapping, values: Row, lock: boolean): Promise<Row | undefined> {
    const { metadata, columns, driver } = mapping as EntityMapping;
    const pathOf = ({ name }: Column): string => `${driver.escape('stored')}.${driver.escape(name)}`;
    const query = this.manager.createQueryBuilder(metadata.target, 'stored').withDeleted().cache(false).select([]);
    columns.forEach((column, index) => query.addSelect(pathOf(column), `c${index}`));
    [...values].forEach(([column, value], index) => {
      const described = metadata.findColumnWithDatabaseName(column.name);
      const stored: unknown = described ? driver.preparePersistentValue(value, described) : value;
      query.andWhere(`${pathOf(column)} = :k${index}`, { [`k${index}`]: stored });
    });
    if (lock) query.setLock('pessimistic_write');
    const selected = await query.getRawOne<Record<string, unknown>>();
    return selected && rowOf(selected, columns);
  }
}
