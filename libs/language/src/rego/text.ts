import { Tagged, type Scalar } from '../expression/values/value.js';
import { unicodeEscape } from '../unicode-escape.js';

/** Characters that could end a line, or that Rego's scanner refuses, or that reorder what a reader sees. */
const UNSAFE = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff\ufffd]/gu;

export function regoString(text: string): string {
  return JSON.stringify(text).replace(UNSAFE, unicodeEscape);
}

/** Every comment has a label of ours, so that no model text can start a `# METADATA` block. */
export function regoComment(label: string, text: string): string {
  return `# ${label}: ${text.replace(UNSAFE, ' ').trim()}`;
}

/** Decimals keep every digit. */
export function regoScalar(value: Scalar): string {
  if (typeof value === 'string') return regoString(value);
  return value instanceof Tagged ? `["${value.tag}", ${regoScalar(value.content)}]` : String(value);
}

const KEYWORDS =
  /^(as|contains|data|default|else|every|false|if|import|in|input|not|null|package|some|true|with|and|or)$/;

/** The program's name within `data.bylaw`. Characters that a path cannot carry become `~` and their code. */
export function regoName(programName: string): string {
  return programName.replace(/[^\w-]/g, (unit) => `~${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function regoPackage(programName: string): string {
  const name = regoName(programName);
  return /^[A-Za-z]\w*$/.test(name) && !KEYWORDS.test(name) ? `bylaw.${name}` : `bylaw["${name}"]`;
}

const WIDTH = 90;

/** On one line where that fits, else one item a line. */
export function bracketed(open: string, items: readonly string[], close: string): string {
  const line = items.join(', ');
  if (line.length <= WIDTH && !line.includes('\n')) return open + line + close;
  return `${open}\n${items.map((item) => `\t${item.replaceAll('\n', '\n\t')},\n`).join('')}${close}`;
}
