import { isExactNumber } from '#language';
import type { Bound, Narrowing } from '../../schema.js';

/** What one term of a CHECK demands of one column, and the kind of column on which it means that. */
export interface Demand extends Narrowing {
  readonly column: string;
  readonly of: 'number' | 'text' | 'any';
}

/** PostgreSQL prints a constraint in one form, with every operation in brackets. These match that form alone. */
const QUOTED = /'(?:[^']|'')*'|"(?:[^"]|"")*"/g;
const NAME = String.raw`[a-z_][a-z\d_]*|VALUE|"(?:[^"]|"")+"`;
/** Only casts that keep the value: `(price)::integer >= 1` admits 0.6. */
const COLUMN = String.raw`\(?(?<column>${NAME})(?:\)::(?:text|numeric|double precision))?`;
const CASTS = String.raw`(?:\)*::(?:text|character varying|numeric|double precision|bigint|integer|smallint)(?:\[\])?)*`;
const LITERAL = new RegExp(String.raw`^\(*(?:'(?<text>(?:[^']|'')*)'|(?<number>\d[\d.]*))(?<casts>${CASTS})$`);

const form = (pattern: string): RegExp => new RegExp(`^${pattern}$`, 's');
const COMPARISON = form(String.raw`${COLUMN} (?<operator>[<>=]+) (?<operand>.+)`);
const MEASURE = form(
  String.raw`(?<measure>(?:char_|character_)?length)\(${COLUMN}\) (?<operator>[<>=]+) (?<operand>\d+)`,
);
const ONE_OF = form(String.raw`${COLUMN} = ANY \(\(?ARRAY\[(?<operand>.+?)\]${CASTS}\)`);
const NULL_TEST = form(String.raw`${COLUMN} IS (?<not>NOT )?NULL`);

const NUMBER_BOUNDS: Readonly<Record<string, Bound | undefined>> = {
  '>=': 'min',
  '>': 'exclusive_min',
  '<=': 'max',
  '<': 'exclusive_max',
};

/** For each term that `AND` joins, its demand; or undefined, where a field's keys cannot say it. */
export function demandsOf(check: string): (Demand | undefined)[] {
  const text = unwrapped(check);
  const terms = split(text, ' AND ');
  if (terms.length > 1) return terms.flatMap(demandsOf);
  const alternatives = split(text, ' OR ').map(unwrapped);
  if (alternatives.length === 1) return [demandOf(text)];

  // A null passes a CHECK anyway, so `x IS NULL OR ...` adds nothing to what follows it.
  const [first = '', second = '', third] = alternatives;
  const nullable = NULL_TEST.exec(first)?.groups;
  if (!nullable?.column || nullable.not || third !== undefined) return [undefined];
  const column = unquoted(nullable.column);
  return demandsOf(second).map((demand) => (demand?.column === column && !demand.required ? demand : undefined));
}

function demandOf(term: string): Demand | undefined {
  const groups = [NULL_TEST, ONE_OF, MEASURE, COMPARISON].map((one) => one.exec(term)?.groups).find(Boolean);
  if (!groups?.column) return undefined;
  const { not, measure, operator, operand } = groups;
  const column = unquoted(groups.column);
  if (operand === undefined) return not ? { column, of: 'any', required: true } : undefined;
  if (measure) return lengthDemand(column, operator, Number(operand));

  const values = split(operand, ', ').map(literalOf);
  const [value] = values;
  if (!values.every((one) => one !== undefined)) return undefined;
  const of = typeof value === 'number' ? 'number' : 'text';
  if (operator === undefined || operator === '=') return { column, of, options: values };
  if (operator === '<>' && value === '') return { column, of, limits: { min_length: 1 } };
  const bound = NUMBER_BOUNDS[operator];
  return bound && typeof value === 'number' ? { column, of, limits: { [bound]: value } } : undefined;
}

function lengthDemand(column: string, operator: string | undefined, length: number): Demand | undefined {
  const limits = {
    '>=': { min_length: length },
    '>': { min_length: length + 1 },
    '<=': { max_length: length },
    '<': { max_length: length - 1 },
    '=': { min_length: length, max_length: length },
  }[operator ?? ''];
  return limits && { column, of: 'text', limits };
}

function literalOf(written: string): string | number | undefined {
  const { text, number, casts = '' } = LITERAL.exec(written)?.groups ?? {};
  if (/text|character/.test(casts)) return text?.replaceAll("''", "'");
  const digits = number ?? text ?? '';
  // A cast to a whole number rounds.
  const isRounded = digits.includes('.') && casts.includes('int');
  return isExactNumber(digits) && !isRounded ? Number(digits) : undefined;
}

/** At each `separator` that stands outside quotes and brackets. */
function split(text: string, separator: string): string[] {
  const masked = text.replace(QUOTED, (quoted) => '_'.repeat(quoted.length));
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (let at = 0; at < masked.length; at++) {
    if (depth === 0 && masked.startsWith(separator, at)) {
      parts.push(text.slice(start, at));
      start = at + separator.length;
    } else if ('(['.includes(masked.charAt(at))) depth++;
    else if (')]'.includes(masked.charAt(at))) depth--;
  }
  return [...parts, text.slice(start)];
}

function unwrapped(text: string): string {
  const isWrapped = text.startsWith('(') && text.endsWith(')') && split(text, ' ').length === 1;
  return isWrapped ? unwrapped(text.slice(1, -1)) : text;
}

function unquoted(name: string): string {
  return name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name;
}
