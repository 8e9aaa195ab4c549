import { LRUCache } from 'lru-cache';
import { RE2JS, RE2JSException } from 're2js';

/** In RE2 instructions. OPA's WASM runtime gives up on a large pattern. */
const MAX_SIZE = 10_000;
const MAX_SIZE_WITH_UNICODE_CLASS = 300;

export const PATTERN_ADVICE = 'Patterns are RE2, which has no lookahead, lookbehind or backreferences.';

const PROPERTY = String.raw`\\[pP](?:\{[^}]*\}|.)`;
const BRACKETS = String.raw`\[\^?\]?(?:\[:\^?[a-z]+:\]|\\.|[^\]\\])*\]`;
const PIECES = new RegExp(String.raw`\\Q.*?(?:\\E|$)|${BRACKETS}|${PROPERTY}|\\.|\(\?<`, 'gs');
const PIECES_IN_BRACKETS = new RegExp(String.raw`${PROPERTY}|\\.`, 'gs');

const rangesByProperty = new Map<string, string>();

function unicodeProperty(letter: string, name: string): RegExp {
  try {
    return new RegExp(`^\\${letter}{${name}}$`, 'u');
  } catch {
    return new RegExp(`^\\${letter}{Script=${name}}$`, 'u');
  }
}

function rangesOf(letter: 'p' | 'P', name: string): string {
  let ranges = rangesByProperty.get(letter + name);
  if (ranges !== undefined) return ranges;
  ranges = '';
  const property = unicodeProperty(letter, name);
  let start: number | undefined;
  for (let code = 0; code <= 0x110000; code++) {
    if (code <= 0x10ffff && property.test(String.fromCodePoint(code))) start ??= code;
    else if (start !== undefined) {
      ranges += `\\x{${start.toString(16)}}-\\x{${(code - 1).toString(16)}}`;
      start = undefined;
    }
  }
  rangesByProperty.set(letter + name, ranges);
  return ranges;
}

function spelledOut(piece: string, isInBrackets: boolean): string {
  if (!/^\\[pP]/.test(piece)) return piece;
  const name = piece.slice(2).replace(/[{}^]/g, '');
  const isNegated = piece.startsWith('\\P') !== piece.includes('^');
  if (isInBrackets) return rangesOf(isNegated ? 'P' : 'p', name);
  return `[${isNegated ? '^' : ''}${rangesOf('p', name)}]`;
}

/** Each RE2 has its own Unicode tables, and the one in OPA's WASM runtime is old and works on bytes. */
function portable(pattern: string): string {
  const rewritten = pattern.replace(PIECES, (piece) => {
    if (piece === '(?<') return '(?P<';
    if (piece.startsWith('\\Q')) return piece.endsWith('\\E') ? piece : `${piece}\\E`;
    if (piece.startsWith('[')) return piece.replace(PIECES_IN_BRACKETS, (inner) => spelledOut(inner, true));
    return spelledOut(piece, false);
  });
  // Left to itself it would find `\B` between the bytes of one character.
  return pattern.includes('\\B') ? `^(?s:.)*?(?:${rewritten})` : rewritten;
}

const compiled = new LRUCache<string, RE2JS>({ max: 1000, memoMethod: (pattern) => RE2JS.compile(pattern) });

/** One compilation serves the checker, the built-in engine, explanations and the estimate of work. */
export const compiledPattern = (pattern: string): RE2JS => compiled.memo(pattern);

/** The pattern in a spelling that means the same to every engine, or why there is none. */
export function portablePattern(pattern: string): { readonly pattern: string } | { readonly fault: string } {
  try {
    const limit = /\\[pP]/.test(pattern) ? MAX_SIZE_WITH_UNICODE_CLASS : MAX_SIZE;
    if (compiledPattern(pattern).programSize() > limit)
      return { fault: 'it repeats too much; bound the length with len()' };
    const rewritten = portable(pattern);
    compiledPattern(rewritten);
    return { pattern: rewritten };
  } catch (error) {
    if (error instanceof SyntaxError) return { fault: 'it names a Unicode class that is not known' };
    if (error instanceof RE2JSException) return { fault: error.message.replace('error parsing regexp: ', '') };
    throw error;
  }
}
