import { parseExpression, printExpression, type Expression } from '#language';
import { adviceOnNumber, isPlainNumber } from '../workbench/typed-number.js';
import type { Name } from '../workbench/vocabulary.js';
import { operatorsFor, type Operator } from './operators.js';

/** A row of the form. `subject` is the text of a name, and `operator` a label. */
export interface Comparison {
  readonly subject: string;
  readonly operator: string;
  readonly values: readonly string[];
}

/** What no row can say stays text. */
export type Clause = Comparison | { readonly text: string };

export interface Condition {
  readonly join: 'and' | 'or';
  readonly clauses: readonly Clause[];
}

/** Stands for what is not filled in yet. It is a syntax error, so that half a condition can never be published. */
export const GAP = '?';
/** A letter, which lets a condition with gaps be parsed. */
const GAP_AS_NAME = 'ʔ';

export const BLANK_ROW: Comparison = { subject: '', operator: '', values: [] };

function parseWithGaps(text: string): Expression | undefined {
  const parsed = parseExpression(text);
  if (parsed.ok) return parsed.expression;
  const at = parsed.problems[0]?.span?.start ?? -1;
  return text[at] === GAP ? parseWithGaps(text.slice(0, at) + GAP_AS_NAME + text.slice(at + 1)) : undefined;
}

const isGap = (expression: Expression): boolean => printExpression(expression) === GAP_AS_NAME;
const isEither = (expression: Expression): boolean => expression.kind === 'binary' && expression.operator === 'or';

export function readCondition(text: string, names: readonly Name[]): Condition {
  const whole = parseWithGaps(text);
  if (!whole) return { join: 'and', clauses: [{ text }] };
  const join = isEither(whole) ? 'or' : 'and';
  const partsOf = (part: Expression): Expression[] =>
    part.kind === 'binary' && part.operator === join ? [part.left, part.right].flatMap(partsOf) : [part];
  const clauses = partsOf(whole).map((part) => comparisonOf(part, names) ?? { text: printExpression(part) });
  const hidesGap =
    !text.includes(GAP_AS_NAME) && clauses.some((one) => 'text' in one && one.text.includes(GAP_AS_NAME));
  return hidesGap ? { join: 'and', clauses: [{ text }] } : { join, clauses };
}

/** A row stands for an expression only if writing that row gives the very same expression. */
function comparisonOf(expression: Expression, names: readonly Name[]): Comparison | undefined {
  if (isGap(expression)) return BLANK_ROW;
  const [left, right] = operandsOf(expression);
  const name = left && names.find(({ text }) => text === printExpression(left));
  if (!name) return undefined;
  const printed = printExpression(expression);
  const candidates = operatorsFor(name).map(({ label, takes }) => ({
    subject: name.text,
    operator: label,
    values: right && takes !== 'nothing' ? valuesIn(right, takes, names) : [],
  }));
  return candidates.find((row) => {
    const again = parseWithGaps(writeComparison(row, names));
    return again && printExpression(again) === printed;
  });
}

function operandsOf(expression: Expression): readonly Expression[] {
  if (expression.kind === 'binary') return [expression.left, expression.right];
  if (expression.kind === 'unary')
    return expression.operator === 'not' ? operandsOf(expression.operand) : [expression.operand];
  return expression.kind === 'call' ? expression.args : [expression];
}

function valuesIn(operand: Expression, takes: Operator['takes'], names: readonly Name[]): string[] {
  if (isGap(operand)) return [];
  if (takes === 'field') return names.flatMap(({ text }) => (text === printExpression(operand) ? text : []));
  const items = operand.kind === 'list' ? operand.items : [operand];
  const values = items.map((item) => (item.kind === 'literal' ? String(item.value) : printExpression(item)));
  // An input drops line breaks.
  return values.filter((value) => !/\p{Cc}/u.test(value));
}

/** Where the model does not know a name's type, what looks like a number is one. */
export function takesNumber({ kind }: Name, operator: Operator, typed: string): boolean {
  if (operator.takes !== 'value' || kind !== 'any') return operator.takes === 'value' && kind === 'number';
  if (!operator.kinds.includes('text')) return true;
  return (
    operator.kinds.includes('number') &&
    (isPlainNumber(typed.trim()) || Boolean(adviceOnNumber(typed)?.readings.length))
  );
}

function writeComparison({ subject, operator: label, values }: Comparison, names: readonly Name[]): string {
  const name = names.find(({ text }) => text === subject);
  const operator = name && operatorsFor(name).find((one) => one.label === label);
  if (!operator) return GAP;
  const quoted = (value: string): string => printExpression({ kind: 'literal', value });
  const [first = ''] = values;
  const operand = (): string => {
    if (first === '') return GAP;
    if (operator.takes === 'field') return first;
    if (operator.takes === 'values') return `[${values.map(quoted).join(', ')}]`;
    if (!takesNumber(name, operator, first)) return quoted(first);
    return isPlainNumber(first.trim()) ? first.trim() : GAP;
  };
  return operator.write(subject, operand());
}

export function writeCondition({ join, clauses }: Condition, names: readonly Name[]): string {
  const parts = clauses.map((clause) => {
    if (!('text' in clause)) return writeComparison(clause, names);
    if (clause.text.trim() === '') return GAP;
    const parsed = parseExpression(clause.text);
    if (!parsed.ok || clauses.length === 1) return clause.text;
    // Printed, since "exists x in xs: a" as it was typed would take in the clauses after it.
    return isEither(parsed.expression) ? `(${printExpression(parsed.expression)})` : printExpression(parsed.expression);
  });
  return parts.join(` ${join} `) || GAP;
}
