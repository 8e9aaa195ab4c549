/** How names and texts are written. Reading and writing stand together so that they stay inverse. */

import { unicodeEscape } from '../../unicode-escape.js';

export const WORD = /[\p{ID_Start}_][\p{ID_Continue}]*/uy;

/** The other keywords are also ordinary names: a field may be called `count` or `before`. */
export const RESERVED_WORDS: ReadonlySet<string> = new Set(['and', 'or', 'not', 'in', 'is', 'null', 'true', 'false']);

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t' };

/** A backslash that starts no known escape stays, so a pattern can be written `'\d+'`. */
export function unquote(quoted: string): string {
  return quoted
    .slice(1, -1)
    .replace(/\\(u[\da-fA-F]{4}|[\\'"`nrt])/g, (_, escape: string) =>
      escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape),
    );
}

export function quote(text: string, mark: "'" | '`' = "'"): string {
  if (/^[\w -]*$/.test(text)) return mark + text + mark;
  const escaped = text
    .replace(/\\(?=[\\'"`nrtu\p{Cc}\p{Cs}\u2028\u2029]|$)/gu, '\\\\')
    .replaceAll(mark, `\\${mark}`)
    .replace(/[\p{Cc}\p{Cs}\u2028\u2029]/gu, (character) => {
      const letter = Object.keys(ESCAPES).find((key) => ESCAPES[key] === character);
      return letter === undefined ? unicodeEscape(character) : `\\${letter}`;
    });
  return mark + escaped + mark;
}

export function printPath(segments: readonly string[]): string {
  return segments
    .map((name, index) => {
      WORD.lastIndex = 0;
      const isPlain = WORD.exec(name)?.[0] === name && (index > 0 || !RESERVED_WORDS.has(name.toLowerCase()));
      return isPlain ? name : quote(name, '`');
    })
    .join('.');
}
