import { isWhole } from '../check/operand.js';
import { add, divide, isDecimal, multiply, remainder, subtract, truncate, type Decimal } from '../values/decimal.js';
import { MILLISECONDS_A_DAY } from '../values/instant.js';
import { DECIMAL, INTEGER } from '../values/typed.js';
import { apply, binary, guarded, phrases, type LanguageFunction, type Operator, type Primitive } from './operator.js';

function numeric(
  name: string,
  compute: (a: Decimal, b: Decimal) => Decimal | undefined,
  result: string,
  ...guard: string[]
): Primitive {
  return {
    name,
    accepts: isDecimal,
    closure: binary((a, b) => (isDecimal(a) && isDecimal(b) ? compute(a, b) : undefined)),
    rego: guarded(`${name}(a, b)`, result, 'is_number(a)', 'is_number(b)', ...guard),
  };
}

/** WASM computes in decimal, and gives nothing for what is no number. Stock OPA has to round. */
function exactly(
  name: string,
  compute: (a: Decimal, b: Decimal) => Decimal,
  result: string,
  rounding: string,
): Primitive {
  const primitive = numeric(name, compute, `exact(${result}, ${rounding})`);
  const inDecimal = `${result} if {\n\tis_decimal_runtime\n} else := `;
  return { ...primitive, rego: primitive.rego.replace(':= ', `:= ${inDecimal}`) };
}

const addition = exactly('add', add, 'a + b', '[a, b], 1');
export const subtraction = exactly('subtract', subtract, 'a - b', '[a, b], 1');
export const multiplication = exactly('multiply', multiply, 'a * b', '[a], b');
// Without the guard, 0 / 0 aborts the WASM instance.
const division = numeric('divide', divide, 'a / b', 'b != 0');

/** Rego's `%` takes only whole numbers, so both are scaled up. In decimal, that only changes their exponents. */
const remaining: Primitive = {
  name: 'remainder',
  accepts: isDecimal,
  closure: binary((a, b) => (isDecimal(a) && isDecimal(b) ? remainder(a, b) : undefined)),
  rego: `${guarded('remainder(a, b)', 'rest_of(a, b)', 'is_number(a)', 'is_number(b)', 'b != 0')}

rest_of(a, b) := ((a * 1e9999) % (b * 1e9999)) * 1e-9999 if {
	is_decimal_runtime
} else := (round(a * scale) % round(b * scale)) / scale if {
	scale := max([scale_of(a), scale_of(b)])
}`,
};

export const wholeDays = numeric(
  'days_between',
  (a, b) => truncate(divide(subtract(b, a), MILLISECONDS_A_DAY) ?? 0),
  'floor(max([days, 0])) + ceil(min([days, 0]))',
  `days := (b - a) / ${MILLISECONDS_A_DAY}`,
);

export const ARITHMETIC_PRIMITIVES = [addition, subtraction, multiplication, division, remaining, wholeDays];

function arithmetic(primitive: Primitive, word: string): Operator {
  return {
    check: (checker, ...operands) => {
      const args = operands.map((operand) => {
        const advice =
          operand.type.kind === 'instant' ? 'Use add_days(date, days) or days_between(earlier, later).' : undefined;
        return checker.expect(operand, 'number', advice);
      });
      return {
        term: apply(primitive, ...args),
        type: primitive !== division && operands.every(isWhole) ? INTEGER : DECIMAL,
      };
    },
    ...phrases(word),
  };
}

export const ARITHMETIC = {
  '+': arithmetic(addition, 'plus'),
  '-': arithmetic(subtraction, 'minus'),
  '*': arithmetic(multiplication, 'times'),
  '/': arithmetic(division, 'divided by'),
  '%': arithmetic(remaining, 'modulo'),
};

export const negate: Operator = {
  check: (checker, operand) => {
    const term = checker.expect(operand, 'number');
    const type = isWhole(operand) ? INTEGER : DECIMAL;
    if (term.kind !== 'number') return { term: apply(subtraction, { kind: 'number', digits: '0' }, term), type };
    return { term: { kind: 'number', digits: `-${term.digits}`.replace(/^--|^-(?=0$)/, '') }, type };
  },
  says: (a) => `-${a}`,
};

export const daysBetween: LanguageFunction = {
  parameters: ['earlier', 'later'],
  check: (checker, earlier, later) => ({
    term: apply(wholeDays, checker.instant(earlier), checker.instant(later)),
    type: INTEGER,
  }),
  says: (earlier, later) => `the number of days from ${earlier} to ${later}`,
};
