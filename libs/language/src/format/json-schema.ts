import { z } from 'zod';
import { CONCEPT_TYPES } from '../model/concept.js';
import { HEADS } from '../reading/document.js';
import { BODIES } from './documents.js';
import { governance, GOVERNANCE_KEYS } from './governance.js';
import { name, normalKey, KEY_SYNONYMS } from './vocabulary.js';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** What a schema takes as input, in the draft that editors know best. */
export function jsonSchemaOf(schema: z.ZodType, title: string): JsonSchema {
  const generated = z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    unrepresentable: 'any',
    override: ({ zodSchema, jsonSchema }) => {
      if (zodSchema instanceof z.ZodObject) jsonSchema.required = requiredKeysOf(zodSchema);
      addOtherSpellings(jsonSchema);
    },
  });
  return { title, ...generated };
}

/** The model format, for editors. What only the checker can tell, such as names and types in rules, is not in it. */
export function modelJsonSchema(): JsonSchema {
  const {
    $schema,
    title,
    definitions,
    properties = {},
  } = jsonSchemaOf(z.object({ ...BODIES, governance, name }), 'Bylaw model');
  const part = (key: string): JsonSchema => (typeof properties[key] === 'object' ? properties[key] : {});
  const heads = Object.fromEntries(
    [...HEADS].map(([head, type]) => [head, { ...part('name'), description: `Starts a document: ${type}.` }]),
  );
  const wireForm: JsonSchema = {
    required: ['name', 'type'],
    properties: { name: part('name'), type: { enum: [...CONCEPT_TYPES] }, attributes: { type: 'object' } },
    additionalProperties: false,
  };
  const headed = (head: string, body: JsonSchema): JsonSchema => ({
    ...body,
    properties: { [head]: heads[head] ?? {}, ...body.properties },
  });
  const governs: JsonSchema = {
    if: { anyOf: GOVERNANCE_KEYS.map((key) => ({ required: [key] })) },
    then: headed('governs', part('governance')),
    else: headed('governs', part('Governance')),
  };
  // A chain of `if`, so that an editor shows the faults of the kind of document that was meant, and of no other.
  const document = [...HEADS].reduceRight<JsonSchema>(
    (otherwise, [head, type]) => ({
      if: { required: [head] },
      then: type === 'Governance' ? governs : headed(head, part(type)),
      else: otherwise,
    }),
    { anyOf: [{ properties: heads, maxProperties: 0 }, wireForm] },
  );
  const reference = { $ref: '#/definitions/document' };
  return {
    $schema,
    title,
    if: { type: 'array' },
    then: { type: 'array', items: reference },
    else: reference,
    definitions: { document: { type: 'object', minProperties: 1, ...document }, ...(definitions ?? {}) },
  };
}

/** By trial, since zod takes whatever is preprocessed to be optional. */
function requiredKeysOf({ shape }: z.ZodObject<z.ZodRawShape>): string[] {
  return Object.entries(shape).flatMap(([key, member]) => (z.safeParse(member, undefined).success ? [] : [key]));
}

function addOtherSpellings({ properties }: JsonSchema): void {
  for (const [key, schema] of Object.entries(properties ?? {})) {
    const spellings = [...KEY_SYNONYMS].flatMap((pair) => (pair[1] === normalKey(key) ? pair : []));
    for (const spelling of spellings) if (properties) properties[spelling] ??= schema;
  }
}
