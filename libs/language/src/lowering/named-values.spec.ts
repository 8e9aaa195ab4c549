import { emptyModel, NO_FACTS, planSources, verdictOf } from '#language';
import { brief, expectFaults, plan, publish } from '../model/test/support.js';

const model = (values: string, when = 'true', head = '') => `entity: parcel
${head}
fields:
  price: decimal
  round: decimal
  if: boolean
  date: date
  code: {type: select, options: [a, b]}
  weight: {type: decimal, constraints: {unit: kg}}
governance:
  values: ${values}
  rules:
    - {id: r, scope: form, trigger: before_commit, outcome: warn, when: "${when}"}
---
enum: Codes
members: {A: a, Z: z}
`;

function fires(values: string, when: string, record: object, head?: string) {
  const { rules } = publish(model(values, when, head)).model.program('parcel');
  return verdictOf(rules.at(-1).fires, { ...NO_FACTS, record, now: '2026-03-01T12:00:00Z' });
}

test.each([
  ['{a: »a + 1}', 'VALUE_CYCLE'],
  ['{a: »b + 1, b: c, c: previous.a, d: a}', 'VALUE_CYCLE'],
  ['{»price: "1"}', 'RESERVED_NAME'],
  ['{»now: "1"}', 'RESERVED_NAME'],
  ['{a: price + »date, b: a + 1}', 'TYPE_MISMATCH'],
])('values: %s is one %s', (values, code) => {
  expectFaults(model(values), code);
});

test('a fault in a value is reported there, and not again where it is used', () => {
  const { diagnostics } = plan(model('{a: prise * 2}', 'a > 1 and a < 9'));
  expect(diagnostics.filter(({ code }) => code === 'UNDECLARED_NAME')).toHaveLength(1);
});

test('values that double each other are refused, not unrolled', () => {
  const values = Array.from({ length: 18 }, (_, n) => `v${n + 1}: v${n} + v${n}`);
  expect(brief(plan(model(`{v0: price, ${values.join(', ')}}`)))[0]).toMatch(/^EXPRESSION_TOO_COMPLEX/);
});

test.each([
  ['{twice: price * 2}', 'exists price in [5]: (twice == 2 and price == 5)', { price: 1 }],
  ['{twice: price * 2}', 'exists twice in [5]: (twice == 5)', { price: 1 }],
  [`{open: "['a', 'b']"}`, 'code in open', { code: 'b' }],
  ['{load: weight * 2}', "load == quantity(3000, 'g')", { weight: 1.5 }],
  ['{}', "abs(weight) == quantity(1500, 'g') and round(weight) == quantity(2000, 'g')", { weight: 1.5 }],
  ['{}', "coalesce(weight, quantity(500, 'g')) == 0.5", {}],
  ['{}', "code in enum('Codes')", { code: 'a' }],
  [
    '{}',
    "if(if, round(round, 1), 0) == 0.3 and date(date) == '2026-01-01'",
    { if: true, round: 0.25, date: '2026-01-01' },
  ],
])('with values: %s, %s on %j', (values, when, record) => {
  expect(fires(values, when, record)).toBe(true);
});

test('the time zone is an IANA name, and today() is taken in it', () => {
  expect(fires('{}', 'today() > date', { date: '2026-03-01' }, 'time_zone: Pacific/Kiritimati')).toBe(true);
  expect(fires('{}', 'today() > date', { date: '2026-03-01' })).toBe(false);
  for (const zone of ['Europe/Olso', 'BST', '"+01:00"'])
    expect(plan(model('{}', 'true', `time_zone: ${zone}`)).ok).toBe(false);
});

test('an Enum that a rule uses cannot be missing, and its values stay out of the next step', () => {
  expect(brief(plan(model('{}', "code in enum('Code')")))).toEqual([expect.stringMatching(/^DANGLING_REFERENCE/)]);
  const { rules } = publish(model('{}', "code in enum('Codes')")).model.program('parcel');
  expect(rules.at(-1).next).toEqual(["Make sure that code is not one of the values of 'Codes'."]);
});

test.each([
  ['dear and price < 50', true],
  ['round(price) > 5 and round(price) < 3', true],
  ['round(price) > 5 and price < 5.6', false],
  ["lower(code) == 'a' and upper(code) == 'A'", false],
  ["date(now) == '2026-01-01' and now > '2026-01-01T00:00:00Z'", false],
  ['get(extra, code) == 1 and extra != 1 and is_blank(extra) == false', false],
])('the analysis finds %s impossible: %s', (when, isImpossible) => {
  const files = [{ path: 'm.yaml', content: model('{dear: price > 100}', when) }];
  const { diagnostics } = planSources(emptyModel, files, { analyse: true });
  expect(diagnostics.some(({ code }) => code.startsWith('RULE_FIRES_ONLY'))).toBe(isImpossible);
});

test.each(['changed(lines)', "changed_in(lines, 'price')"])('%s can stand where `previous` is implied', (moved) => {
  const fields = { note: 'text', lines: { type: 'list', of: { price: 'decimal' } } };
  const governance = { values: { moved, before: 'previous.moved' }, fields: { note: { visible_when: moved } } };
  expect(brief(plan(JSON.stringify({ entity: 'e', fields, governance })))).toEqual([]);
});
