import { compileSources, isError, RESERVED_NAMES, type Json, type JsonObject } from '#language';
import type { Storage } from '../shared/storage.js';
import { definitionOf } from './definitions.js';
import { Names } from './names.js';
import { printDocuments } from './print.js';
import type { SchemaEntity, SchemaField, SchemaValue } from './schema.js';
import { looksSecret } from './secrets.js';
import type { ImportedDocument } from './source.js';

/** A schema as a model that publishes, and that blocks no record which the schema allows. */
export function starterModel(schema: readonly SchemaEntity[]): ImportedDocument[] {
  const starter = new Starter(schema);
  return schema.flatMap((entity) => starter.documentsOf(starter.publishable(entity)));
}

class Starter {
  readonly #concepts = new Names();
  readonly #entities: ReadonlyMap<string, { readonly entity: SchemaEntity; readonly name: string }>;
  readonly #patterns = new Map<string, string>();

  constructor(schema: readonly SchemaEntity[]) {
    this.#entities = new Map(
      schema.map((entity) => [entity.name, { entity, name: this.#concepts.claim(entity.name) }]),
    );
  }

  /** The checker is the judge of what a model can say. A field that it refuses is loosened until it is accepted. */
  publishable(entity: SchemaEntity): SchemaEntity {
    if (this.faultIn(entity) === undefined) return entity;
    const notes = [...entity.notes];
    const fields = entity.fields.map((field) => {
      const faultWith = (one: SchemaField): string | undefined => this.faultIn({ ...entity, fields: [one] });
      const fault = faultWith(field);
      if (fault === undefined) return field;
      notes.push(`Not all of ${field.name} was imported: ${fault}`);
      const { name, column, required } = field;
      const bare = { name, column, required, type: field.type, isSecret: looksSecret(field) };
      const looser = withoutPatterns(field);
      return faultWith(looser) === undefined ? looser : bare;
    });
    return { ...entity, fields, notes };
  }

  /** The entity, then the Patterns that it uses. */
  documentsOf(entity: SchemaEntity): ImportedDocument[] {
    const name = this.nameOf(entity.name);
    const patterns = new Map<string, string>();
    const namePattern = (matches: string, path: string): string => {
      const pattern = this.#patterns.get(path) ?? this.#concepts.claim(path);
      this.#patterns.set(path, pattern);
      patterns.set(pattern, matches);
      return pattern;
    };
    const names = new Names(RESERVED_NAMES);
    const named = entity.fields.map((field) => [names.claim(field.name), field] as const);
    const fieldNames = named.map(([own]) => own);
    const fields = named.map(([own, field]) => {
      const to = this.targetOf(field);
      const definition =
        to === undefined
          ? definitionOf(field, `${name}.${own}`, namePattern)
          : { type: 'fk', required: field.required ? true : undefined, to, as: rowNameOf(own, fieldNames, names) };
      const isFree = definition.type === 'json' ? true : undefined;
      const key = isDeclaredKey(entity, field) ? true : undefined;
      return [
        own,
        shortened({ ...definition, key, unconstrained: isFree, description: proseOf(field.description) }),
      ] as const;
    });
    const secrets = named.filter(([, field]) => looksSecret(field)).map(([own]) => [own, { log: 'never' }] as const);
    const body = {
      entity: name,
      description: proseOf(entity.description),
      fields: Object.fromEntries(fields),
      governance: secrets.length > 0 ? { fields: Object.fromEntries(secrets) } : undefined,
      annotations: { storage: storageOf(entity, named) },
    };
    const declared = [...patterns].map(([pattern, matches]) => ({ body: { pattern, matches }, notes: [] }));
    return [{ body, notes: entity.notes }, ...declared];
  }

  private nameOf(entity: string): string {
    return this.#entities.get(entity)?.name ?? entity;
  }

  /** An `fk` holds its target's key, or else its `id`. A reference to any other column stays a plain value. */
  private targetOf({ references }: SchemaField): string | undefined {
    const target = references && this.#entities.get(references.entity);
    if (!references || !target) return undefined;
    const { fields, key } = target.entity;
    const identity =
      fields.find((field) => isDeclaredKey(target.entity, field)) ?? fields.find(({ name }) => name === 'id');
    return references.field === (identity?.name ?? key) ? target.name : undefined;
  }

  private faultIn(entity: SchemaEntity): string | undefined {
    const targets = new Set(entity.fields.flatMap((field) => this.targetOf(field) ?? []));
    targets.delete(this.nameOf(entity.name));
    const stubs = [...targets].map((name) => ({ body: { entity: name }, notes: [] }));
    const content = printDocuments([...this.documentsOf(entity), ...stubs]);
    return compileSources([{ path: 'model.yaml', content }]).diagnostics.find(isError)?.message;
  }
}

/** `id` is the key without saying so, and one that the database fills cannot be required, as a key must. */
function isDeclaredKey({ key }: SchemaEntity, { name, required }: SchemaField): boolean {
  return name === key && name !== 'id' && required === true;
}

/** Only where the usual name of the row is taken, as by `user_id` beside `userId`. */
function rowNameOf(field: string, fields: readonly string[], names: Names): string | undefined {
  const stem = field.replace(/(?<=.)(?:_id|_ID|Id)$/, '');
  const usual = fields.includes(stem) || RESERVED_NAMES.includes(stem) ? `${stem}_row` : stem;
  const name = names.claim(usual);
  return name === usual ? undefined : name;
}

function withoutPatterns<Value extends SchemaValue>(value: Value): Value {
  const { limits, of, members } = value;
  return {
    ...value,
    limits: { ...limits, pattern: undefined },
    of: of && withoutPatterns(of),
    members: members?.map(withoutPatterns),
  };
}

function storageOf({ table }: SchemaEntity, named: readonly (readonly [string, SchemaField])[]): JsonObject {
  const columns = named.flatMap(([own, { name, column = name }]) => (column === own ? [] : [[own, column] as const]));
  const values = named.flatMap(([own, { storedValues }]) => (storedValues ? [[own, storedValues] as const] : []));
  return {
    table,
    columns: columns.length > 0 ? Object.fromEntries(columns) : undefined,
    values: values.length > 0 ? Object.fromEntries(values) : undefined,
    required: named.flatMap(([own, { required }]) => (required ? [own] : [])),
  } satisfies Storage;
}

function proseOf(text: string | undefined): string | undefined {
  return (
    text
      ?.toWellFormed()
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim() || undefined
  );
}

/** `name: text` for `name: {type: text}`. */
function shortened(definition: JsonObject): Json {
  const [type, ...others] = Object.values(definition).filter((value) => value !== undefined);
  return others.length === 0 && type ? type : definition;
}
