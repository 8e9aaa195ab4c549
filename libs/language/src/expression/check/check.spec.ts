import { describeExpression, printRead } from '#language';
import { check } from '../test/check.js';

test.each([
  ["total > '10'", 'TYPE_MISMATCH', "'10'", /Remove the quotes/],
  ['total', 'TYPE_MISMATCH', 'total', /Expected true or false/],
  ['due + 1 > a', 'TYPE_MISMATCH', 'due', /days_between/],
  ['lines > 1', 'TYPE_MISMATCH', 'lines', /has no order/],
  ['lines.price > 1', 'TYPE_MISMATCH', 'lines.price', /exists x in list/],
  ['len(lines) > 1', 'TYPE_MISMATCH', 'lines', /count\(list\)/],
  ['exists x in total: (x)', 'TYPE_MISMATCH', 'total', /Expected a list/],
  ['chnged(total)', 'UNKNOWN_FUNCTION', 'chnged(total)', /Did you mean "changed"/],
  ['rond(total) > 1', 'UNKNOWN_FUNCTION', 'rond(total)', /Did you mean "round"/],
  ['flooor(total) > 1', 'UNKNOWN_FUNCTION', 'flooor(total)', /Did you mean "floor"/],
  ['to_lower(a) == b', 'UNKNOWN_FUNCTION', 'to_lower(a)', /Did you mean "lower"/],
  ['sqrt(total) > 1', 'UNKNOWN_FUNCTION', 'sqrt(total)', /The functions are/],
  ['mod(total, 2) > 1', 'UNKNOWN_FUNCTION', 'mod(total, 2)', /The functions are/],
  ['round() > 1', 'WRONG_ARGUMENTS', 'round()', /1 to 3 arguments/],
  ['round(total, 1.5) > 1', 'WRONG_ARGUMENTS', '1.5', /whole number from -100 to 100/],
  ["round(total, 1, 'even') > 1", 'WRONG_ARGUMENTS', "'even'", /half_even/],
  ["if(a, 1, 'x') == b", 'TYPE_MISMATCH', "'x'", /one type/],
  ['concat(total) == a', 'TYPE_MISMATCH', 'total', /Expected text/],
  ['a in get(b, terms)', 'WRONG_ARGUMENTS', 'get(b, terms)', /by its path/],
  ["a in enum('Nope')", 'DANGLING_REFERENCE', "enum('Nope')", /no Enum/],
  ['weekday(total) == 1', 'TYPE_MISMATCH', 'total', /Expected a date/],
  ['constructor(a)', 'UNKNOWN_FUNCTION', 'constructor(a)', /The functions are/],
  ['days_between(due) > 1', 'WRONG_ARGUMENTS', 'days_between(due)', /earlier, later/],
  ["has_type(a, 'txt')", 'WRONG_ARGUMENTS', "'txt'", /Did you mean "text"/],
  ['changed(a)', 'UNKNOWN_FIELD', 'a', /declared field/],
  ['previous.totl > 1', 'UNKNOWN_FIELD', 'previous.totl', /Did you mean "total"/],
  ["terms in ['net30', 'prepayd']", 'UNKNOWN_OPTION', "'prepayd'", /Did you mean "prepaid"/],
  ["due < '2026-02-30'", 'INVALID_DATE', "'2026-02-30'", /ISO 8601/],
  ["a < '01/02/2026'", 'INVALID_DATE', "'01/02/2026'", /ISO 8601/],
  ["a matches '(?=x)'", 'INVALID_PATTERN', "'(?=x)'", /lookahead/],
  ["a matches '(x)\\1'", 'INVALID_PATTERN', "'(x)\\1'", /backreferences/],
  ["a matches '\\pL{1000}'", 'INVALID_PATTERN', "'\\pL{1000}'", /repeats too much/],
  ['a matches b', 'INVALID_PATTERN', 'b', /written out/],
  ['total < 1e400', 'INEXACT_NUMBER', '1e400', /exactly/],
  ["a == '\\ud800'", 'INVALID_TEXT', "'\\ud800'", /surrogate/],
  ['exists now in a: (true)', 'RESERVED_NAME', 'exists now in a: (true)', /reserved/],
])('%s is a %s', (text, code, culprit, words) => {
  const { problems } = check(text, 'boolean');
  expect(problems).toMatchObject([{ severity: 'error', code }]);
  expect(text.slice(problems[0].span?.start, problems[0].span?.end)).toBe(culprit);
  expect(`${problems[0].message} ${problems[0].suggestion}`).toMatch(words);
});

test.each([
  ['now after due', 'today() after due'],
  ["sent <= '2026-12-31'", "date(sent) <= '2026-12-31'"],
  ['add_days(sent, 1) == due', 'date(add_days(sent, 1)) == due'],
  ['during(now, due, due)', 'during(today(), due, due)'],
])('%s compares an instant with a day, which %s does not', (text, mend) => {
  const suggestion = `To compare days, write: ${mend}`;
  expect(check(text).problems).toMatchObject([{ severity: 'warning', code: 'DAY_AGAINST_INSTANT', suggestion }]);
  expect(check(mend).problems).toEqual([]);
});

test.each(['now after sent', 'a after due', 'add_days(a, 1) > due'])('%s draws no warning', (text) => {
  expect(check(text).problems).toEqual([]);
});

test('every problem is reported once, in order', () => {
  const { problems } = check("totl > 1 and forall x in [1, 2]: (terms == 'x') or exists l in lines: (l.prise > 1)");
  expect(problems.map(({ severity, code, suggestion }) => [severity, code, suggestion])).toEqual([
    ['warning', 'UNDECLARED_NAME', 'Did you mean "total"?'],
    ['error', 'UNKNOWN_OPTION', 'The options are prepaid, net30.'],
    ['warning', 'UNKNOWN_MEMBER', 'Did you mean "price"?'],
  ]);
});

test.each([
  ['written lists', `${'forall x in [1, 2, 3, 4]: '.repeat(30)}true`],
  ['shared operands', `${'('.repeat(30)}a${' in [true, false, null])'.repeat(30)}`],
  ['untyped extremes', `${'max(x in a where '.repeat(30)}true${') before now'.repeat(30)}`],
  ['choices', `${'coalesce('.repeat(60)}a${', b)'.repeat(60)}`],
])('an expression cannot explode through %s', (_, text) => {
  expect(check(text).problems.map(({ code }) => code)).toContain('EXPRESSION_TOO_COMPLEX');
});

test('a checked expression is plain JSON, and lists what it reads', () => {
  const { checked } = check("changed(total) and actor has_role 'x' and exists l in lines: (l.price > a.limit + total)");
  expect(JSON.parse(JSON.stringify(checked))).toStrictEqual(checked);
  expect(checked.reads.map(printRead)).toEqual(['total', 'previous.total', 'actor.roles', 'lines', 'a.limit']);
});

test.each([
  ["terms == 'prepaid' and a is null", "terms is 'prepaid' and a is empty"],
  ['not (total > 10 or a in [1, 2])', 'total is at most 10 and a is not one of 1, 2'],
  ['not changed(total) or a and b', 'total is unchanged or (a is true and b is true)'],
  ['(total + 1) * 2 >= previous.total', '(total plus 1) times 2 is at least the previous total'],
  ['forall l in lines: (l.price > 0)', 'for every l in lines, l.price is more than 0'],
  ['round(total % 2, 2) > abs(a)', '(total modulo 2) rounded to 2 places is more than the absolute value of a'],
  ['if(total > 1, a, 0) == coalesce(b, 1)', '(a if total is more than 1, otherwise 0) is (b, or else 1)'],
  ['today() > add_days(due, 30)', 'today is more than due plus 30 days'],
  ['unique(l in lines: l.price)', 'no two l in lines have the same l.price'],
  [`a in [${Array.from({ length: 215 }, (_, n) => n).join()}]`, 'a is one of 0, 1, 2 or 212 more'],
  [`a matches '${'x'.repeat(500)}'`, `a matches the pattern '${'x'.repeat(40)}…'`],
  ['sum(l in lines: l.price)', 'the sum of l.price over every l in lines'],
])('%s reads: %s', (text, english) => {
  expect(describeExpression(check(text).checked)).toBe(english);
});
