import { isJsonArray, isJsonObject, type Json } from '../../json.js';

/** What a form sends, once it has turned an empty upload into text. */
const NOTHING_AS_TEXT = new Set(['', 'null', 'undefined', '[]', '{}']);

/** Null, white space, or a list with nothing else in it. */
export function isBlankValue(value: Json | undefined): boolean {
  if (typeof value === 'string') return value.trim() === '';
  return isJsonArray(value) ? value.every(isBlankValue) : value === null || value === undefined;
}

/** Upload widgets have many ways to say that nothing was chosen, such as `false` and `{name: "", size: 0}`. */
export function isEmptyUpload(value: Json | undefined): boolean {
  if (typeof value === 'string') return NOTHING_AS_TEXT.has(value.trim());
  return isJsonArray(value) || isJsonObject(value) ? Object.values(value).every(isEmptyUpload) : !value;
}
