import { isBlankValue, isJsonArray, isJsonObject, ownValue, type Json, type JsonObject, type Shape } from '#language';

/**
 * Where some objects may hold the field or member at `segments`: there, and under mistyped keys. Where a value on the
 * way has another shape than the model says, as a list that was sent as JSON text has, it may be anywhere in that value.
 */
export function sentPathsOf(
  [name, ...rest]: readonly string[],
  shape: Shape,
  objects: readonly JsonObject[],
): string[][] {
  if (name === undefined) return [[]];
  const member = shape.members.get(name);
  if (!member) return [[name, ...rest]];
  const keys = [name, ...misspellingsOf(name, shape, objects)];
  if (rest.length === 0) return keys.map((key) => [key]);
  return keys.flatMap((key) => {
    const values = objects.flatMap((object) =>
      Object.keys(object).flatMap((sent) => (sent === key || shape.memberSpeltBy(sent) === key ? [object[sent]] : [])),
    );
    const inner = objectsIn(values, member);
    return inner ? sentPathsOf(rest, inner.shape, inner.objects).map((path) => [key, ...path]) : [[key]];
  });
}

function misspellingsOf(name: string, shape: Shape, objects: readonly JsonObject[]): string[] {
  const lacking = objects.filter((object) => isBlankValue(ownValue(object, name)));
  if (lacking.length === 0) return [];
  return [...new Set(lacking.flatMap((object) => Object.keys(object)))].filter(
    (key) =>
      !shape.members.has(key) &&
      !shape.readByRules.has(key) &&
      !shape.memberSpeltBy(key) &&
      shape.membersNear(key).includes(name),
  );
}

/** Nothing, if one of the values is not of the shape. */
function objectsIn(
  values: readonly (Json | undefined)[],
  shape: Shape,
): { objects: JsonObject[]; shape: Shape } | undefined {
  const present = values.filter((value) => !isBlankValue(value));
  if (shape.item) return present.every(isJsonArray) ? objectsIn(present.flat(), shape.item) : undefined;
  return present.every(isJsonObject) ? { objects: present, shape } : undefined;
}
