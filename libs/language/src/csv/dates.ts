import type { Readings } from './convention.js';

export const DATE_ORDERS = ['dmy', 'mdy'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

// prettier-ignore
const MONTHS = [
  'january', 'february', 'march', 'april', 'may', 'june', 'july', 'august', 'september', 'october', 'november', 'december',
];

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i;
const TIME =
  /(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.?m\.?)? ?(Z|UTC|GMT)? ?(?:([+-]\d\d):?(\d\d)?)?(?: UTC)?$/i;
const YEAR_FIRST = /^(\d{4})(?:[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[.日]?|(\d\d)(\d\d))$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})$/;
const DAY_AND_NAME = /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[- ]?(?<month>[a-z]{3,9})\.?,?[- ]?(?<year>\d{4})$/i;
const NAME_AND_DAY = /^(?<month>[a-z]{3,9})\.? +(?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})$/i;

const two = (part: string | number): string => String(part).padStart(2, '0');

/** A date as people write it, in ISO 8601 under each order. Whether that day exists is left to the check of its type. */
export function dateReadings(written: string, dateOnly: boolean): Readings<DateOrder, string> {
  const text = written.normalize('NFKC').replace(WEEKDAY, '');
  const clock = TIME.exec(text);
  const time = clock ? timeOf(clock) : '';
  // Spreadsheets and drivers add midnight to a date.
  const suffix = dateOnly && /^T00:00:00(\.0+)?(Z|\+00:00)?$/.test(time) ? '' : time;
  const iso = (year = '', month: string | number = '', day = ''): string | undefined =>
    Number(month) >= 1 && Number(month) <= 12 ? `${year}-${two(month)}-${two(day)}${suffix}` : undefined;
  const inBoth = (date: string | undefined): Readings<DateOrder, string> => ({ dmy: date, mdy: date });

  const date = text.slice(0, clock?.index);
  const yearFirst = YEAR_FIRST.exec(date);
  if (yearFirst) return inBoth(iso(yearFirst[1], yearFirst[2] ?? yearFirst[4], yearFirst[3] ?? yearFirst[5]));
  const [, first, mark, second, year] = YEAR_LAST.exec(date) ?? [];
  // Nobody who writes dots puts the month first.
  if (mark === '.') return inBoth(iso(year, second, first));
  if (mark) return { dmy: iso(year, second, first), mdy: iso(year, first, second) };
  const named = (DAY_AND_NAME.exec(date) ?? NAME_AND_DAY.exec(date))?.groups;
  const month = named?.month?.toLowerCase();
  return month ? inBoth(iso(named?.year, MONTHS.findIndex((name) => name.startsWith(month)) + 1, named?.day)) : {};
}

/** What a spreadsheet makes of a date, where too little of it is left to be sure of the day. */
export function lossInDate(text: string): string | undefined {
  if (/^\d{5}([.,]\d+)?$/.test(text)) return "looks like a spreadsheet's serial number of a day";
  return /^\d\d?([-/.])(\d\d?|[a-z]{3})\1\d\d( |$)/i.test(text) ? 'has a year of two digits' : undefined;
}

function timeOf([
  ,
  hour = '',
  minute = '',
  second = '00',
  fraction,
  half,
  utc,
  hours,
  minutes,
]: RegExpExecArray): string {
  const ofDay = half && Number(hour) <= 12 ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : hour;
  const offset = hours ? `${hours}:${minutes ?? '00'}` : utc ? 'Z' : '';
  return `T${two(ofDay)}:${minute}:${second}${fraction ? `.${fraction}` : ''}${offset}`;
}
