import type { Column, Mapping, Relation } from '../writes/ports.js';
import type { TableName } from '../writes/sql/text.js';
import type { Field, Model } from './schema.js';

export interface Schema {
  readonly models: ReadonlyMap<string, Model>;
  /** The driver adapter says which it is, once it has connected. */
  defaultSchema: string;
}

/** One model, as Prisma keeps it in its table. */
export class ModelMapping implements Mapping {
  readonly columns: readonly Column[];
  readonly key: readonly Column[];
  readonly hasGeneratedKey: boolean;
  readonly deleteDate: Column | undefined;
  private readonly model: Model;

  constructor(
    private readonly schema: Schema,
    readonly label: string,
    deleteDate?: string,
  ) {
    const model = schema.models.get(label);
    if (!model) {
      throw new TypeError(
        `The Prisma schema has no model "${label}". It has: ${[...schema.models.keys()].join(', ')}.`,
      );
    }
    this.model = model;
    this.columns = model.fields.filter(({ kind }) => kind !== 'object').map(columnOf);
    this.key = model.key.map((name) => this.column(name));
    this.hasGeneratedKey = model.fields.some(({ name, hasDefault }) => hasDefault && model.key.includes(name));
    this.deleteDate = deleteDate === undefined ? undefined : this.column(deleteDate);
    if (this.key.length === 0) throw new TypeError(`${label} has no @id or @unique to tell its rows by.`);
  }

  get table(): TableName {
    return { schema: this.model.schema ?? this.schema.defaultSchema, name: this.model.table };
  }

  toOne(property: string): Relation | undefined {
    const field = this.model.fields.find(({ name, fields }) => name === property && fields.length > 0);
    const target = field && new ModelMapping(this.schema, field.type);
    return target && { property, target, joins: this.joinsOf(field, target) };
  }

  toMany(property: string): Relation | undefined {
    const field = this.model.fields.find(({ name, kind, isList }) => name === property && kind === 'object' && isList);
    const target = field && new ModelMapping(this.schema, field.type);
    const inverse = target?.model.fields.find(
      ({ relationName, fields }) => relationName === field?.relationName && fields.length > 0,
    );
    if (!target || !inverse) return undefined;
    return { property, target, joins: target.joinsOf(inverse, this).map(([line, owner]) => [owner, line]) };
  }

  private joinsOf({ fields, references }: Field, target: ModelMapping): Relation['joins'] {
    return fields.map((name, index) => [this.column(name).name, target.column(references[index] ?? '').name]);
  }

  private column(property: string): Column {
    const column = this.columns.find((each) => each.property === property);
    if (!column) throw new TypeError(`${this.label} has no scalar field "${property}".`);
    return column;
  }
}

/** Numbers that JSON would round are read as text. Prisma's own decimal has 30 places, most of them zeros. */
const EXACT: Readonly<Record<string, (reference: string) => string>> = {
  BigInt: (reference) => `${reference}::text`,
  Decimal: (reference) => `trim_scale(${reference}::numeric)::text`,
};

/** Values are selected as JSON text, which every driver adapter passes on as it is. */
function columnOf({ name, dbName, type, isList, isUpdatedAt }: Field): Column {
  const exact = (reference: string): string =>
    isList ? `${reference}::text[]` : (EXACT[type]?.(reference) ?? reference);
  const valueOf = (json: unknown): unknown => {
    if (typeof json !== 'string') return json;
    if (type === 'Bytes') return Buffer.from(json.slice('\\x'.length), 'hex');
    // Prisma keeps UTC in columns that have no time zone.
    return type === 'DateTime' && /T[\d:.]+$/.test(json) ? `${json}Z` : json;
  };
  return {
    name: dbName ?? name,
    property: name,
    isHidden: false,
    isBigInteger: type === 'BigInt',
    isStamp: isUpdatedAt,
    select: (reference) => `to_json(${Object.hasOwn(EXACT, type) ? exact(reference) : reference})::text`,
    read(selected) {
      const json: unknown = typeof selected === 'string' ? JSON.parse(selected) : null;
      return isList && Array.isArray(json) ? json.map(valueOf) : valueOf(json);
    },
    assign: (object, value) => void Object.assign(object, { [name]: value }),
  };
}
