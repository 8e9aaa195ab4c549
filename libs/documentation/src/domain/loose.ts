import { isJsonArray, isJsonObject, ownValue, type Json, type JsonObject } from '#language';

/** Reads data whose shape nobody has checked. What is absent, or of another type, reads as empty. */

export function at(value: unknown, ...path: readonly string[]): unknown {
  return path.reduce((inner, key) => (isJsonObject(inner) ? ownValue(inner, key) : undefined), value);
}

export function textAt(value: unknown, ...path: readonly string[]): string {
  const found = at(value, ...path);
  return typeof found === 'string' || typeof found === 'number' || typeof found === 'boolean' ? String(found) : '';
}

export function listAt(value: unknown, ...path: readonly string[]): readonly Json[] {
  const found = at(value, ...path);
  return isJsonArray(found) ? found : [];
}

/** One text stands for the list of it. */
export function textsAt(value: unknown, ...path: readonly string[]): string[] {
  const found = at(value, ...path);
  return (isJsonArray(found) ? found : [found]).map((item) => textAt(item)).filter(Boolean);
}

export function entriesAt(value: unknown, ...path: readonly string[]): [string, JsonObject[string]][] {
  const found = at(value, ...path);
  return isJsonObject(found) ? Object.entries(found) : [];
}

export const keysAt = (value: unknown, ...path: readonly string[]): string[] =>
  entriesAt(value, ...path).map(([key]) => key);
