import { ANYTHING, narrowed, type SchemaEntity, type SchemaField, type SchemaValue } from '../../schema.js';
import type { Catalogue, Column, Constraint, Relation } from './catalogue.js';
import { demandsOf, type Demand } from './checks.js';

/** Drivers disagree about the other types, such as interval and bytea, so those admit any value. */
const TYPES = new Map<string, SchemaValue['type']>(
  (
    [
      ['text', 'text varchar bpchar char name citext uuid time timetz inet cidr macaddr macaddr8 xml ltree bit varbit'],
      ['integer', 'int2 int4 int8 oid'],
      ['decimal', 'numeric float4 float8'],
      ['boolean', 'bool'],
      ['date', 'date'],
      ['datetime', 'timestamp timestamptz'],
    ] as const
  ).flatMap(([type, names]) => names.split(' ').map((name) => [name, type] as const)),
);

/** The length of a `varchar(n)` is stored as n and the size of a header. */
const HEADER_SIZE = 4;

/** A value, with what is needed to read the checks on it. */
interface Typed extends SchemaValue {
  /** The kind of demand that means to Bylaw what it means to PostgreSQL. `citext` and `char(n)` compare otherwise. */
  readonly compares?: Demand['of'];
  readonly hasDefault?: boolean;
  /** Checks of its domains that were not read in full. */
  readonly unread?: readonly Constraint[];
}

export function entityOf(table: Relation, catalogue: Catalogue, nameOf: (table: Relation) => string): SchemaEntity {
  const constraints = catalogue.constraintsOf(table.id);
  const columns = catalogue.columnsOf(table.id);
  const values = new Map(columns.map((column) => [column.name, valueOfColumn(column, catalogue)]));
  const unread = [...[...values.values()].flatMap((value) => value.unread ?? []), ...applyChecks(constraints, values)];

  const fields = columns.map(({ name, notNull, isFilled, comment }): SchemaField => {
    const value: Typed = values.get(name) ?? ANYTHING;
    const foreign = constraints.find(
      ({ kind, columns: from }) => kind === 'f' && from.length === 1 && from[0] === name,
    );
    const target = catalogue.relations.find(({ id }) => id === foreign?.target);
    return {
      ...value,
      name,
      description: comment ?? undefined,
      required: (notNull || value.required) && !isFilled && !value.hasDefault && !isAssigned(name, table.triggers),
      references: target && { entity: nameOf(target), field: foreign?.targetColumns[0] ?? 'id' },
    };
  });
  const [key, secondKey] = constraints.find(({ kind }) => kind === 'p')?.columns ?? [];
  const composite = constraints.filter(({ kind, columns: from }) => kind === 'f' && from.length > 1);
  return {
    name: nameOf(table),
    table: table.qualified,
    description: table.comment ?? undefined,
    key: secondKey === undefined ? key : undefined,
    fields,
    notes: [
      ...new Set(unread.map(({ name, definition }) => `Write a rule for the check ${name}: ${definition}`)),
      ...composite.map(({ name, columns: from }) => `Not imported: the foreign key ${name}, of ${from.join(', ')}.`),
    ],
  };
}

function valueOfColumn({ type, modifier, dimensions }: Column, catalogue: Catalogue): Typed {
  let value = valueOf(type, modifier, catalogue);
  for (let depth = 1; depth < dimensions; depth++) value = { type: 'list', of: value };
  return value;
}

function valueOf(id: number, modifier: number, catalogue: Catalogue): Typed {
  const type = catalogue.types.get(id);
  if (!type) return ANYTHING;
  if (type.base !== null) {
    const base = narrowed(valueOf(type.base, type.modifier, catalogue), { required: type.notNull });
    const values = new Map([['VALUE', base]]);
    const unread = [...(base.unread ?? []), ...applyChecks(catalogue.constraintsOf(id), values)];
    return { ...base, ...values.get('VALUE'), unread, hasDefault: type.hasDefault || base.hasDefault };
  }
  if (type.element !== null) return { type: 'list', of: valueOf(type.element, modifier, catalogue) };
  if (type.labels) return { type: 'text', options: type.labels };
  const kind = TYPES.get(type.name) ?? ANYTHING.type;
  const isText = type.name === 'text' || type.name === 'varchar';
  const hasLength = (type.name === 'varchar' || type.name === 'bpchar') && modifier > HEADER_SIZE;
  return {
    type: kind,
    limits: {
      max_length: hasLength ? modifier - HEADER_SIZE : undefined,
      format: type.name === 'uuid' ? 'uuid' : undefined,
    },
    compares: isText ? 'text' : kind === 'integer' || kind === 'decimal' ? 'number' : undefined,
  };
}

/** Narrows `values` by the checks among `constraints`, and gives those that say more than that. */
function applyChecks(constraints: readonly Constraint[], values: Map<string, Typed>): Constraint[] {
  const apply = (demand: Demand | undefined): boolean => {
    const value = demand && values.get(demand.column);
    if (!demand || !value || (demand.of !== 'any' && demand.of !== value.compares)) return false;
    values.set(demand.column, narrowed(value, demand));
    return true;
  };
  return constraints.filter(({ kind, definition }) => kind === 'c' && demandsOf(definition).map(apply).includes(false));
}

/** `NEW.slug := ...`, `NEW.slug = ...` as a statement, or `SELECT ... INTO NEW.slug`. */
function isAssigned(column: string, source: string): boolean {
  const assignments =
    /(?:;|\b(?:begin|then|else|loop))\s*new\.("[^"]+"|\w+)\s*:?=|\binto\s+(?:strict\s+)?new\.("[^"]+"|\w+)/gi;
  return [...source.replace(/--.*|\/\*[^]*?\*\//g, '').matchAll(assignments)].some(([, assigned, selected]) => {
    const name = assigned ?? selected ?? '';
    return name === `"${column}"` || name.toLowerCase() === column;
  });
}
