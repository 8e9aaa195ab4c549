import { CellFault, isExactNumber, isSingle, parseCell, parseWord, type Bound, type Word } from '#language';
import { unicodeEscape } from '#language/constants';

/** The part of FEEL that a table's cells may hold: literals, and simple tests of them. */

export type Literal = string | number | boolean;
export type Test = NonNullable<ReturnType<typeof parseCell>>;

const NUMBER = /^-?(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?$/;

/** Throws for a bare word that is no literal: in FEEL it is a name or an expression. */
export function typeOf({ text, form }: Word): 'text' | 'decimal' | 'boolean' | 'date' | 'datetime' {
  if (form === 'quoted') return 'text';
  if (form === 'date' && /^\d{4}-\d\d-\d\d(?:T[^@]+)?$/.test(text)) return text.includes('T') ? 'datetime' : 'date';
  if (form === 'bare' && NUMBER.test(text)) return 'decimal';
  if (form === 'bare' && (text === 'true' || text === 'false')) return 'boolean';
  throw new CellFault(`${text} is no text, number, boolean or date.`);
}

export const wordsOf = (test: Test | undefined): Word[] =>
  test?.intervals.flatMap(({ from, to }) => [from?.value ?? [], to?.value ?? []].flat()) ?? [];

export function parseTest(text: string): Test | undefined {
  const test = parseCell(text);
  wordsOf(test).forEach(typeOf);
  return test;
}

/** Undefined for an entry that gives nothing. */
export function parseLiteral(text: string): Word | undefined {
  const word = ['', '-', 'null'].includes(text) ? undefined : parseWord(text);
  if (word) typeOf(word);
  return word;
}

export function valueOf(word: Word): Literal {
  const type = typeOf(word);
  if (type === 'boolean') return word.text === 'true';
  return type === 'decimal' && isExactNumber(word.text) ? Number(word.text) : word.text;
}

/** The values, if the test only lists some. */
export function listedBy(test: Test | undefined): Literal[] | undefined {
  if (!test || test.isNegated || !test.intervals.every(isSingle)) return undefined;
  return test.intervals.flatMap(({ from }) => (from ? valueOf(from.value) : []));
}

function printWord({ text, form }: Word): string {
  const needsNoQuotes = /^\p{L}(?:[\p{L}\p{N} _/-]*[\p{L}\p{N}])?$/u.test(text) && text !== 'null';
  if (form !== 'quoted' || needsNoQuotes) return text;
  return `"${text.replace(/["\\]/g, '\\$&').replace(/\p{Cc}/gu, unicodeEscape)}"`;
}

function printInterval({ from, to }: { from?: Bound<Word>; to?: Bound<Word> }): string {
  const compared = (sign: string, { value, isIncluded }: Bound<Word>): string =>
    `${sign}${isIncluded ? '=' : ''} ${printWord(value)}`;
  if (!from || !to) return from ? compared('>', from) : to ? compared('<', to) : '-';
  if (from === to) return printWord(from.value);
  return `${from.isIncluded ? '[' : '('}${printWord(from.value)}..${printWord(to.value)}${to.isIncluded ? ']' : ')'}`;
}

export function printTest(test: Test | undefined): Literal {
  if (!test) return '-';
  const [only, another] = listedBy(test) ?? [];
  if (only !== undefined && typeof only !== 'string' && another === undefined) return only;
  const list = test.intervals.map(printInterval).join(', ');
  return test.isNegated ? `not(${list})` : list;
}
