import type { Checker } from '../check/checker.js';
import { constant, type Operand, type Typed } from '../check/operand.js';
import type { Term } from '../checked.js';
import type { ValueType } from '../value-type.js';
import { add, compareDecimals, divide, isDecimal, type Decimal } from '../values/decimal.js';
import { ANY, DATETIME, DECIMAL, INTEGER } from '../values/typed.js';
import { isValues, type Value } from '../values/value.js';
import { apply, binary, guarded, unary, type Fold, type Primitive, type Range } from './operator.js';

export const LEFT_OUT: Value = [];

/** An item's value, or the mark of an item that `where` leaves out. */
export const onlyIf: Primitive = {
  name: 'only_if',
  closure: binary((wanted, value) => (wanted === true ? value : wanted === false ? LEFT_OUT : undefined)),
  rego: `only_if(wanted, value) := value if {
	wanted == true
} else := left_out if {
	wanted == false
} else := unknown

left_out := []`,
};

export const counting: Primitive = {
  name: 'count_of',
  closure: unary((values) =>
    isValues(values) && !values.includes(undefined)
      ? values.filter((value) => value !== LEFT_OUT && value !== null && value !== false).length
      : undefined,
  ),
  rego: guarded(
    'count_of(values)',
    'count([v | some v in values; v != false; v != null; v != left_out])',
    'is_array(values)',
    'count([v | some v in values; is_object(v)]) == 0',
  ),
};

function numeric(name: string, compute: (numbers: Decimal[]) => Value, result: string, ...guard: string[]): Primitive {
  return {
    name,
    accepts: isDecimal,
    closure: unary((values) => {
      if (!isValues(values)) return undefined;
      const kept = values.filter((value) => value !== LEFT_OUT);
      return kept.every(isDecimal) ? compute(kept) : undefined;
    }),
    rego: guarded(
      `${name}(values)`,
      result,
      'is_array(values)',
      'kept := [v | some v in values; v != left_out]',
      'count([v | some v in kept; not is_number(v)]) == 0',
      ...guard,
    ),
  };
}

const total = (numbers: Decimal[]): Decimal => numbers.reduce(add, 0);

const extreme = (sign: number) => (numbers: Decimal[]) =>
  numbers.length === 0 ? undefined : numbers.reduce((a, b) => (sign * compareDecimals(a, b) >= 0 ? a : b));

const NOT_EMPTY = 'count(kept) > 0';
const summing = numeric('sum_of', total, 'exact(sum(kept), kept, 1)');
const averaging = numeric(
  'average_of',
  (all) => divide(total(all), all.length),
  'exact(sum(kept), kept, 1) / count(kept)',
  NOT_EMPTY,
);
const least = numeric('least_of', extreme(-1), 'min(kept)', NOT_EMPTY);
const greatest = numeric('greatest_of', extreme(1), 'max(kept)', NOT_EMPTY);

export const AGGREGATE_PRIMITIVES = [onlyIf, counting, summing, averaging, least, greatest];

export function aggregated(
  checker: Checker,
  primitive: Primitive,
  range: Range,
  termOf: (body: Operand) => Term,
): Term {
  const { list, where, body = (item: Operand) => item } = range;
  const values = checker.each(list, (item) => {
    const value = termOf(body(item));
    return where ? apply(onlyIf, checker.expect(where(item), 'boolean'), value) : value;
  });
  return apply(primitive, values);
}

const saying = (noun: string) => (range: string, body?: string) =>
  body ? `the ${noun} of ${body} over every ${range}` : `the ${noun} of ${range}`;

function arithmetic(primitive: Primitive, noun: string): Fold {
  return {
    check: (checker, range) => ({
      term: aggregated(checker, primitive, range, (body) => checker.expect(body, 'number')),
      type: DECIMAL,
    }),
    says: saying(noun),
  };
}

/** Numbers and dates both have extremes. Untyped items are numbers, unless the result is used as a date. */
function extremum(primitive: Primitive, noun: string): Fold {
  return {
    check: (checker, range) => {
      const types: ValueType[] = [];
      const term = aggregated(checker, primitive, range, (body) => {
        types.push(body.type);
        return (types[0] ?? body.type).kind === 'instant' ? checker.instant(body) : checker.expect(body, 'number');
      });
      const readAs: Typed['readAs'] = (reading) =>
        reading === 'comparable' || reading === 'kind'
          ? undefined
          : aggregated(checker, primitive, range, (body) => checker.date(body, reading));
      const [first = DECIMAL] = types;
      if (first.kind === 'instant') {
        const areDays = types.every((type) => type.kind === 'instant' && type.dateOnly);
        return { term, type: areDays ? first : DATETIME, readAs };
      }
      return types.some(({ kind }) => kind !== 'any') ? { term, type: DECIMAL } : { term, type: ANY, readAs };
    },
    says: saying(noun),
  };
}

const count: Fold = {
  check: (checker, range) => {
    const counted = (body: Operand): Term => (range.body && !body.items ? body.term : constant(true));
    return { term: aggregated(checker, counting, range, counted), type: INTEGER };
  },
  says: (range, body) => `the number of ${range}${body ? ` for which ${body}` : ''}`,
};

export const AGGREGATES = {
  count,
  sum: arithmetic(summing, 'sum'),
  avg: arithmetic(averaging, 'average'),
  min: extremum(least, 'minimum'),
  max: extremum(greatest, 'maximum'),
};
