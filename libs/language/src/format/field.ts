import { z } from 'zod';
import { isJsonObject, type JsonObject } from '../json.js';
import type { Default, FieldType } from '../program/program.js';
import { type Constraints, constraints } from './constraints.js';
import { duration, either, expression, keyword, name, named, names, normalKey, section, unless } from './vocabulary.js';

// prettier-ignore
const FIELD_TYPES: readonly FieldType[] = [
  'text', 'integer', 'decimal', 'boolean', 'date', 'datetime', 'select', 'fk', 'file', 'json', 'list', 'workflow_state',
];

const TYPE_SYNONYMS: Readonly<Record<string, FieldType>> = {
  string: 'text',
  str: 'text',
  uuid: 'text',
  int: 'integer',
  number: 'decimal',
  numeric: 'decimal',
  float: 'decimal',
  double: 'decimal',
  bool: 'boolean',
  timestamp: 'datetime',
  enum: 'select',
  ref: 'fk',
  reference: 'fk',
  object: 'json',
  array: 'list',
};

/** The type of a list's items, of a JSON key or of a fact. */
export interface ValueDefinition {
  readonly type: FieldType;
  readonly description?: string;
  readonly required?: boolean;
  readonly options?: readonly (string | number)[];
  readonly constraints?: Constraints;
  readonly of?: ValueDefinition | Members;
  readonly fields?: Members;
  readonly default?: Default;
  readonly allow_blank?: boolean;
}

export type Members = Readonly<Record<string, ValueDefinition>>;

const fieldType = keyword(FIELD_TYPES, TYPE_SYNONYMS).describe('What the value is.');
const typeAlone = fieldType.transform((type) => ({ type }));

function typeKeyOf(value: unknown): unknown {
  return isJsonObject(value) ? Object.entries(value).find(([key]) => normalKey(key) === 'type')?.[1] : undefined;
}

export function looksLikeField(value: unknown): boolean {
  return typeof typeKeyOf(value) === 'string' || (typeof value === 'string' && fieldType.safeParse(value).success);
}

/** `{type: object, fields: {type: text}}` is left to be two members, called type and fields. */
function hasFields({ fields, ...others }: JsonObject): boolean {
  if (!isJsonObject(fields) || fieldType.safeParse(typeKeyOf(others)).data !== 'json') return false;
  return Object.keys(fields).some((key) => !Object.hasOwn(valueShape, normalKey(key)));
}

/** Tells `of: {type: select, options: [..]}` from `of: {type: text, price: decimal}`, which has a member called type. */
function isOneValue(value: unknown): boolean {
  if (!isJsonObject(value)) return true;
  if (hasFields(value)) return true;
  const others = Object.entries(value).filter(([key]) => !['type', 'of'].includes(normalKey(key)));
  return typeof typeKeyOf(value) === 'string' && !others.some(([, other]) => looksLikeField(other));
}

/** For the normal form, in which every member is a map. */
export function isValueDefinition(of: ValueDefinition | Members): of is ValueDefinition {
  return typeof of.type === 'string';
}

const scalar = z.union([z.string(), z.number(), z.boolean()], 'text, a number, true or false');

const valueShape = {
  type: fieldType,
  description: z.string().optional().describe('What the value means, for people.'),
  required: unless(false, z.boolean()).describe('The value may not be null or blank.'),
  allow_blank: unless(false, z.boolean()).describe('With required: only null is refused, as in a NOT NULL column.'),
  default: either(Array.isArray, z.array(scalar), scalar)
    .optional()
    .describe('The value where a record or an instance leaves it out.'),
  options: z
    .array(z.union([z.string(), z.number()], 'text or a number'))
    .min(1, 'a list of at least one option')
    .optional()
    .describe('The only values allowed.'),
  constraints: constraints
    .optional()
    .describe('Bounds on the value, its unit, and the Pattern or Enum that it follows.'),
  of: z
    .lazy((): z.ZodType<ValueDefinition | Members> => items)
    .optional()
    .describe("The type of a list's items, or a map of their members."),
  fields: z
    .lazy((): z.ZodType<Members> => members)
    .optional()
    .describe('The members of an object. It may hold others too.'),
  unique_by: names.optional().describe('Short for constraints: {unique_by}.'),
};

function withUniqueBy<Value extends { constraints?: Constraints; unique_by?: string[] }>({
  unique_by,
  ...value
}: Value): Omit<Value, 'unique_by'> {
  return unique_by ? { ...value, constraints: { ...value.constraints, unique_by } } : value;
}

const value: z.ZodType<ValueDefinition> = either(isJsonObject, section(valueShape).transform(withUniqueBy), typeAlone);
export const members: z.ZodType<Members> = named(value);
const items = either(isOneValue, value, members);

/** A fact is a value, or a map of members such as `customer: {name: text}`. */
export const facts = named(items);

export const classification = name.transform((word) => word.toLowerCase());

export const log = unless('always', keyword(['always', 'never'])).describe(
  'With never, the log records only that the value changed.',
);

const denormalised = section({
  source: expression.describe('Where the value comes from, such as customer.name.'),
  refresh_on: names.optional().describe('The actions after which it is refreshed. By default create and update.'),
  editable: unless(true, z.boolean()).describe("When false, it may be changed only to the source's value."),
  overrideable: unless(true, z.boolean()).describe('Whether a refused manual change can be overridden.'),
  stale_tolerance: duration.optional().describe('How long it may differ from its source.'),
  reconciliation: unless('refresh', keyword(['refresh', 'flag'])).describe('What is done about drift.'),
});

const fieldInFull = section({
  ...valueShape,
  classification: classification.optional().describe('How sensitive it is, such as public, internal or confidential.'),
  key: unless(false, z.boolean()).describe('Says that this field identifies a record.'),
  log,
  to: name.optional().describe('The entity that an fk points to.'),
  as: name.optional().describe("The name of an fk's row in the context. By default the field's name without _id."),
  unconstrained: unless(false, z.boolean()).describe('Says that a json field is free of constraints on purpose.'),
  maintained: keyword(['manual']).optional().describe('Says that a copied value is kept up to date by hand.'),
  denormalised: denormalised.optional().describe('Makes the field a copy of a value that lives elsewhere.'),
}).transform(withUniqueBy);

export type FieldDefinition = z.output<typeof fieldInFull>;
export const field: z.ZodType<FieldDefinition> = either(isJsonObject, fieldInFull, typeAlone);
