import { basename } from 'node:path';
import { isJsonArray, isJsonObject, type Json, type JsonObject } from '#language';

type Named = readonly [name: string, schema: JsonObject];

/** The root, `$defs`, `definitions`, OpenAPI's components, and the request bodies that are written in place. */
export function namedSchemas(root: JsonObject, file: string): Named[] {
  const { title, components, definitions, $defs, $ref, items } = root;
  const defined = [isJsonObject(components) ? components.schemas : undefined, definitions, $defs].flatMap(objectsIn);
  const name = typeof title === 'string' && title.trim() ? title : basename(file).replace(/(\.schema)?\.\w+$/i, '');
  // A root that only points at a definition is that definition.
  const isAlias = typeof $ref === 'string' && $ref.startsWith('#') && root.properties === undefined;
  const own: Named[] = isAlias ? [] : [[name, isJsonObject(items) && !items.$ref ? items : root]];
  const all = [...own, ...defined, ...requestBodies(root)];
  return all.map(([one, schema], index) => [
    all.findIndex(([other]) => other === one) < index ? `${one}_${index}` : one,
    schema,
  ]);
}

/** Descriptions that are generated from routes often have no components at all. */
function requestBodies({ paths }: JsonObject): Named[] {
  return objectsIn(paths).flatMap(([path, operations]) =>
    objectsIn(operations).flatMap(([method, { operationId, requestBody, parameters }]): Named[] => {
      const media = objectsIn(isJsonObject(requestBody) ? requestBody.content : undefined);
      // In OpenAPI 2 the body is a parameter.
      const parameter = isJsonArray(parameters)
        ? parameters.filter(isJsonObject).find((one) => one.in === 'body')
        : undefined;
      const schema = (media.find(([type]) => type.includes('json'))?.[1] ?? parameter)?.schema;
      if (!isJsonObject(schema) || schema.$ref !== undefined) return [];
      return [[[schema.title, operationId].find((name) => typeof name === 'string') ?? `${method} ${path}`, schema]];
    }),
  );
}

function objectsIn(map: Json | undefined): Named[] {
  return Object.entries(isJsonObject(map) ? map : {}).flatMap(([name, value]): Named[] =>
    isJsonObject(value) ? [[name, value]] : [],
  );
}
