import { counted, listed } from '../english.js';
import type { BinaryOperator, Expression } from '../expression/index.js';
import type { Constraints } from '../format/constraints.js';
import type { BuiltIn } from './structure.js';
import { all, binary, call, hasType, isSet, list, literal, not, numeral, path } from './trees.js';

type Bound = Exclude<keyof Constraints, 'pattern' | 'format' | 'enum' | 'unit' | 'unique_by' | 'refers_to'>;

interface Limit {
  readonly type: 'decimal' | 'text' | 'list';
  readonly breaks: BinaryOperator;
  readonly demand: string;
}

const LIMITS: readonly (readonly [Bound, Limit])[] = [
  ['min', { type: 'decimal', breaks: '<', demand: 'be at least' }],
  ['max', { type: 'decimal', breaks: '>', demand: 'be at most' }],
  ['exclusive_min', { type: 'decimal', breaks: '<=', demand: 'be more than' }],
  ['exclusive_max', { type: 'decimal', breaks: '>=', demand: 'be less than' }],
  ['min_length', { type: 'text', breaks: '<', demand: 'have at least' }],
  ['max_length', { type: 'text', breaks: '>', demand: 'have at most' }],
  ['min_items', { type: 'list', breaks: '<', demand: 'have at least' }],
  ['max_items', { type: 'list', breaks: '>', demand: 'have at most' }],
];

const UUID = '^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$';

/** One rule for each constraint. A value that is null or of another type is left to the checks for that. */
export function constraintRules(constraints: Constraints, type: string, value: Expression, label: string): BuiltIn[] {
  const rule = (origin: BuiltIn['origin'], broken: Expression, demand: string): BuiltIn => ({
    origin,
    fires: all(hasType(value, type), broken),
    message: `${label} must ${demand}.`,
    next: `Correct ${label}.`,
  });
  const { pattern, format, unit } = constraints;
  const rules = LIMITS.flatMap(([bound, { type: measured, breaks, demand }]) => {
    const limit = constraints[bound];
    // A constraint on the wrong type has been reported.
    if (limit === undefined || measured !== (type === 'integer' ? 'decimal' : type)) return [];
    const [size, shown] =
      measured === 'decimal'
        ? [value, unit === undefined ? limit : `${limit} ${unit}`]
        : measured === 'text'
          ? [call('len', value), counted(Number(limit), 'character')]
          : [call('count', value), counted(Number(limit), 'item')];
    const broken = binary(size, breaks, typeof limit === 'number' ? literal(limit) : numeral(limit));
    return [rule(bound, broken, `${demand} ${shown}`)];
  });
  if (type !== 'text') return rules;
  const unlike = (shape: Expression): Expression => not(binary(value, 'matches', shape));
  if (format) rules.push(rule('format', unlike(literal(UUID)), 'be a UUID'));
  if (pattern !== undefined) {
    rules.push(rule('pattern', unlike(call('pattern', literal(pattern))), `match the pattern ${pattern}`));
  }
  return rules;
}

/** As in SQL, an item that lacks one of the members repeats no other. */
export function uniquenessRule(
  members: readonly string[],
  items: Expression,
  variable: string,
  label: string,
): BuiltIn {
  const values = members.map((member) => path(variable, member));
  const where = all(...values.map(isSet));
  const isUnique: Expression = {
    kind: 'aggregate',
    aggregate: 'unique',
    variable,
    list: items,
    where,
    body: list(values),
  };
  const names = listed(members, 'and');
  return {
    origin: 'unique_by',
    fires: all(hasType(items, 'list'), not(isUnique)),
    message: `Two items of ${label} have the same ${names}.`,
    next: `Remove the repeated items, or correct their ${names}.`,
  };
}
