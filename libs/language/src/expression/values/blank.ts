import { isJsonArray, isJsonObject, type Json } from '../../json.js';

/** What a form sends, once it has turned an empty upload into text. */
const NOTHING_AS_TEXT = new Set(['', 'null', 'undefined', '[]', '{}']);
const TYPES_OF_NOTHING = new Set<Json | undefined>(['Buffer', 'application/octet-stream']);

export function startsWithLetter(text: string): boolean {
  const lower = text.charCodeAt(0) | 0x20;
  return lower >= 0x61 && lower <= 0x7a;
}

/** Null, white space, or a list with nothing else in it. */
export function isBlankValue(value: Json | undefined): boolean {
  if (typeof value === 'string') return !startsWithLetter(value) && value.trim() === '';
  return isJsonArray(value) ? value.every(isBlankValue) : value === null || value === undefined;
}

/** Upload widgets have many ways to say that nothing was chosen, such as `false` and `{name: "", size: 0}`. */
export function isEmptyUpload(value: Json | undefined): boolean {
  if (typeof value === 'string') return NOTHING_AS_TEXT.has(value.trim());
  if (!isJsonObject(value)) return isJsonArray(value) ? value.every(isEmptyUpload) : !value;
  // Node's JSON for no bytes, and a browser's for no choice, still say of what type they are.
  const contents = Object.entries(value).filter(([key, member]) => !(key === 'type' && TYPES_OF_NOTHING.has(member)));
  return contents.every(([, member]) => isEmptyUpload(member));
}
