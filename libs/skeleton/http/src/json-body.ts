import { invalid, LIMITS, type Refusal } from '#contracts';
import { isExactNumber } from '#language';
import { messageOf } from '#skeleton/runtime';

const utf8 = new TextDecoder('utf-8', { fatal: true });

const RISKY_ESCAPE = /\\u(?:0000|[dD][89a-fA-F])/;
const UNSTORABLE = /[\0\p{Surrogate}]/u;

/** Parses a JSON body, and refuses what would be rounded, could not be stored, or is nested without bound. */
export function parseJsonBody(bytes: Uint8Array): unknown {
  const text = decode(bytes);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw bad('MALFORMED_JSON', `The body is not valid JSON: ${messageOf(error).toWellFormed()}`);
  }
  checkNestingAndNumbers(text);
  if (RISKY_ESCAPE.test(text)) checkText(value, 'body');
  return value;
}

/** Refuses NUL, which PostgreSQL cannot hold, and lone surrogates, which have no UTF-8 form. */
export function checkText(value: unknown, path: string): void {
  if (typeof value === 'string' && !isStorable(value)) {
    const fault = value.includes('\0') ? 'a NUL character (U+0000)' : 'half of a surrogate pair';
    throw invalid(path, 'INVALID_TEXT', `${path} holds ${fault}, which is not allowed in text.`);
  }
  if (typeof value !== 'object' || value === null) return;
  for (const [key, member] of Object.entries(value)) {
    checkText(key, `A key in ${path}`);
    checkText(member, `${path}.${key}`);
  }
}

export function isStorable(text: string): boolean {
  return !UNSTORABLE.test(text);
}

function decode(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch {
    throw bad('INVALID_ENCODING', 'The body is not UTF-8.');
  }
}

const [QUOTE, BACKSLASH, MINUS, ZERO, NINE] = [0x22, 0x5c, 0x2d, 0x30, 0x39];
const NUMBER = /[-+\d.eE]+/y;

const isDigit = (code: number): boolean => code >= ZERO && code <= NINE;

/** One pass over text that is known to be JSON. */
function checkNestingAndNumbers(text: string): void {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      while (text.charCodeAt(++at) !== QUOTE) if (text.charCodeAt(at) === BACKSLASH) at++;
    } else if (code === MINUS || isDigit(code)) {
      at = checkNumber(text, at) - 1;
    } else if (text[at] === '}' || text[at] === ']') {
      depth--;
    } else if ((text[at] === '{' || text[at] === '[') && ++depth > LIMITS.nesting) {
      throw bad('TOO_DEEP', `The body is nested deeper than the limit of ${LIMITS.nesting} levels.`);
    }
  }
}

/** Answers where the number ends. */
function checkNumber(text: string, start: number): number {
  let end = start + 1;
  while (isDigit(text.charCodeAt(end)) || text[end] === '.') end++;
  // Up to 15 digits without an exponent always survive as a double.
  if (end - start <= 15 && text[end] !== 'e' && text[end] !== 'E') return end;
  NUMBER.lastIndex = start;
  NUMBER.test(text);
  const digits = text.slice(start, NUMBER.lastIndex);
  if (isExactNumber(digits)) return start + digits.length;
  const shown = digits.length > 40 ? `${digits.slice(0, 40)}...` : digits;
  throw bad('INEXACT_NUMBER', `The number ${shown} cannot be held exactly. Send it as a decimal string.`);
}

function bad(code: string, message: string): Refusal {
  return invalid('body', code, message);
}
