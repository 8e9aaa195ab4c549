import { shown } from '../check/checker.js';
import { isWhole, numeral, textLiteral, type Operand } from '../check/operand.js';
import { absolute, ceil, floor, isDecimal, round, type Decimal } from '../values/decimal.js';
import { DECIMAL, INTEGER } from '../values/typed.js';
import { apply, binary, guarded, unary, type LanguageFunction, type Primitive } from './operator.js';

const MAX_PLACES = 100;

function rounding(mode: 'half_up' | 'half_even', toWhole: string, ...helpers: string[]): Primitive {
  const name = `round_${mode}`;
  const definition = guarded(
    `${name}(a, places)`,
    `multiply(${toWhole}(multiply(a, power_of_ten(places))), power_of_ten(0 - places))`,
    'is_number(a)',
    'is_whole(places)',
    `abs(places) <= ${MAX_PLACES}`,
  );
  return {
    name,
    accepts: isDecimal,
    steps: () => 20,
    closure: binary((a, places) =>
      isDecimal(a) && typeof places === 'number' && Number.isInteger(places) && Math.abs(places) <= MAX_PLACES
        ? round(a, places, mode)
        : undefined,
    ),
    rego: [definition, ...helpers].join('\n\n'),
  };
}

const halfUp = rounding('half_up', 'round', 'power_of_ten(n) := to_number(concat("", ["1e", format_int(n, 10)]))');
const halfEven = rounding(
  'half_even',
  'nearest_even',
  'nearest_even(a) := 2 * round(a * 0.5) if {\n\tabs(a - round(a)) == 0.5\n} else := round(a)',
);

function ofNumber(builtin: string, compute: (a: Decimal) => Decimal): Primitive {
  return {
    name: `${builtin}_of`,
    accepts: isDecimal,
    closure: unary((a) => (isDecimal(a) ? compute(a) : undefined)),
    rego: guarded(`${builtin}_of(a)`, `${builtin}(a)`, 'is_number(a)'),
  };
}

const [floorOf, ceilOf, absOf] = [ofNumber('floor', floor), ofNumber('ceil', ceil), ofNumber('abs', absolute)];

export const ROUNDING_PRIMITIVES = [halfUp, halfEven, floorOf, ceilOf, absOf];

const MODES = new Map([
  ['half_up', halfUp],
  ['half_even', halfEven],
]);

const roundTo: LanguageFunction = {
  parameters: ['number', 'places', "'half_even'"],
  optional: 2,
  check: (checker, number, places?: Operand, mode?: Operand) => {
    const primitive = mode ? MODES.get(textLiteral(mode) ?? '') : halfUp;
    if (!primitive) {
      const advice = "Write 'half_even', or leave it out to round halves away from zero.";
      return checker.error(
        (mode ?? number).syntax,
        'WRONG_ARGUMENTS',
        `${shown(mode ?? number)} is no way to round.`,
        advice,
      );
    }
    const digits = places ? checker.whole(places, -MAX_PLACES, MAX_PLACES) : numeral(0);
    const givesWhole = isWhole(number) || (digits.kind === 'number' && Number(digits.digits) <= 0);
    return { term: apply(primitive, checker.expect(number, 'number'), digits), type: givesWhole ? INTEGER : DECIMAL };
  },
  says: (number, places = '0', mode = '') =>
    `${number} rounded to ${places === '0' ? 'a whole number' : `${places} ${places === '1' ? 'place' : 'places'}`}` +
    (mode.includes('even') ? ' (halves to even)' : ''),
};

function ofOneNumber(primitive: Primitive, says: LanguageFunction['says']): LanguageFunction {
  return {
    parameters: ['number'],
    check: (checker, number) => ({
      term: apply(primitive, checker.expect(number, 'number')),
      type: primitive === absOf && !isWhole(number) ? DECIMAL : INTEGER,
    }),
    says,
  };
}

export const ROUNDING_FUNCTIONS = {
  round: roundTo,
  floor: ofOneNumber(floorOf, (number) => `${number} rounded down`),
  ceil: ofOneNumber(ceilOf, (number) => `${number} rounded up`),
  abs: ofOneNumber(absOf, (number) => `the absolute value of ${number}`),
};
