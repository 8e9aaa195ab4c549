import type { Name } from '../workbench/vocabulary.js';

export interface Operator {
  /** Unique among those of one kind. */
  readonly label: string;
  readonly kinds: readonly Name['kind'][];
  readonly takes: 'nothing' | 'value' | 'values' | 'field';
  readonly write: (subject: string, operand: string) => string;
  /** Nearly the same as another, so it is shown only where a rule has it already. */
  readonly unlisted?: true;
}

const NUMBERS = ['number', 'any'] as const;
const TEXTS = ['text', 'any'] as const;
const DATES = ['date', 'datetime'] as const;
const PLAIN = ['number', 'text', 'any', ...DATES] as const;
const FLAGS = ['boolean', 'any'] as const;
const ALL = [...PLAIN, 'boolean', 'list', 'object'] as const;

const infix = (
  label: string,
  symbol: string,
  kinds: Operator['kinds'],
  takes: Operator['takes'] = 'value',
): Operator => ({
  label,
  kinds,
  takes,
  write: (subject, operand) => `${subject} ${symbol} ${operand}`,
});
const test = (label: string, kinds: Operator['kinds'], write: Operator['write']): Operator => ({
  label,
  kinds,
  write,
  takes: 'nothing',
});
const unlisted = (operator: Operator): Operator => ({ ...operator, unlisted: true });

const COMPARISONS = [
  infix('is more than', '>', NUMBERS),
  infix('is at least', '>=', NUMBERS),
  infix('is less than', '<', NUMBERS),
  infix('is at most', '<=', NUMBERS),
  infix('is before', 'before', DATES),
  infix('is after', 'after', DATES),
  infix('is on or before', '<=', DATES),
  infix('is on or after', '>=', DATES),
  unlisted(infix('is earlier than', '<', DATES)),
  unlisted(infix('is later than', '>', DATES)),
  infix('is', '==', PLAIN),
  infix('is not', '!=', PLAIN),
];

const OPERATORS: readonly Operator[] = [
  ...COMPARISONS,
  test('is yes', FLAGS, (subject) => `${subject} == true`),
  test('is no', FLAGS, (subject) => `${subject} == false`),
  unlisted(test('is true', FLAGS, (subject) => subject)),
  unlisted(test('is false', FLAGS, (subject) => `not ${subject}`)),
  infix('is one of', 'in', ['text'], 'values'),
  infix('is none of', 'not in', ['text'], 'values'),
  infix('contains', 'contains', TEXTS),
  infix('starts with', 'startswith', TEXTS),
  infix('ends with', 'endswith', TEXTS),
  test('is empty', ALL, (subject) => `is_blank(${subject})`),
  test('is filled in', ALL, (subject) => `not is_blank(${subject})`),
  unlisted(test('is not given', ALL, (subject) => `${subject} is null`)),
  unlisted(test('is given', ALL, (subject) => `${subject} is not null`)),
  test('is changed', ALL, (subject) => `changed(${subject})`),
  test('is not changed', ALL, (subject) => `not changed(${subject})`),
  infix('has the role', 'has_role', ['person']),
  { ...infix('lacks the role', '', ['person']), write: (subject, role) => `not (${subject} has_role ${role})` },
  ...COMPARISONS.map((operator): Operator => ({ ...operator, label: `${operator.label} the field`, takes: 'field' })),
];

export function operatorsFor({ kind, group, text }: Name): Operator[] {
  const isUsable = ({ write }: Operator): boolean => {
    const written = write('', '');
    if (written.includes('changed(')) return group === 'The record';
    return !written.includes('is_blank(') || !text.startsWith('count(');
  };
  return OPERATORS.filter((operator) => operator.kinds.includes(kind) && isUsable(operator));
}
