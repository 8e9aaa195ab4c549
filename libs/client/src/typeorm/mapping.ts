import type { DataSource, EntityMetadata, ObjectLiteral } from 'typeorm';
import type { Column, Mapping, Relation, Row } from '../writes/ports.js';
import type { TableName } from '../writes/sql/text.js';

type ColumnMetadata = EntityMetadata['columns'][number];
type RelationMetadata = EntityMetadata['relations'][number];
type Driver = DataSource['driver'];

/** One entity class, as TypeORM keeps it in its table. */
export class EntityMapping implements Mapping {
  readonly label: string;
  readonly table: TableName;
  readonly columns: readonly Column[];
  readonly key: readonly Column[];
  readonly hasGeneratedKey: boolean;
  readonly deleteDate: Column | undefined;
  private readonly byMetadata: ReadonlyMap<ColumnMetadata, Column>;

  constructor(
    readonly metadata: EntityMetadata,
    readonly driver: Driver,
  ) {
    const stored = metadata.columns.filter((column) => !column.isVirtualProperty);
    this.byMetadata = new Map(stored.map((column) => [column, columnOf(column, driver)]));
    const [name = '', schema] = metadata.tablePath.split('.').reverse();
    this.label = metadata.name;
    this.table = { schema, name };
    this.columns = [...this.byMetadata.values()];
    this.key = metadata.primaryColumns.flatMap((column) => this.byMetadata.get(column) ?? []);
    this.hasGeneratedKey = metadata.primaryColumns.some(({ isGenerated }) => isGenerated);
    this.deleteDate = metadata.deleteDateColumn && this.byMetadata.get(metadata.deleteDateColumn);
    if (this.key.length === 0) throw new TypeError(`${this.label} has no primary column to tell its rows by.`);
  }

  toOne(property: string): Relation | undefined {
    const relation = this.metadata.relationsWithJoinColumns.find(({ propertyPath }) => propertyPath === property);
    return relation && this.relationOf(relation, joinsOf(relation));
  }

  toMany(property: string): Relation | undefined {
    const relation = this.metadata.oneToManyRelations.find(({ propertyPath }) => propertyPath === property);
    const joins = relation?.inverseRelation && joinsOf(relation.inverseRelation);
    return (
      relation &&
      joins &&
      this.relationOf(
        relation,
        joins.map(([line, owner]) => [owner, line]),
      )
    );
  }

  /** Undefined while the object lacks a part of its key. */
  keyOf(object: ObjectLiteral): Row | undefined {
    const key = [...this.byMetadata].flatMap(([metadata, column]) =>
      metadata.isPrimary ? [[column, metadata.getEntityValue(object) as unknown] as const] : [],
    );
    return key.some(([, value]) => value === undefined) ? undefined : new Map(key);
  }

  /** Under single-table inheritance, a row is the entity's whose class is the nearest governed one above the row's. */
  rowTest(governed: readonly EntityMetadata[]): ((row: Row) => boolean) | undefined {
    const { discriminatorColumn, childEntityMetadatas, tableType } = this.metadata;
    const column = this.columns.find(({ name }) => name === discriminatorColumn?.databaseName);
    if (!column) return undefined;
    const valuesUnder = (metadata: EntityMetadata): unknown[] =>
      [metadata, ...metadata.childEntityMetadatas].map((each) => each.discriminatorValue);
    const others = childEntityMetadatas.filter((child) => governed.includes(child)).flatMap(valuesUnder);
    const own = valuesUnder(this.metadata);
    const isAmong = (values: readonly unknown[], row: Row): boolean =>
      values.map(String).includes(String(row.get(column)));
    return (row) => !isAmong(others, row) && (tableType !== 'entity-child' || isAmong(own, row));
  }

  private relationOf({ propertyPath, inverseEntityMetadata }: RelationMetadata, joins: Relation['joins']): Relation {
    return { property: propertyPath, target: new EntityMapping(inverseEntityMetadata, this.driver), joins };
  }
}

function joinsOf({ joinColumns }: RelationMetadata): Relation['joins'] {
  return joinColumns.map((column) => [column.databaseName, (column.referencedColumn ?? column).databaseName]);
}

function columnOf(column: ColumnMetadata, driver: Driver): Column {
  return {
    name: column.databaseName,
    property: column.propertyPath,
    isHidden: !column.isSelect,
    isBigInteger: column.type === 'bigint' || column.type === 'int8',
    isStamp: column.isVersion || column.isUpdateDate,
    select: (reference) => reference,
    read: (selected): unknown => driver.prepareHydratedValue(selected, column),
    assign: (object, value) => column.setEntityValue(object, value),
  };
}
