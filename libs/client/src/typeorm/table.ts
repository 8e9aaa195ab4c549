import type { EntityManager, EntityMetadata } from 'typeorm';
import type { FieldSource, GovernedEntity, StoredRow } from './options.js';
import { asEntity, readRow, snakeCase, storedColumns, wireValue, type Column, type Row } from './rows.js';
import { BylawUnjudgedError } from './unjudged.js';

type Relation = EntityMetadata['relations'][number];

/** A row with the values of its computed fields, which cannot be worked out later. */
export interface Snapshot {
  readonly row: Row;
  readonly computed: ReadonlyMap<string, unknown>;
}

/** Translates between one table and its entity in the model. */
export class Table {
  readonly entity: string;
  private readonly sources: ReadonlyMap<string, FieldSource>;
  private readonly relations: readonly Relation[];

  constructor(
    readonly metadata: EntityMetadata,
    private readonly options: GovernedEntity,
  ) {
    this.entity = options.entity;
    this.sources = new Map(Object.entries(options.fields ?? {}));
    this.relations = (options.relations ?? []).map((path) => {
      const relation = metadata.relationsWithJoinColumns.find(({ propertyPath }) => propertyPath === path);
      if (!relation) throw new TypeError(`${metadata.name} has no relation "${path}" with a join column.`);
      return relation;
    });
  }

  async snapshot(manager: EntityManager, key: Row, options?: { lock: boolean }): Promise<Snapshot | undefined> {
    const row = await readRow(manager, this.metadata, key, options);
    if (!row) return undefined;
    const computed = new Map<string, unknown>();
    for (const [field, source] of this.sources) {
      if (typeof source === 'function') computed.set(field, await source(storedRow(row, manager)));
    }
    return { row, computed };
  }

  /** Only declared fields are sent, so a column that the model does not know never reaches the audit log. */
  recordOf({ row, computed }: Snapshot, fields: readonly string[]): object {
    return Object.fromEntries(
      fields.map((field) => {
        const column = this.columnOf(field);
        return [field, column ? wireValue(column, row.get(column)) : computed.get(field)];
      }),
    );
  }

  /** A field without a column is refused: sent as null, it would slip past every rule about it. */
  columnOf(field: string): Column | undefined {
    const source = this.sources.get(field);
    if (source === null || typeof source === 'function') return undefined;
    const columns = storedColumns(this.metadata);
    const namings: ((column: Column) => boolean)[] = [
      ({ databaseName }) => databaseName === field,
      ({ propertyPath }) => propertyPath === field,
      ({ databaseName, propertyPath }) => [databaseName, propertyPath].map(snakeCase).includes(snakeCase(field)),
    ];
    const [column, rival] =
      source === undefined
        ? (namings.map((naming) => columns.filter(naming)).find((found) => found.length > 0) ?? [])
        : this.metadata.findColumnsWithPropertyPath(source).filter((found) => columns.includes(found));
    if (column && !rival) return column;
    const problem = `${this.metadata.name} has ${column ? 'several columns' : 'no column'} for the field "${field}".`;
    throw new BylawUnjudgedError(this.entity, `${problem} Say where it is, under \`fields\`.`);
  }

  async factsOf(manager: EntityManager, row: Row): Promise<object> {
    const related: [string, object | null][] = [];
    for (const relation of this.relations) {
      related.push([snakeCase(relation.propertyPath), await relatedRow(manager, relation, row)]);
    }
    return { ...Object.fromEntries(related), ...(await this.options.context?.(storedRow(row, manager))) };
  }
}

function storedRow(row: Row, manager: EntityManager): StoredRow {
  return { row: asEntity(row), manager };
}

async function relatedRow(manager: EntityManager, relation: Relation, row: Row): Promise<object | null> {
  const key = new Map(relation.joinColumns.map((column) => [column.referencedColumn ?? column, row.get(column)]));
  if ([...key.values()].includes(null)) return null;
  const related = await readRow(manager, relation.inverseEntityMetadata, key);
  if (!related) return null;
  const shown = [...related].filter(([column]) => column.isSelect);
  return Object.fromEntries(shown.map(([column, value]) => [snakeCase(column.databaseName), wireValue(column, value)]));
}
