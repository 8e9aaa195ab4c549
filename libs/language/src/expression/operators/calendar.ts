import type { Checker } from '../check/checker.js';
import { array, constant, isDay, numeral, textLiteral, type DateReading, type Operand } from '../check/operand.js';
import type { FactTerm, Term } from '../checked.js';
import {
  DAY,
  END_OF_INSTANTS,
  FIRST_INSTANT,
  monthsLater,
  startOfDay,
  weekdayOf,
  yearsBetween,
} from '../values/calendar.js';
import { add, compareDecimals, floor, isDecimal, isWholeNumber, type Decimal } from '../values/decimal.js';
import { MILLISECONDS_A_DAY } from '../values/instant.js';
import { CLOCK_CHANGES_UNTIL, clockChangesOf, UTC } from '../values/time-zone.js';
import { DATETIME, INTEGER } from '../values/typed.js';
import { isValues } from '../values/value.js';
import { firstKnown } from './logic.js';
import { apply, binary, guarded, ternary, unary, type LanguageFunction, type Primitive } from './operator.js';

/** More days than there are from the first instant to the last. */
const MAX_COUNT = 4_000_000;

const CIVIL_STEPS = 300;

/** The Gregorian calendar, in years that begin on 1 March, so that a leap day comes last. */
const CIVIL = `day_of(instant) := floor(floor(instant) / ${MILLISECONDS_A_DAY})

# Days since 1970 to the first of a month, which is counted from March of the year 0.
first_of(month) := (days_to_year + floor(((153 * (month - (12 * year))) + 2) / 5)) - 719468 if {
	year := floor(month / 12)
	days_to_year := (((365 * year) + floor(year / 4)) - floor(year / 100)) + floor(year / 400)
}

# The mean length of a month is never more than one month out.
month_of(day) := max([month | some month in [near - 1, near, near + 1]; first_of(month) <= day]) if {
	near := floor((day + 719468) / 30.436875)
}`;

function moving(name: string, later: (day: number, count: number) => number, steps: string[], helpers = ''): Primitive {
  const definition = guarded(
    `${name}(instant, n)`,
    'result',
    'is_number(instant)',
    'is_whole(n)',
    `abs(n) <= ${MAX_COUNT}`,
    ...steps,
    `result := instant + (days * ${MILLISECONDS_A_DAY})`,
    `result >= ${FIRST_INSTANT}`,
    `result < ${END_OF_INSTANTS}`,
  );
  return {
    name,
    accepts: isDecimal,
    steps: () => (helpers ? CIVIL_STEPS : 20),
    closure: binary((instant, count) => {
      if (!isDecimal(instant) || !isDecimal(count) || !isWholeNumber(count) || Math.abs(Number(count)) > MAX_COUNT)
        return undefined;
      const day = startOfDay(instant);
      const target = later(day, Number(count));
      return target >= FIRST_INSTANT && target < END_OF_INSTANTS ? add(instant, target - day) : undefined;
    }),
    rego: helpers ? `${definition}\n\n${helpers}` : definition,
  };
}

const daysAfter = moving('days_after', (day, days) => day + days * MILLISECONDS_A_DAY, ['days := n']);

const monthsAfter = moving(
  'months_after',
  monthsLater,
  [
    'day := day_of(instant)',
    'month := month_of(day)',
    'days := min([first_of(month + n) + (day - first_of(month)), first_of((month + n) + 1) - 1]) - day',
  ],
  CIVIL,
);

const wholeYears: Primitive = {
  name: 'whole_years',
  steps: () => CIVIL_STEPS,
  accepts: isDecimal,
  closure: binary((a, b) => (isDecimal(a) && isDecimal(b) ? yearsBetween(startOfDay(a), startOfDay(b)) : undefined)),
  rego: `${guarded(
    'whole_years(a, b)',
    'floor(max([years, 0])) + ceil(min([years, 0]))',
    'is_number(a)',
    'is_number(b)',
    'years := (calendar_place(day_of(b)) - calendar_place(day_of(a))) / (12 * 31)',
  )}

calendar_place(day) := (31 * month) + (day - first_of(month)) if {
	month := month_of(day)
}`,
};

const dayOfWeek: Primitive = {
  name: 'day_of_week',
  accepts: isDecimal,
  closure: unary((day) => (isDecimal(day) ? weekdayOf(startOfDay(day)) : undefined)),
  // The first day of 1970 was a Thursday.
  rego: guarded('day_of_week(a)', '(days - (7 * floor(days / 7))) + 1', 'is_number(a)', 'days := day_of(a) + 3'),
};

/** A day is found before the engine. This makes null unknown, and keeps operators from taking the day for a path. */
const knownDay: Primitive = {
  name: 'known_day',
  accepts: isDecimal,
  closure: unary((day) => (isDecimal(day) ? day : undefined)),
  rego: guarded('known_day(a)', 'a', 'is_number(a)'),
};

/** The time plus the shift that stands at the place of the last start before it. Unknown where that is no number. */
const shifted: Primitive = {
  name: 'shifted',
  steps: ([, starts]) => (starts?.kind === 'array' ? starts.items.length : 0),
  accepts: (value) => value !== undefined && value !== null,
  closure: ternary((time, starts, shifts) => {
    if (!isDecimal(time) || !isValues(starts) || !isValues(shifts)) return undefined;
    const whole: Decimal = floor(time);
    const shift = shifts[starts.findLastIndex((start) => isDecimal(start) && compareDecimals(start, whole) <= 0)];
    return isDecimal(shift) ? add(time, shift) : undefined;
  }),
  rego: guarded(
    'shifted(instant, starts, shifts)',
    'instant + shift',
    'is_number(instant)',
    'whole := floor(instant)',
    'shift := shifts[count([start | some start in starts; start <= whole]) - 1]',
    'is_number(shift)',
  ),
};

export const CALENDAR_PRIMITIVES = [daysAfter, monthsAfter, wholeYears, dayOfWeek, knownDay, shifted];

/**
 * Moves an instant by the zone's clocks, so that it keeps its time of day. A time that the clocks show twice is the
 * earlier one, and one that they skip lies as far after the gap.
 */
function byTheClock(instant: Term, timeZone: string, move: (time: Term) => Term): Term {
  if (timeZone === UTC) return move(instant);
  const changes = clockChangesOf(timeZone);
  const shift = (time: Term, starts: number[], shifts: number[]): Term =>
    apply(
      shifted,
      time,
      array([...starts, CLOCK_CHANGES_UNTIL].map(numeral)),
      array([...shifts.map(numeral), constant(null)]),
    );
  const local = shift(
    instant,
    changes.map(({ start }) => start),
    changes.map(({ offset }) => offset),
  );
  return shift(
    move(local),
    changes.map(({ start, offset }, index) => start + Math.max(offset, changes[index - 1]?.offset ?? offset)),
    changes.map(({ offset }) => 0 - offset),
  );
}

function adding(primitive: Primitive, unit: string): LanguageFunction {
  return {
    parameters: ['date', unit],
    check: (checker, date, count) => {
      const amount = checker.whole(count);
      const move = (time: Term): Term => apply(primitive, time, amount);
      const moved = (reading: DateReading): Term => move(checker.date(date, reading));
      if (isDay(date)) return { term: moved('day'), type: DAY };
      const ofInstant = byTheClock(checker.instant(date), checker.timeZone, move);
      return {
        term: checker.timeZone === UTC ? ofInstant : apply(firstKnown, moved('plain_day'), ofInstant),
        type: DATETIME,
        mayBeDay: date.mayBeDay ?? (date.type.kind !== 'instant' && textLiteral(date) === undefined),
        readAs: (reading) => (reading === 'day' || reading === 'plain_day' ? moved(reading) : undefined),
      };
    },
    says: (date, count) => `${date} plus ${count} ${count === '1' ? unit.slice(0, -1) : unit}`,
  };
}

const dayOf = (checker: Checker, date: Operand): Term => checker.date(date, 'day');

const NOW: FactTerm = {
  kind: 'fact',
  root: 'now',
  segments: [],
  view: 'value',
  type: DATETIME,
  declared: false,
  inObject: false,
};

export const CALENDAR_FUNCTIONS: Readonly<Record<string, LanguageFunction>> = {
  today: {
    parameters: [],
    check: (checker) => ({ term: apply(knownDay, checker.dateFact(NOW, 'day')), type: DAY }),
    says: () => 'today',
  },
  date: {
    parameters: ['date'],
    check: (checker, date) => ({ term: apply(knownDay, dayOf(checker, date)), type: DAY }),
    says: (date) => `the day of ${date}`,
  },
  add_days: adding(daysAfter, 'days'),
  add_months: adding(monthsAfter, 'months'),
  years_between: {
    parameters: ['earlier', 'later'],
    check: (checker, earlier, later) => ({
      term: apply(wholeYears, dayOf(checker, earlier), dayOf(checker, later)),
      type: INTEGER,
    }),
    says: (earlier, later) => `the number of years from ${earlier} to ${later}`,
  },
  weekday: {
    parameters: ['date'],
    check: (checker, date) => ({ term: apply(dayOfWeek, dayOf(checker, date)), type: INTEGER }),
    says: (date) => `the weekday of ${date} (Monday is 1)`,
  },
};
