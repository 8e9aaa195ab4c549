import { isJsonObject, ownValue } from '#language/constants';
import type { Json, JsonObject } from '#language';

export function valueAt(root: Json | undefined, path: readonly string[]): Json | undefined {
  return path.reduce((value, name) => (isJsonObject(value) ? ownValue(value, name) : undefined), root);
}

/** A copy with another value at a path. `undefined` removes it, and any object that is left empty by that. */
export function withValue(root: Json | undefined, [name = '', ...rest]: readonly string[], value?: Json): JsonObject {
  const object = isJsonObject(root) ? root : {};
  const inner = rest.length > 0 ? withValue(ownValue(object, name), rest, value) : undefined;
  const member = inner && Object.keys(inner).length > 0 ? inner : value;
  const others = Object.entries(object).filter(([key]) => key !== name);
  return Object.fromEntries(member === undefined ? others : [...others, [name, member]]);
}
