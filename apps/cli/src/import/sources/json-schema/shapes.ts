import { isExactNumber, isJsonArray, isJsonObject, type Json, type JsonObject } from '#language';
import { ANYTHING, LOWER_BOUNDS, narrowed, UPPER_BOUNDS, type Limits } from '../../schema.js';
import type { Placed, SchemaDocuments } from './documents.js';

/** One level of a schema, with its `$ref`, `allOf`, `anyOf` and `oneOf` worked in. It admits all that the schema does. */
export interface Shape {
  /** Without `null`. Undefined admits every type. */
  readonly types?: readonly string[];
  /** Undefined where the schema does not say. */
  readonly nullable?: boolean;
  readonly options?: readonly Json[];
  readonly limits: Limits;
  readonly format?: string;
  readonly description?: string;
  readonly readOnly?: boolean;
  readonly writeOnly?: boolean;
  readonly required: readonly string[];
  /** Not yet read, since a schema may hold itself. */
  readonly properties: ReadonlyMap<string, Deferred>;
  readonly items?: Deferred;
  /** The schemas with properties that it was made from. */
  readonly origins: readonly JsonObject[];
}

export type Deferred = () => Shape;

const OPEN: Shape = { limits: {}, required: [], properties: new Map(), origins: [] };

export class Shapes {
  readonly #known = new Map<JsonObject, Shape>();

  constructor(private readonly documents: SchemaDocuments) {}

  of({ schema, file }: Placed): Shape {
    const known = this.#known.get(schema);
    if (known) return known;
    // A schema that is part of itself adds nothing the second time.
    this.#known.set(schema, OPEN);
    const { $ref, allOf, anyOf, oneOf, nullable } = schema;
    const target = typeof $ref === 'string' ? this.documents.follow($ref, file) : undefined;
    const listed = (schemas: Json | undefined): Shape[] =>
      isJsonArray(schemas) ? schemas.map((one) => this.defer(one, file)()) : [];
    const choices = [listed(anyOf), listed(oneOf)].filter((some) => some.length > 0).map((some) => some.reduce(either));
    const whole = [...(target ? [this.of(target)] : []), ...listed(allOf), ...choices].reduce(
      both,
      this.own(schema, file),
    );
    // OpenAPI 3.0 and 2 say it beside a reference, whose target does not admit null.
    const shape = nullable === true || schema['x-nullable'] === true ? { ...whole, nullable: true } : whole;
    this.#known.set(schema, shape);
    return shape;
  }

  private defer(schema: Json | undefined, file: string): Deferred {
    return () => (isJsonObject(schema) ? this.of({ schema, file }) : OPEN);
  }

  private own(schema: JsonObject, file: string): Shape {
    const { type, properties, items, prefixItems, required, format, description, readOnly, writeOnly } = schema;
    const types = type === undefined ? undefined : [type].flat().map((one) => (typeof one === 'string' ? one : 'null'));
    const options = isJsonArray(schema.enum) ? schema.enum : schema.const === undefined ? undefined : [schema.const];
    const admitsNull = [types?.includes('null'), options?.includes(null)].filter((said) => said !== undefined);
    const members = isJsonObject(properties) ? Object.entries(properties) : [];
    return {
      types: types?.filter((one) => one !== 'null') ?? options?.flatMap(typeOf),
      nullable: admitsNull.length > 0 ? admitsNull.includes(true) : undefined,
      options: options?.filter((option) => option !== null),
      limits: limitsOf(schema),
      format: typeof format === 'string' ? format : undefined,
      description: typeof description === 'string' ? description : undefined,
      readOnly: readOnly === true,
      writeOnly: writeOnly === true,
      required: isJsonArray(required) ? required.filter((name) => typeof name === 'string') : [],
      properties: new Map(members.map(([name, member]) => [name, this.defer(member, file)])),
      items: isJsonObject(items) && prefixItems === undefined ? this.defer(items, file) : undefined,
      origins: members.length > 0 ? [schema] : [],
    };
  }
}

function typeOf(value: Json): string[] {
  return value === null ? [] : [isJsonArray(value) ? 'array' : typeof value];
}

function limitsOf(schema: JsonObject): Limits {
  // A bound such as that of int64 has been rounded by now, and may have become too tight.
  const exact = (value: Json | undefined): number | undefined => {
    const number = typeof value === 'string' && isExactNumber(value) ? Number(value) : value;
    return typeof number === 'number' && Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : undefined;
  };
  const { minimum, maximum, exclusiveMinimum: above, exclusiveMaximum: below, pattern } = schema;
  const limits = {
    // Before draft 6, `exclusiveMinimum` is a flag on `minimum`.
    ...(above === true ? { exclusive_min: exact(minimum) } : { min: exact(minimum), exclusive_min: exact(above) }),
    ...(below === true ? { exclusive_max: exact(maximum) } : { max: exact(maximum), exclusive_max: exact(below) }),
    min_length: exact(schema.minLength) || undefined,
    max_length: exact(schema.maxLength),
    min_items: exact(schema.minItems) || undefined,
    max_items: exact(schema.maxItems),
    pattern: typeof pattern === 'string' ? pattern : undefined,
  };
  return Object.fromEntries(Object.entries(limits).filter(([, limit]) => limit !== undefined));
}

const combined =
  (join: (one: Shape, other: Shape) => Shape, one: Deferred, other: Deferred): Deferred =>
  () =>
    join(one(), other());

/** `allOf`. */
function both(one: Shape, other: Shape): Shape {
  const properties = new Map([...other.properties, ...one.properties]);
  for (const [name, second] of other.properties) {
    const first = one.properties.get(name);
    if (first) properties.set(name, combined(both, first, second));
  }
  const admits = ({ types }: Shape, type: string): boolean =>
    !types || types.includes(type) || (type === 'integer' && types.includes('number'));
  const types = [...(one.types ?? []), ...(other.types ?? [])].filter(
    (type) => admits(one, type) && admits(other, type),
  );
  return {
    types: (one.types ?? other.types) && types,
    // Authors write `allOf: [{$ref}, {nullable: true}]` and mean it, whatever validators make of that.
    nullable: one.nullable === true || (other.nullable ?? one.nullable),
    options: one.options?.filter((option) => other.options?.includes(option) ?? true) ?? other.options,
    limits: narrowed({ ...ANYTHING, limits: one.limits }, { limits: other.limits }).limits,
    format: one.format ?? other.format,
    description: one.description ?? other.description,
    readOnly: one.readOnly === true || other.readOnly,
    writeOnly: one.writeOnly === true || other.writeOnly,
    required: [...one.required, ...other.required],
    properties,
    items: one.items && other.items ? combined(both, one.items, other.items) : (one.items ?? other.items),
    origins: [...one.origins, ...other.origins],
  };
}

/** `anyOf` and `oneOf`: only what every branch demands. */
function either(one: Shape, other: Shape): Shape {
  if (one.types?.length === 0) return { ...other, nullable: true };
  if (other.types?.length === 0) return { ...one, nullable: true };
  const names = new Set([...one.properties.keys(), ...other.properties.keys()]);
  const propertyOf = ({ properties }: Shape, name: string): Deferred => properties.get(name) ?? (() => OPEN);
  const loosest = (bounds: readonly (keyof Limits)[], pick: (a: number, b: number) => number): [string, number][] =>
    bounds.flatMap((bound) => {
      const [a, b] = [one.limits[bound], other.limits[bound]];
      return typeof a === 'number' && typeof b === 'number' ? [[bound, pick(a, b)]] : [];
    });
  return {
    types: one.types && other.types && [...one.types, ...other.types],
    nullable:
      one.nullable === false && other.nullable === false
        ? false
        : one.nullable === true || other.nullable === true || undefined,
    options: one.options && other.options && [...one.options, ...other.options],
    limits: Object.fromEntries([...loosest(LOWER_BOUNDS, Math.min), ...loosest(UPPER_BOUNDS, Math.max)]),
    format: one.format === other.format ? one.format : undefined,
    readOnly: one.readOnly === true || other.readOnly,
    writeOnly: one.writeOnly === true || other.writeOnly,
    required: one.required.filter((name) => other.required.includes(name)),
    properties: new Map(
      [...names].map((name) => [name, combined(either, propertyOf(one, name), propertyOf(other, name))]),
    ),
    items: one.items && other.items && combined(either, one.items, other.items),
    origins: [...one.origins, ...other.origins],
  };
}
