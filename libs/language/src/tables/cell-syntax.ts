/** Why a cell cannot be read. */
export class CellFault extends Error {
  constructor(
    message: string,
    readonly suggestion?: string,
  ) {
    super(message);
  }
}

export interface Bound<Value> {
  readonly value: Value;
  readonly isIncluded: boolean;
}

/** A single value is the interval from itself to itself, with one object for both bounds. */
export interface Interval<Value> {
  readonly from?: Bound<Value>;
  readonly to?: Bound<Value>;
}

/** What a cell lets through: the values in any of its intervals, or in none of them. */
export interface CellTest<Value> {
  readonly isNegated: boolean;
  readonly intervals: readonly Interval<Value>[];
}

/** A value as a cell spells it. */
export interface Word {
  readonly text: string;
  readonly form: 'bare' | 'quoted' | 'date';
}

const QUOTED = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|“[^”]*”`;
const WHOLLY_QUOTED = new RegExp(`^(?:${QUOTED})$`, 's');
/** A quote opens only where a value starts, so that O'Neill needs none. */
const QUOTES = new RegExp(String.raw`(?<![\p{L}\p{N}])(?:${QUOTED})`, 'gsu');
const DATE = /^(?:(?:date|date and time)\s*\(\s*"([^"]*)"\s*\)|@"([^"]*)")$/;
const NEGATION = /^not\s*\((.*)\)$/is;
const COMPARISON = /^(<=|>=|!=|<>|==?|[<>≤≥≠])\s*(.*)$/s;
const ESCAPES: Readonly<Record<string, string | undefined>> = { n: '\n', r: '\r', t: '\t' };

const QUOTE_ADVICE = 'If it is meant as text, put it in double quotes.';

export const only = <Value>(value: Value): Interval<Value> => {
  const bound = { value, isIncluded: true };
  return { from: bound, to: bound };
};

export const isSingle = <Value>({ from, to }: Interval<Value>): boolean => from === to;

/** Reads one of DMN's simple unary tests. Undefined for `-`, which tests nothing. */
export function parseCell(written: string): CellTest<Word> | undefined {
  const text = written.trim();
  if (/^[-–—]?$/.test(text)) return undefined;
  const negated = NEGATION.exec(text)?.[1];
  const intervals = splitAt(negated ?? text, ',').flatMap((item) => intervalsOf(item.trim()));
  return { isNegated: negated !== undefined, intervals };
}

function splitAt(text: string, separator: string): string[] {
  let start = 0;
  return text
    .replace(QUOTES, (quoted) => '_'.repeat(quoted.length))
    .split(separator)
    .map(({ length }) => text.slice(start, (start += length + separator.length) - separator.length));
}

function intervalsOf(item: string): Interval<Word>[] {
  const [, operator, operand] = COMPARISON.exec(item) ?? [];
  if (operator !== undefined) return comparison(operator, parseWord(operand ?? ''));
  const [start, end, extra] = splitAt(item, '..');
  if (start === undefined || end === undefined) return [only(parseWord(item))];
  if (extra !== undefined || !/^[[(\]]/.test(start) || !/[\])[]$/.test(end)) {
    throw new CellFault(`${item} is not a range.`, 'Write [1..5] with both ends, or [1..5) without the last.');
  }
  const from = { value: parseWord(start.slice(1)), isIncluded: start.startsWith('[') };
  return [{ from, to: { value: parseWord(end.slice(0, -1)), isIncluded: end.endsWith(']') } }];
}

function comparison(operator: string, value: Word): Interval<Word>[] {
  if (/^=+$/.test(operator)) return [only(value)];
  const bound = { value, isIncluded: /^(?:[<>]=|≤|≥)$/.test(operator) };
  if (/^(?:!=|<>|≠)$/.test(operator)) return [{ to: bound }, { from: bound }];
  return [/^[<≤]/.test(operator) ? { to: bound } : { from: bound }];
}

export function parseWord(written: string): Word {
  const text = written.trim();
  if (WHOLLY_QUOTED.test(text)) return { text: unescaped(text.slice(1, -1)), form: 'quoted' };
  const [, called, prefixed] = DATE.exec(text) ?? [];
  const date = called ?? prefixed;
  if (date !== undefined) return { text: date, form: 'date' };
  if (text === '') throw new CellFault('A value is missing.');
  if (text === 'null') throw new CellFault('A cell cannot test for null: a null input makes the result unknown.');
  if (looksLikeSyntax(text)) throw new CellFault(`${text} is not a value, a comparison or a range.`, QUOTE_ADVICE);
  return { text, form: 'bare' };
}

/** As plain text, such a cell would match nothing, and its negation everything. */
function looksLikeSyntax(text: string): boolean {
  const count = (mark: string): number => text.split(mark).length;
  return (
    /^(?:-$|['[\]?*]|not\s*\()|["“”<>=≤≥]|\w\(/i.test(text) || count('(') !== count(')') || count('[') !== count(']')
  );
}

function unescaped(text: string): string {
  const meant = text.replace(/\\(?:u([\da-fA-F]{4})|(["'\\nrt]))/g, (_, code?: string, letter: string = '') =>
    code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[letter] ?? letter),
  );
  if (meant.isWellFormed() && !meant.includes('\0')) return meant;
  throw new CellFault('Text cannot hold NUL or half of a surrogate pair.');
}
