import { isJsonArray, isJsonObject, modelJsonSchema, ownValue, type Json, type JsonObject } from '#language';
import { valueAt } from '../json.js';

let format: Json | undefined;

/** A schema, and all that it may stand for: its branches, what it refers to, and the items of a list. */
function alternativesOf(schema: Json | undefined, seen = new Set<Json>()): JsonObject[] {
  if (isJsonArray(schema)) return schema.flatMap((one) => alternativesOf(one, seen));
  if (!isJsonObject(schema) || seen.has(schema)) return [];
  seen.add(schema);
  const target = typeof schema.$ref === 'string' ? valueAt(format, schema.$ref.split('/').slice(1)) : undefined;
  const inner = [target, schema.anyOf, schema.allOf, schema.then, schema.else, schema.items];
  return [schema, ...inner.flatMap((one) => alternativesOf(one, seen))];
}

const propertiesOf = ({ properties }: JsonObject): JsonObject => (isJsonObject(properties) ? properties : {});

/** `head` is the key that starts the document, such as `entity`. */
function schemasAt(head: string, path: readonly string[]): JsonObject[] {
  format ??= modelJsonSchema() as Json;
  const documents = alternativesOf(format).filter((one) => !('maxProperties' in one) && head in propertiesOf(one));
  return path.reduce(
    (schemas, key) =>
      schemas.flatMap((one) => alternativesOf(ownValue(propertiesOf(one), key) ?? one.additionalProperties)),
    documents,
  );
}

/** The keys that the model format has at a place, each with its description. */
export function keysAt(head: string, path: readonly string[]): { key: string; info?: string }[] {
  const members = new Map(schemasAt(head, path).flatMap((schema) => Object.entries(propertiesOf(schema))));
  return [...members].map(([key, schema]) => {
    const info = valueAt(schema, ['description']);
    return { key, info: typeof info === 'string' ? info : undefined };
  });
}

/** The fixed words that the format takes at a place, such as the outcomes. */
export function wordsAt(head: string, path: readonly string[]): string[] {
  const words = schemasAt(head, path).flatMap((schema) => (isJsonArray(schema.enum) ? schema.enum : []));
  return [...new Set(words.filter((word) => typeof word === 'string'))];
}
