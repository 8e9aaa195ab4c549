import fc, { type Arbitrary } from 'fast-check';
import { keyOfPath, type Facts, type Json } from '#language';
import { AGGREGATIONS, MANY_HITS, SINGLE_HITS } from './tables.js';

const pick = fc.constantFrom;

/** Text with generated parts in its holes. */
function phrase(words: TemplateStringsArray, ...holes: Arbitrary<string>[]): Arbitrary<string> {
  return fc.tuple(...holes).map((parts) => String.raw(words, ...parts));
}

const mostly = <T>(usual: Arbitrary<T>, rare: Arbitrary<T>, weight = 6): Arbitrary<T> =>
  fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });

const TEXTS = [
  '',
  ' ',
  'a',
  'ab',
  'B',
  'é',
  'e\u0301',
  'aéb',
  '😀',
  'a😀',
  '\uffee',
  '日本',
  '"',
  '\\',
  'a\nb',
  '1',
  '1.50',
  ' Straße\u00a0',
  'ΟΔΟΣ İ',
  '\u{10570}\ufeff',
];
const DATES = [
  '2026-01-01',
  '2026-03-01',
  '2024-02-29',
  '2026-01-31',
  '2100-02-28',
  '1969-12-31',
  '0001-01-01',
  '9999-12-31',
];
const TIMES = [
  '2026-01-01T02:00:00+02:00',
  '2025-12-31T23:30:00Z',
  '2026-03-01T12:00:00.000000001Z',
  '2026-03-01T12:00',
  '2026-03-28T01:30:00Z',
  '2026-10-24T00:30:00Z',
];
const PATTERNS = [
  'a',
  '^a',
  'b$',
  '^.$',
  '^..$',
  '\\d+',
  '(?i)É|b',
  '[^a-z]',
  '\\pL',
  '\\s',
  '\\bb',
  '\\B',
  '(?m)^b',
  '^$',
];

const literal = (texts: string[]) => pick(...texts.map((text) => JSON.stringify(text)));
/** Rego treats a long list of constants in another way than a short one. */
const someOf = (item: Arbitrary<string>) =>
  fc
    .oneof({ weight: 5, arbitrary: fc.array(item, { maxLength: 3 }) }, fc.array(item, { minLength: 9, maxLength: 11 }))
    .map((items) => `[${items.join(', ')}]`);

const numberLiteral = pick('0', '1', '2', '3', '-1', '0.1', '0.3', '1.5', '1e21', '9007199254740993', '1e-7', '2.5');
const untyped = pick(
  'x',
  'y',
  'details',
  'details.k',
  'o.k',
  'o.k.k',
  'get(o, key)',
  "get(get(o, 'k'), key)",
  'coalesce(x, y)',
);
const list = pick('ns', 'ns', 'xs', 'x', 'tags', 'details.k', 'coalesce(ns, [1])');
const path = fc.oneof(untyped, list, pick('total', 'name', 'due', 'sent', 'lines', 'urgent', 'previous.total'));
const plainText = mostly(fc.oneof(pick('name', 's', 's', 'previous.name', 'actor.id'), literal(TEXTS)), untyped);
const plainDate = mostly(
  fc.oneof(pick('due', 'sent', 'd', 'now', 'previous.sent', 'max(ds)'), literal([...DATES, ...TIMES])),
  untyped,
);
const small = pick('0', '1', '2', 'quantity', 'n');
const count = fc.oneof(small, pick('-1', '-13', '30', '1200', '-400', 'm'));
const flag = pick('urgent', 'n > 1', 'name is null');

const recased = (inner: Arbitrary<string>) => phrase`${pick('lower', 'upper', 'trim')}(${inner})`;
const computedText = fc.oneof(
  { arbitrary: recased(mostly(plainText, recased(plainText))), weight: 3 },
  phrase`concat(${plainText}, ${plainText}${pick('', ", '-'")})`,
  phrase`substring(${plainText}, ${small}${fc.oneof(pick(''), phrase`, ${small}`)})`,
  fc.oneof(phrase`if(${flag}, ${plainText}, ${plainText})`, phrase`coalesce(${plainText}, ${plainText}, 'a')`),
);
const moved = (inner: Arbitrary<string>) => phrase`${pick('add_days', 'add_months')}(${inner}, ${count})`;
const computedDate = fc.oneof(
  { arbitrary: moved(mostly(plainDate, moved(plainDate))), weight: 3 },
  fc.oneof(pick('today()'), phrase`date(${mostly(plainDate, moved(plainDate), 2)})`),
  fc.oneof(phrase`if(${flag}, due, ${plainDate})`, phrase`coalesce(sent, ${plainDate})`),
);
const text = mostly(plainText, computedText, 4);
const date = mostly(plainDate, computedDate, 4);
const clock = literal(['00:00', '12:00', '23:30', '24:00']);
const equality = pick('==', '!=');
const comparison = pick('==', '!=', '<', '<=', '>', '>=');
const aggregate = pick('sum', 'min', 'max', 'avg', 'count');
const quantifier = pick('forall', 'exists', 'exists_unique');
const node = fc.oneof(
  pick("'n:a'", 'x'),
  phrase`node('n', ${pick('name', 'quantity', 'total', 's', 'actor.id', 'x')})`,
);

const asked = (hits: string[]) =>
  phrase`table(${literal(hits)}, ${pick('total', 'quantity', 'n', 'n / 10')}, ${text}, ${flag}, ${date})`;
const [oneRow, manyRows] = [asked(SINGLE_HITS), asked(MANY_HITS)];
const numberFromTable = fc.oneof(
  phrase`${oneRow}.amount`,
  asked(AGGREGATIONS),
  phrase`${aggregate}(${manyRows}.amount)`,
  phrase`table('grades', ${pick('quantity', 'total', 'x')}, ${text})`,
);
const testOfTable = fc.oneof(
  phrase`${text} in ${fc.oneof(phrase`${oneRow}.roles`, phrase`${manyRows}.label`)}`,
  phrase`${quantifier} r in ${manyRows}: (r.amount > 0 or actor has_role r.roles)`,
  fc.oneof(phrase`${oneRow} ${equality} ${oneRow}`, phrase`${manyRows}.label ${equality} ${pick('tags', "['a']")}`),
  fc.oneof(phrase`date(${oneRow}.at) ${comparison} due`, phrase`${oneRow}.roles is null`),
  phrase`${quantifier} l in lines: (table('first', l.price, l.sku, urgent, due).label == 'a')`,
);

const key = pick('l.price', 'l.sku', 'l.k', 'l.price * 1e-9', 'l.price * 1e20', 'lower(l.sku)', '[l.sku, l.price]');
const member = pick('price', 'sku', 'k');
const matching = fc.oneof(
  member.map((name) => `b.${name} == a.${name}`),
  phrase`(a.price * 0.5 == b.price and b.sku ${equality} a.sku)`,
  phrase`(a.${member} == b.${member} ${pick('and', 'or')} b.price > 0)`,
);

/** Loops within loops that engines hash, and some that only look like those. */
const joins = phrase`${quantifier} a in lines: (${fc.oneof(
  phrase`${quantifier} b in ${pick('lines', 'previous.lines')}: (${pick('', 'not ')}${matching})`,
  phrase`${aggregate}(b in lines where ${matching}: b.price) ${comparison} 1`,
  phrase`count(b in lines: ${matching}) == 1`,
  phrase`a.${member} in ${list}`,
)})`;

const generated = fc.letrec<{ number: string; rounded: string; test: string; condition: string }>((tie) => ({
  number: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: mostly(pick('total', 'quantity', 'n', 'm', 'vendor.rating', 'previous.total'), untyped), weight: 5 },
    { arbitrary: numberLiteral, weight: 3 },
    { arbitrary: phrase`(${tie('number')} ${pick('+', '-', '*', '/', '%')} ${tie('number')})`, weight: 4 },
    fc.oneof(phrase`-${tie('number')}`, phrase`len(${text})`, phrase`days_between(${date}, ${date})`),
    fc.oneof(phrase`seconds_between(${date}, ${date})`, phrase`lookup(${text}, ['a', 'é', 'a'], [1, 0.001, 2])`),
    tie('rounded'),
    numberFromTable,
    phrase`${aggregate}(${list})`,
    phrase`${aggregate}(l in lines ${pick('', 'where l.price > 0', 'where l.k')}: l.price * ${tie('number')})`,
    phrase`${aggregate}(i in ${fc.oneof(list, someOf(tie('number')))} where i ${comparison} ${numberLiteral})`,
  ),
  rounded: fc.oneof(
    phrase`round(${tie('number')}${pick('', ', 1', ', -1', ', quantity', ", 0, 'half_even'", ", 1, 'half_even'")})`,
    phrase`${pick('floor', 'ceil', 'abs')}(${tie('number')})`,
    fc.oneof(phrase`years_between(${date}, ${date})`, phrase`weekday(${date})`),
    fc.oneof(phrase`if(${flag}, ${tie('number')}, 1)`, phrase`coalesce(${tie('number')}, 0)`, pick('get(vendor, key)')),
  ),
  test: fc.oneof(
    { arbitrary: joins, weight: 2 },
    testOfTable,
    fc.oneof(phrase`unique(l in lines ${pick('', 'where l.price > 0')}: ${key})`, phrase`unique(${list})`),
    fc.oneof(
      phrase`${text} in enum('Letters')`,
      phrase`${date} in ${someOf(literal(DATES))}`,
      phrase`x contains ${text}`,
    ),
    { arbitrary: phrase`${tie('number')} ${comparison} ${tie('number')}`, weight: 5 },
    phrase`${text} ${fc.oneof(comparison, pick('contains', 'startswith', 'endswith'))} ${text}`,
    phrase`${text} ${pick('contains', 'startswith', 'endswith')} ${text}`,
    phrase`${text} matches ${literal(PATTERNS)}`,
    phrase`${date} ${fc.oneof(comparison, pick('before', 'after'))} ${date}`,
    fc.oneof(phrase`during(${date}, ${date}, ${date})`, phrase`during(${date}, ${clock}, ${clock})`),
    phrase`${untyped} ${comparison} ${path}`,
    phrase`${path} ${equality} ${fc.oneof(pick('null', 'true'), someOf(numberLiteral), someOf(literal(TEXTS)))}`,
    phrase`${path} ${pick('is null', 'is not null')}`,
    phrase`${tie('number')} ${pick('in', 'not in')} ${fc.oneof(list, someOf(numberLiteral), someOf(tie('number')))}`,
    phrase`${text} ${pick('in', 'not in')} ${fc.oneof(list, someOf(literal(TEXTS)), someOf(fc.oneof(text, pick('null'))))}`,
    phrase`changed_in(lines, ${literal(['price', 'sku'])})`,
    phrase`changed(${pick('total', 'name', 'sent', 'lines', 'details', 'details.k')})`,
    fc.oneof(phrase`is_blank(${path})`, phrase`has_type(${path}, ${literal(['text', 'decimal', 'date', 'list'])})`),
    fc.oneof(
      phrase`reaches(${node}, ${pick("'a'", "'a* b'")}, ${node})`,
      phrase`${quantifier} t in ${list}: (reaches(${node}, 'a', node('n', t)))`,
      phrase`${node} == ${node}`,
    ),
    fc.oneof(pick('urgent', 'x', 'true'), phrase`actor has_role ${text}`),
  ),
  condition: fc.oneof(
    { maxDepth: 3 },
    { arbitrary: tie('test'), weight: 6 },
    { arbitrary: phrase`(${tie('condition')} ${pick('and', 'or')} ${tie('condition')})`, weight: 2 },
    fc.oneof(phrase`not (${tie('condition')})`, phrase`((${tie('test')}) ${equality} (${tie('test')}))`),
    // The variable hides a fact that the body is likely to read.
    phrase`${quantifier} ${pick('n', 'x')} in ${list}: (${pick('n', 'x')} ${comparison} ${tie('number')} or ${tie('condition')})`,
    phrase`${quantifier} l in lines: (${quantifier} i in ${pick('ns', 'l.k')}: (l.price ${comparison} i))`,
  ),
}));

export const conditions = generated.condition;

/** Expressions of each type, whose exact results the engines must agree on. */
export const computations = fc.oneof(
  { arbitrary: fc.tuple(fc.oneof(generated.number, generated.rounded), pick('number')), weight: 4 },
  fc.tuple(computedText, pick('text')),
  fc.tuple(computedDate, pick('instant')),
);

export const timeZones = pick('UTC', 'UTC', 'Europe/Oslo', 'Australia/Lord_Howe', 'Pacific/Apia');

const numbers = mostly<number>(
  fc.oneof(
    fc.integer({ min: -2, max: 4 }),
    pick(0.1, 0.2, 0.3, 1.5, 0.25, -2.5, 1.005, -0, 3.14159, 2 ** 31, 2 ** 53 - 1, 1e21, 1e-7),
  ),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
);
const decimals = mostly<Json>(
  numbers,
  pick('1.50', '-0.0', '0.1', '9007199254740993', '0.30000000000000000001', '1e400'),
);
const texts = mostly(pick(...TEXTS, 'a\0', '\0b', '\ud800'), fc.string({ unit: 'binary', maxLength: 4 }));
const dates = mostly(pick(...DATES, ...TIMES), pick('01/02/2026', '2026-02-30', '2026-1-1'));
const scalars = fc.oneof(numbers, texts, dates, fc.boolean(), fc.constant(null));
const listOf = (item: Arbitrary<Json | undefined>) =>
  fc.array(
    item.map((value) => value ?? null),
    { maxLength: 4 },
  );
const anything: Arbitrary<Json> = fc.oneof(scalars, scalars, listOf(scalars), fc.record({ k: scalars }), pick({}, []));

/** Usually what the rules expect; at times absent, null or of another type. */
const loosely = (expected: Arbitrary<Json>) =>
  mostly<Json | undefined>(expected, fc.oneof(anything, pick(null, undefined)));
const holder = loosely(fc.record({ k: anything }));

const records = fc.record({
  total: loosely(decimals),
  quantity: loosely(fc.integer({ min: -1, max: 3 })),
  name: loosely(texts),
  urgent: loosely(fc.boolean()),
  due: loosely(pick(...DATES)),
  sent: loosely(dates),
  tags: loosely(listOf(loosely(texts))),
  lines: loosely(
    listOf(
      loosely(
        fc.record({
          price: loosely(decimals),
          sku: loosely(mostly(pick('a', 'A', 'b'), texts)),
          k: fc.oneof(fc.boolean(), listOf(numbers)),
        }),
      ),
    ),
  ),
  details: holder,
});

const NODES = [...TEXTS, -1, 0, 2, 3].map((id) => `n:${id}`);
const QUESTIONS = NODES.flatMap((from) =>
  NODES.flatMap((to) => ['a', 'a* b'].map((via) => keyOfPath({ from, via, to }))),
);

/** Every seventh question is left unanswered. */
const paths = fc
  .nat(6)
  .map(
    (shift) =>
      new Map(QUESTIONS.flatMap((key, index) => ((index + shift) % 7 === 0 ? [] : [[key, (index + shift) % 3 === 0]]))),
  );

export const generatedFacts: Arbitrary<Facts> = fc.record({
  record: records,
  previous: mostly(records, fc.constant(undefined)),
  context: fc.record({
    n: loosely(numbers),
    m: loosely(numbers),
    s: loosely(texts),
    d: loosely(dates),
    x: loosely(anything),
    y: loosely(anything),
    o: holder,
    key: loosely(pick('k', 'k', 'rating', '__proto__')),
    ns: loosely(listOf(mostly<Json>(numbers, anything, 12))),
    ds: loosely(listOf(dates)),
    xs: loosely(listOf(anything)),
    vendor: loosely(fc.record({ rating: loosely(decimals) })),
  }),
  actor: fc.record({ id: texts, roles: fc.array(pick(...TEXTS), { maxLength: 4 }) }),
  action: pick('create', 'update', 'update'),
  now: pick(...TIMES),
  paths,
});
