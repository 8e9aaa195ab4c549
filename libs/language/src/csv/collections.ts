import type { Json } from '../json.js';
import { exactly } from './numbers.js';

const LONG_NUMBER = /\d(?:[\d.]{15}|[eE][+-]?\d+\s*(?:[,}\]]|$))/;
const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g;
const ARRAY_TOKEN = /\s*(?:([{},])|"((?:[^"\\]|\\.)*)"|([^{},"]+))/gsy;

/** Undefined for what is not JSON. A number that a double would round becomes a decimal string. */
export function parseJson(text: string): Json | undefined {
  try {
    const value = JSON.parse(text) as Json;
    if (!LONG_NUMBER.test(text)) return value;
    const exact = text.replace(STRING_OR_NUMBER, (token) =>
      token[0] === '"' ? token : JSON.stringify(exactly(token)),
    );
    return JSON.parse(exact) as Json;
  } catch {
    return undefined;
  }
}

export type TextArray = readonly (string | null | TextArray)[];

/** An array as PostgreSQL writes it: `{a,"b c",NULL}`. Undefined for anything else. */
export function parsePostgresArray(text: string): TextArray | undefined {
  const literal = text.replace(/^(?:\[-?\d+:-?\d+\])+=/, '');
  if (!literal.startsWith('{')) return undefined;
  let length = 0;
  const json = literal.replace(ARRAY_TOKEN, (token, mark?: string, quoted?: string, bare?: string) => {
    length += token.length;
    if (mark) return mark.replace('{', '[').replace('}', ']');
    return JSON.stringify(quoted?.replace(/\\(.)/gs, '$1') ?? (bare === 'NULL' ? null : bare?.trim()));
  });
  return length === literal.length ? (parseJson(json) as TextArray | undefined) : undefined;
}
