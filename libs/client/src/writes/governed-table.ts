import type { EntityShape } from './entity-shape.js';
import type { Judge } from './judge.js';
import type { EntityOptions, FieldSource } from './options.js';
import type { Column, Mapping, Relation, Row, RowStore } from './ports.js';
import { columnsNamed, isSoftDeleted, propertiesOf, snakeCase, wireValue } from './rows.js';
import type { Key } from './sql/text.js';
import { BylawUnjudgedError } from './unjudged.js';

/** A row with its lines and the values of its computed fields, none of which can be read later. */
export interface Snapshot {
  readonly row: Row;
  readonly lines: ReadonlyMap<string, readonly Row[]>;
  readonly computed: ReadonlyMap<string, unknown>;
}

export interface Facts {
  readonly related: ReadonlyMap<Relation, Row | undefined>;
  readonly computed: object;
}

/** Translates between the rows of one table and its entity in the model. */
export class GovernedTable {
  readonly entity: string;
  /** The fields whose items are the rows of another table. */
  readonly lists = new Map<string, Relation>();
  private readonly relations: readonly Relation[];
  private readonly sources: ReadonlyMap<string, FieldSource<never>>;
  private readonly columns = new Map<string, Column>();

  constructor(
    readonly mapping: Mapping,
    private readonly options: EntityOptions<never>,
    readonly judge: Judge,
    /** Where several classes share the table, tells the rows that are this entity's. */
    private readonly holds: (row: Row) => boolean = () => true,
  ) {
    this.entity = options.entity;
    this.sources = new Map(Object.entries(options.fields ?? {}));
    this.relations = (options.relations ?? []).map((property) => {
      const relation = mapping.toOne(property);
      if (!relation) throw new TypeError(`${mapping.label} has no relation "${property}" with a join column.`);
      return relation;
    });
    for (const [field, source] of this.sources) {
      if (typeof source !== 'string') continue;
      const lines = mapping.toMany(source);
      if (lines) this.lists.set(field, lines);
      else if (this.columnsAt(source).length === 0) {
        throw new TypeError(`${mapping.label} has no column or one-to-many relation "${source}", for "${field}".`);
      }
    }
  }

  get relationNames(): string[] {
    return this.relations.map(({ property }) => snakeCase(property));
  }

  /** `without` leaves out lines that a statement has just added, to give their owner as it was. */
  async snapshots(
    store: RowStore,
    keys: readonly Key[],
    without?: { readonly relation: Relation; readonly keys: ReadonlySet<Key> },
  ): Promise<Map<Key, Snapshot>> {
    const rows = [...(await store.readRows(this.mapping, keys))].filter(([, row]) => this.holds(row));
    const found = rows.map(([key]) => key);
    const snapshots = new Map(
      rows.map(([key, row]) => [key, { row, lines: new Map<string, Row[]>(), computed: new Map<string, unknown>() }]),
    );
    for (const [field, relation] of this.lists) {
      const isLeftOut = (key: Key, line: Row): boolean =>
        isSoftDeleted(relation.target, line) || (without?.relation === relation && without.keys.has(key));
      for (const [owner, lines] of await store.readRelated(this.mapping, relation, found)) {
        const kept = [...lines].flatMap(([key, line]) => (isLeftOut(key, line) ? [] : [line]));
        snapshots.get(owner)?.lines.set(field, kept);
      }
    }
    for (const { row, computed } of snapshots.values()) {
      for (const [field, source] of this.sources) {
        if (typeof source === 'function')
          computed.set(field, await source(store.storedRow(propertiesOf(row)) as never));
      }
    }
    return snapshots;
  }

  async facts(store: RowStore, snapshots: ReadonlyMap<Key, Snapshot>): Promise<Map<Key, Facts>> {
    const facts = new Map<Key, { related: Map<Relation, Row | undefined>; computed: object }>();
    for (const [key, { row }] of snapshots) {
      const computed = (await this.options.context?.(store.storedRow(propertiesOf(row)) as never)) ?? {};
      facts.set(key, { related: new Map(), computed });
    }
    for (const relation of this.relations) {
      for (const [key, [first]] of await store.readRelated(this.mapping, relation, [...facts.keys()])) {
        facts.get(key)?.related.set(relation, first?.[1]);
      }
    }
    return facts;
  }

  recordOf({ row, lines, computed }: Snapshot, { fields }: EntityShape): object {
    const valueOf = (field: string, members: readonly string[]): unknown => {
      const relation = this.lists.get(field);
      if (relation) {
        const columns = this.memberColumns(field, relation, members);
        return lines.get(field)?.map((line) => objectOf(line, columns));
      }
      const column = this.columnOf(field);
      return column ? wireValue(column, row.get(column)) : computed.get(field);
    };
    return Object.fromEntries([...fields].map(([field, members]) => [field, valueOf(field, members)]));
  }

  contextOf({ related, computed }: Facts, { facts }: EntityShape): object {
    const rows = [...related].map(([{ property, target }, row]) => {
      const { name, members } = facts.get(snakeCase(property)) ?? { name: snakeCase(property), members: [] };
      const shown = target.columns.filter(({ isHidden }) => !isHidden);
      const columns = [...members].flatMap((member) => {
        const [column, rival] = columnsNamed(shown, member);
        return column && !rival ? [[member, column] as const] : [];
      });
      return [name, row ? objectOf(row, columns) : null] as const;
    });
    return { ...Object.fromEntries(rows), ...computed };
  }

  /** What keeps the model's fields from being read. Sent as null, such a field would slip past every rule about it. */
  faultsAgainst({ fields }: EntityShape): BylawUnjudgedError[] {
    return [...fields].flatMap(([field, members]) => {
      try {
        const relation = this.lists.get(field);
        if (relation) this.memberColumns(field, relation, members);
        else this.columnOf(field);
        return [];
      } catch (error) {
        if (error instanceof BylawUnjudgedError) return [error];
        throw error;
      }
    });
  }

  /** Undefined for a field that is computed, a list, or not kept. */
  columnOf(field: string): Column | undefined {
    const source = this.sources.get(field);
    if (source === null || typeof source === 'function' || this.lists.has(field)) return undefined;
    let column = this.columns.get(field);
    if (!column) {
      const found = source === undefined ? columnsNamed(this.mapping.columns, field) : this.columnsAt(source);
      const example = this.mapping.toMany(field) ? `: { ${field}: '${field}' } reads the relation` : '';
      column = this.theOnly(found, this.mapping, `the field "${field}". Say where it is, under \`fields\`${example}.`);
      this.columns.set(field, column);
    }
    return column;
  }

  private memberColumns(field: string, { target }: Relation, members: readonly string[]): [string, Column][] {
    if (members.length === 0) {
      throw new BylawUnjudgedError(this.entity, `the model declares no members of "${field}". List them under \`of\`.`);
    }
    return members.map((member) => [
      member,
      this.theOnly(columnsNamed(target.columns, member), target, `"${member}", a member of "${field}".`),
    ]);
  }

  private theOnly([column, rival]: readonly Column[], { label }: Mapping, purpose: string): Column {
    if (column && !rival) return column;
    throw new BylawUnjudgedError(
      this.entity,
      `${label} has ${column ? 'several columns' : 'no column'} for ${purpose}`,
    );
  }

  /** The path of a relation stands for its join column. */
  private columnsAt(path: string): Column[] {
    const joins = this.mapping.toOne(path)?.joins.map(([own]) => own) ?? [];
    return this.mapping.columns.filter(({ name, property }) => property === path || joins.includes(name));
  }
}

/** Throws, unless all these entities are in shadow. */
export async function refuseUnjudged(tables: readonly GovernedTable[], reason: string): Promise<void> {
  for (const table of tables) await table.judge.refuse(table, new BylawUnjudgedError(table.entity, reason));
}

function objectOf(row: Row, columns: readonly (readonly [string, Column])[]): object {
  return Object.fromEntries(columns.map(([name, column]) => [name, wireValue(column, row.get(column))]));
}
