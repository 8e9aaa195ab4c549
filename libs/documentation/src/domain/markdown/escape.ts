import { oneLine } from '../text.js';

/** Ways to put a value into Markdown so that it stays text. Each escapes no more than it must: people read the source. */

const SPECIAL = /[\\`*[\]|~]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|\$(?=.*\$)|!$|(?<=^| )#(?=#*$)/gu;

function escapeInline(text: string): string {
  return text
    .replace(SPECIAL, '\\$&')
    .replace(/&(?=#?\w+;)/g, '&amp;')
    .replaceAll('<', '&lt;');
}

/** Any value may come to stand at the start of a line, or after a template's `]`. */
const escapeOpening = (text: string): string =>
  text.replace(/^(>|\(|#(?=#* )|[-+](?= |$)|[-=:](?=[-=: ]*$))/, '\\$&').replace(/^(\d+)([.)])(?= |$)/, '$1\\$2');

export const escapeText = (text: string): string => escapeOpening(escapeInline(oneLine(text)));

export function codeSpan(value: string, isInTable: boolean): string {
  const text = oneLine(value);
  // In a table, a pipe needs its backslash even inside code, and a backslash before that would undo it.
  if (text === '' || (isInTable && text.includes('\\|')) || text.includes('<')) return escapeText(text);
  const ticks = '`'.repeat(longestRun(text) + 1);
  const space = text.includes('`') ? ' ' : '';
  return `${ticks}${space}${isInTable ? text.replaceAll('|', '\\|') : text}${space}${ticks}`;
}

/** Text in which backticks mark code, as they do in READMEs and commit messages. Nothing else in it is markup. */
export function proseText(text: string, isInTable: boolean): string {
  const parts = oneLine(text).split(/(?<!`)`([^`]+)`(?!`)/);
  return escapeOpening(
    parts.map((part, index) => (index % 2 ? codeSpan(part, isInTable) : escapeInline(part))).join(''),
  );
}

export function codeBlock(code: string, language: string): string {
  const fence = '`'.repeat(Math.max(3, longestRun(code) + 1));
  const text = code.toWellFormed().replace(/[^\P{Control}\n\t]/gu, '');
  // On a line of its own, or else a list or a quote would take the fence and leave the code outside.
  return `\n${fence}${/^[\w+-]*$/.test(language) ? language : ''}\n${text}\n${fence}`;
}

/** For a value inside code that the template itself has opened, where there are no escapes. */
export const insideCode = (text: string): string =>
  oneLine(text)
    .replaceAll('`', "'")
    .replace(/~(?=~~)|\|/g, ' ');

export const isSafeUrl = (url: string): boolean => /^(https?:|mailto:|[^:]*$|[^:/?#]*[/?#])/i.test(url);

export function linkTarget(url: string): string {
  const percent = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  const target = oneLine(url).replace(/[ "'()<>[\\\]`|]|&(?=#?\w+;)/g, percent);
  return isSafeUrl(target) ? target : '#';
}

function longestRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}
