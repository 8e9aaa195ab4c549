import { z } from 'zod';
import { canonicalJson } from '#language';
import { jsonSchema, type Schema } from './json-schema.js';

type Direction = 'input' | 'output';

/**
 * Gives each object and each enum of the API one name, so that a generated client has one class for it.
 * What is exported as `findingSchema` is `Finding`. Anything else is named after a place where it stands,
 * as `FindingOverride` is. Schemas of one shape share a name.
 */
export class NamedSchemas {
  private readonly preferredNames = new Map<string, string>();
  private readonly namesByShape = new Map<string, string>();
  private readonly definitions = new Map<string, Schema>();

  constructor(exports: Readonly<Record<string, unknown>>) {
    const exported = Object.entries(exports).flatMap(([key, schema]) => {
      if (!key.endsWith('Schema') || !(schema instanceof z.ZodType)) return [];
      const name = pascalCase(key.replace(/Schema$/, ''));
      return [jsonSchema(schema, 'output'), jsonSchema(schema, 'input')].map((json) => ({ json, name }));
    });
    for (const { json, name } of exported) this.prefer(json, name);
    const preferWithParts = (schema: Schema, place: string): Schema =>
      mapParts(schema, this.prefer(schema, place), preferWithParts);
    for (const { json, name } of exported) preferWithParts(json, name);
  }

  /** For `components.schemas`: all that has been referred to. */
  get all(): Record<string, Schema> {
    return Object.fromEntries([...this.definitions].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  /** `schema` with its objects and enums replaced by references. Without a name, it takes the first free `places`. */
  refer(schema: Schema, direction: Direction, ...places: [string, ...string[]]): Schema {
    const referTo = (part: Schema, place: string): Schema => this.refer(part, direction, place);
    if (!isNameable(schema)) return mapParts(schema, places[0], referTo);
    const { usage, definition } = split(schema);
    const shape = shapeOf(schema);
    let name = this.namesByShape.get(shape);
    if (name === undefined) {
      const wanted = this.preferredNames.get(shape) ?? places[0];
      name = this.firstUnused([wanted, ...(direction === 'input' ? [`${wanted}Input`] : []), ...places]);
      this.namesByShape.set(shape, name);
      // The name is taken before its parts choose theirs.
      this.definitions.set(name, definition);
      this.definitions.set(name, mapParts(definition, name, referTo));
    }
    const reference = { $ref: `#/components/schemas/${name}` };
    // OpenAPI 3.0 ignores whatever stands beside a reference.
    return Object.values(usage).some((value) => value !== undefined) ? { allOf: [reference], ...usage } : reference;
  }

  /** Answers the name that holds: the first one given to that shape. */
  private prefer(schema: Schema, name: string): string {
    if (!isNameable(schema)) return name;
    const shape = shapeOf(schema);
    const preferred = this.preferredNames.get(shape) ?? name;
    this.preferredNames.set(shape, preferred);
    return preferred;
  }

  private firstUnused(names: readonly [string, ...string[]]): string {
    let name = names.find((one) => !this.definitions.has(one)) ?? names[0];
    for (let number = 2; this.definitions.has(name); number++) name = `${names[0]}${number}`;
    return name;
  }
}

function isNameable(schema: Schema): boolean {
  return schema.type === 'object' || (schema.enum?.length ?? 0) > 1;
}

/** Replaces each schema that stands directly in this one. `replace` is told a name for the place. */
function mapParts(schema: Schema, name: string, replace: (part: Schema, place: string) => Schema): Schema {
  const part = <Part>(given: Part, suffix: string): Part | Schema =>
    isSchema(given) ? replace(given, name + pascalCase(suffix)) : given;
  const variants = (all: Schema[]): Schema[] => all.map((variant) => part(variant, distinctionOf(variant, all)));
  const { properties, items, additionalProperties, anyOf, oneOf, allOf } = schema;
  return {
    ...schema,
    properties:
      properties && Object.fromEntries(Object.entries(properties).map(([key, value]) => [key, part(value, key)])),
    items: part(items, 'item'),
    additionalProperties: part(additionalProperties, 'value'),
    anyOf: anyOf && variants(anyOf),
    oneOf: oneOf && variants(oneOf),
    allOf: allOf && variants(allOf),
  };
}

export function pascalCase(words: string): string {
  return words.replace(/(?:^|[^a-z\d]+)([a-z\d]?)/gi, (_, first: string) => first.toUpperCase());
}

/** Parts what one use of a schema says from what holds wherever it is used. */
function split({ description, nullable, default: fallback, ...definition }: Schema): {
  usage: Schema;
  definition: Schema;
} {
  // Generators cannot make a default of an object, and its members state their own.
  return { usage: { description, nullable, default: isSchema(fallback) ? undefined : fallback }, definition };
}

function shapeOf(schema: Schema): string {
  return canonicalJson(split(schema).definition);
}

/** What tells a variant of a union from the others: its tag, or else the last member that only it requires. */
function distinctionOf(variant: Schema, all: readonly Schema[]): string {
  const isOwn = (key: string): boolean => all.every((other) => other === variant || !other.required?.includes(key));
  const [tag] = Object.values(variant.properties ?? {}).flatMap((one) =>
    isSchema(one) && one.enum?.length === 1 ? one.enum : [],
  );
  return typeof tag === 'string' ? tag : (variant.required?.findLast(isOwn) ?? '');
}

function isSchema(value: unknown): value is Schema {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
