import type { Facts, JsonObject, Verdict } from '#language';
import { entity, facts, rule } from './programs.js';

const context = (values: JsonObject) => ({ context: values });
const record = (values: JsonObject) => ({ record: values });
const update = (before: JsonObject, after: JsonObject) => ({ action: 'update', previous: before, record: after });
const U = 'unknown';

type Row = [expression: string, facts: Partial<Facts>, verdict: Verdict];

/** Stock OPA divides in binary, so it is not held to these. */
const QUOTIENTS: Row[] = [
  ['a / 3 == 0.333333333333333333', context({ a: 1 }), true],
  ['a / 3 == -666.666666666666667', context({ a: -2000 }), true],
  ['a / 2 == 500000000000000001', context({ a: 1e18 }), false],
  ['total / 2 == 500000000000000001', record({ total: '1000000000000000001' }), true],
  ['a * a * a > 1e300 and a + 1 > a', context({ a: 1e300 }), true],
  // A product of more than 576 digits takes the WASM runtime through its calloc.
  ['(1 + a) * (1 - a) + a * a == 1', context({ a: 1e-300 }), true],
];

const PORTABLE: Row[] = [
  // What units and intervals are written out as.
  ["a * lookup(b, ['g', 'kg'], [0.001, 1]) == 0.3", context({ a: 300, b: 'g' }), true],
  ...['m', null, 0].map((b): Row => ["lookup(b, ['g', 'kg'], [0.001, 1]) > 0", context({ b }), U]),
  ["seconds_between(a, '2026-01-01T00:01:30Z') == 90", context({ a: '2026-01-01' }), true],
  ["during(a, '09:00', '17:00')", context({ a: '2026-01-01T11:00:00+02:00' }), true],
  ["during(a, '09:00', '17:00')", context({ a: '2026-01-01T17:00:00Z' }), false],
  ["during(a, '22:00', '06:00')", context({ a: '1969-12-31T23:00:00Z' }), true],
  ["during(a, '2026-01-01', '2026-02-01')", context({ a: '2026-02-01' }), false],
  ["during(a, '09:00', '17:00')", context({ a: 'noon' }), U],
  // Absent, null and wrongly typed.
  ["customer.region not in ['EU']", {}, U],
  ["customer.region not in ['EU']", context({ customer: null }), true],
  ["customer.region not in ['EU']", context({ customer: 'EU' }), U],
  ['a is null', {}, true],
  ['a is not null', context({ a: false }), true],
  ['a == null', {}, U],
  ["name == 'x'", {}, false],
  ["name != 'x'", {}, true],
  ["name == 'x'", context({ name: 'x' }), false],
  ["a == 'x'", record({ a: 'x' }), U],
  ["name != 'x'", record({ name: 5 }), U],
  ['name is null', record({ name: 5 }), false],
  ["details.a.b == 'x'", record({ details: {} }), false],
  ['vendor.rating < 3', context({ vendor: { rating: '2.5' } }), true],
  ['vendor.rating == 3', context({ vendor: {} }), U],
  ...[null, 'abc', '11', true, [11], {}].map((a): Row => ['a > 10', context({ a }), U]),
  ['a == 1', context({ a: '1' }), U],
  ['a != b', context({ a: {}, b: [] }), U],
  ['a == b', context({ a: ['instant', 0], b: '1970-01-01' }), U],
  ["a in [1, 'x', null]", context({ a: null }), true],
  ["a in [1, 'x']", context({ a: 'y' }), U],
  ['constructor is null and a.toString is null', context({ a: {} }), true],
  ['__proto__.x == 1', context(JSON.parse('{"__proto__": {"x": 1}}')), true],
  // Kleene's logic.
  ['a > 10 and b', context({ b: false }), false],
  ['a > 10 and b', context({ b: true }), U],
  ['total >= 10 and b', { ...record({ total: 10 }), ...context({ b: true }) }, true],
  ['total <= 10 and b', { ...record({ total: 10 }), ...context({ b: true }) }, true],
  ['total > 10 and b', record({ total: 10 }), false],
  ['total < 10 and b', record({ total: 10 }), false],
  ['total > 10 and b', { ...record({ total: '10.000000000000000001' }), ...context({ b: true }) }, true],
  ['total > 10 and b', { ...record({ total: null }), ...context({ b: true }) }, U],
  ['a > 10 or b', context({ b: true }), true],
  ['not a', context({ a: 0 }), U],
  ['urgent', {}, U],
  // Decimals.
  ['a + b == 0.3', context({ a: 0.1, b: 0.2 }), true],
  ['a - 3 == 0.14159', context({ a: 3.14159 }), true],
  ['a - 1000000 == 0.1', context({ a: 1000000.1 }), true],
  ['a * 3 == 3.3', context({ a: 1.1 }), true],
  ['total == 500', record({ total: '500.00' }), true],
  ['total > 9007199254740992', record({ total: '9007199254740993' }), true],
  ['a + 2 == 9007199254740993', context({ a: 9007199254740991 }), true],
  ['total > 0', record({ total: '1e400' }), U],
  ['quantity > 0', record({ quantity: 1.5 }), U],
  ['a / b > 0', context({ a: 1, b: 0 }), U],
  ['a / b > 0', context({ a: 0, b: 0 }), U],
  ['-a / 4 == -2.5', context({ a: 10 }), true],
  // Dates.
  ...['before', '<'].map((less): Row => [
    `a ${less} b`,
    context({ a: '2026-01-01T01:00:00+02:00', b: '2025-12-31T23:30:00Z' }),
    true,
  ]),
  ['a == b', context({ a: '2026-01-01T02:00:00+02:00', b: '2026-01-01' }), true],
  ['a < b', context({ a: '01/02/2026', b: '02/01/2025' }), U],
  ["a < '2026-06-01'", context({ a: '01/02/2026' }), U],
  ['due before now', record({ due: '2026-02-30' }), U],
  ["sent after '2026-01-01T00:00:00Z'", record({ sent: '2026-01-01T00:00:00.000000001Z' }), true],
  ['days_between(due, now) == 28', record({ due: '2026-02-01' }), true],
  ['days_between(now, due) == -28', record({ due: '2026-02-01' }), true],
  ['max(a) before now', context({ a: ['2026-01-01', '2026-04-01'] }), false],
  // Text.
  ['len(a) == 3', context({ a: 'å—😀' }), true],
  ['len(a) == 3', context({ a: 'a\0b' }), true],
  ["a contains '😀' and a startswith 'é' and a endswith ''", context({ a: 'é😀!' }), true],
  ["name contains 'x'", {}, U],
  ["a matches '\\d{3}'", context({ a: 'no. 123!' }), true],
  ["a matches '^.$'", context({ a: '😀' }), true],
  ["a matches '(?i)^É(?<rest>.*)$'", context({ a: 'école' }), true],
  ["a matches '\\B'", context({ a: 'aéb' }), false],
  ["a matches '^[\\pL-]\\PL\\p{Han}\\Q[.'", context({ a: '\u{10570}1\u{31350}[.' }), true],
  ["a matches '^\\pL{1,20}$'", context({ a: 'école' }), true],
  ["a matches '^a$'", context({ a: 'a\n' }), false],
  ["name < '😀' and name > 'z'", record({ name: '\uffee' }), true],
  ["a != 'x'", context({ a: '\ud800' }), U],
  ['is_blank(name) and is_blank(a) and is_blank(b)', context({ a: ' \t\u00a0', b: null }), true],
  ['is_blank(a)', context({ a: 0 }), false],
  ["has_type(details.a, 'decimal') and has_type(details.a, 'text')", record({ details: { a: '1.5' } }), true],
  ["has_type(details.a, 'integer') or has_type(details.b, 'text')", record({ details: { a: 1.5 } }), false],
  // Lists.
  ['exists l in a: (l.qty > 5)', context({ a: [{}, { qty: 6 }] }), true],
  ['exists l in a: (l.qty > 5)', context({ a: [{}, { qty: 1 }] }), U],
  ['forall l in a: (l.qty > 5)', context({ a: [{}, { qty: 1 }] }), false],
  ['forall l in a: (l > 5)', context({ a: [] }), true],
  ['forall l in a: (l > 5)', context({ a: { x: 6 } }), U],
  ['forall l in lines: (l.price > 5)', {}, U],
  ['exists_unique l in a: (l > 5)', context({ a: [6, 1] }), true],
  ['exists_unique l in a: (l > 5)', context({ a: [6, null] }), U],
  ['exists_unique l in a: (l > 5)', context({ a: [6, 6, null] }), false],
  ['forall x in a: (exists y in x.ys: (y == x.n))', context({ a: [{ n: 1, ys: [2, 1] }] }), true],
  ['sum(l in lines: l.price) == 0.4', record({ lines: [{ price: '0.1' }, { price: 0.1 }, { price: 0.2 }] }), true],
  ['sum(l in lines: l.price) > 0', record({ lines: [{ price: 1 }, {}] }), U],
  ['sum(l in lines where l.price is not null: l.price) == 1', record({ lines: [{ price: 1 }, {}] }), true],
  ['sum(a) == 0 and count(a) == 0', context({ a: [] }), true],
  ...['min', 'max', 'avg'].map((name): Row => [`${name}(a) == 0`, context({ a: [] }), U]),
  ['avg(a) == 2 and min(a) == 1 and max(a) == 4', context({ a: [1, 4, 1] }), true],
  ['count(x in a where x > 1) == 1 and count(x in a: x > 0) == 2', context({ a: [1, 2] }), true],
  ['max(x in [a, b]: x) == 2', context({ a: 1, b: 2 }), true],
  ['sum(a) in b', context({ a: [1, 2], b: [2, 3] }), true],
  ["'x' in tags and tags contains 'y' and tags == ['x', 'y']", record({ tags: ['x', 'y'] }), true],
  ["a contains 'x'", context({ a: ['xy'] }), false],
  // The actor and the change.
  ["actor has_role 'clerk' and not actor has_role 'cler' and action == 'create'", {}, true],
  ["actor has_role ['admin', 'clerk']", {}, true],
  ['changed(total)', record({ total: 0 }), true],
  ['changed(total)', { ...record({ total: 0 }), previous: { total: 0 } }, true],
  ['changed(total)', {}, false],
  ['changed(total)', { action: 'update' }, U],
  ['previous.total is null', { action: 'update' }, U],
  ['previous.total is null', {}, true],
  ['changed(total)', update({ total: 500 }, { total: '500.00' }), false],
  ['changed(total)', update({ total: 500 }, { total: 'five' }), true],
  ['changed(name)', update({}, { name: null }), false],
  ['changed(sent)', update({ sent: '2026-01-01T02:00:00+02:00' }, { sent: '2026-01-01T00:00:00Z' }), false],
  ['changed(details)', update({ details: { a: 1, b: [2], c: null } }, { details: { b: [2], a: 1 } }), false],
  ['changed(details.a) and not changed(details.b)', update({ details: { a: 1 } }, { details: { a: '1' } }), true],
];

export const MEANINGS = [...PORTABLE, ...QUOTIENTS].map(([expression, given, verdict], index) => ({
  rule: rule(`row-${index}`, expression, { form: `form-${index}` }),
  facts: facts(given),
  verdict,
  isPortable: index < PORTABLE.length,
  title: `${expression} on ${JSON.stringify(given)} is ${verdict}`,
}));

export const MEANINGS_PROGRAM = entity(
  'meanings',
  MEANINGS.map((meaning) => meaning.rule),
);
