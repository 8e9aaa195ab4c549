import type { Checker } from '../check/checker.js';
import { numeral, textLiteral, type Operand } from '../check/operand.js';
import type { Term } from '../checked.js';
import { MILLISECONDS_A_DAY } from '../values/instant.js';
import { DECIMAL } from '../values/typed.js';
import { multiplication, subtraction, wholeDays } from './arithmetic.js';
import { allOf, anyOf } from './logic.js';
import { apply, condition, type LanguageFunction } from './operator.js';
import { atLeast, lessThan } from './ordering.js';

const TIME_OF_DAY = /^([01]\d|2[0-3]|24(?=:00(?::00)?$)):([0-5]\d)(?::([0-5]\d))?$/;

/** A midnight before every date, from which whole days are counted upward. */
const YEAR_ZERO = numeral(-719_529 * MILLISECONDS_A_DAY);

function millisecondsOf(operand: Operand): number | undefined {
  const [, hours, minutes, seconds = 0] = TIME_OF_DAY.exec(textLiteral(operand) ?? '') ?? [];
  return hours === undefined ? undefined : ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
}

function timeOfDay(checker: Checker, operand: Operand): Term {
  const instant = checker.instant(operand);
  const days = apply(multiplication, apply(wholeDays, YEAR_ZERO, instant), numeral(MILLISECONDS_A_DAY));
  return apply(subtraction, apply(subtraction, instant, YEAR_ZERO), days);
}

export const secondsBetween: LanguageFunction = {
  parameters: ['earlier', 'later'],
  check: (checker, earlier, later) => ({
    term: apply(multiplication, apply(subtraction, checker.instant(later), checker.instant(earlier)), numeral(0.001)),
    type: DECIMAL,
  }),
  says: (earlier, later) => `the number of seconds from ${earlier} to ${later}`,
};

export const during: LanguageFunction = {
  parameters: ['time', 'start', 'end'],
  check: (checker, time, start, end) => {
    const within = (join: typeof allOf, value: Term, from: Term, to: Term): Term =>
      apply(join, apply(atLeast, value, from), apply(lessThan, value, to));
    const [from, to] = [millisecondsOf(start), millisecondsOf(end)];
    if (from === undefined || to === undefined) {
      return condition(within(allOf, checker.instant(time), checker.instant(start), checker.instant(end)));
    }
    const clock = millisecondsOf(time);
    const value = clock === undefined ? timeOfDay(checker, time) : numeral(clock);
    return condition(within(from <= to ? allOf : anyOf, value, numeral(from), numeral(to)));
  },
  says: (time, start, end) => `${time} lies between ${start} and ${end}`,
  denies: (time, start, end) => `${time} does not lie between ${start} and ${end}`,
};
