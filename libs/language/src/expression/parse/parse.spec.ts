import fc from 'fast-check';
import { parseExpression, printExpression } from '#language';

function printed(text: string): string {
  const parsed = parseExpression(text);
  return parsed.ok ? printExpression(parsed.expression) : parsed.problems[0].message;
}

test.each([
  ['a = 1 AND b IS NOT NULL Or c Not In [1,2]', 'a == 1 and b is not null or c not in [1, 2]'],
  ['a and (b or c) and (d and e)', 'a and (b or c) and d and e'],
  ['not a == b', 'not (a == b)'],
  ['(a - b) - (c - d) * -(e + 1)', 'a - b - (c - d) * -(e + 1)'],
  ['a - (b - c)', 'a - (b - c)'],
  ['(a < b) == (c is null)', '(a < b) == (c is null)'],
  [`"it's" == 'a\\'b\\n\\u00e9'`, `'it\\'s' == 'a\\'b\\né'`],
  ["a MATCHES '\\d+\\.\\b'", "a matches '\\d+\\.\\b'"],
  ['größe > 数量 and `unit price`.`in` > `not`', 'größe > 数量 and `unit price`.in > `not`'],
  ['count > before and android or notes contains exists', 'count > before and android or notes contains exists'],
  ['FORALL x in xs: x > 1 and y', 'forall x in xs: (x > 1 and y)'],
  ['exists x in xs: (x > 1) and y', 'exists x in xs: (x > 1) and y'],
  ['SUM(l in a.b where l.x: l.y) + Count(l)', 'sum(l in a.b where l.x: l.y) + count(l)'],
])('%s is written %s', (text, canonical) => {
  expect(printed(text)).toBe(canonical);
  expect(printed(canonical)).toBe(canonical);
});

test.each([
  ['', 0, /Expected a value, but the expression ends/],
  ['a >= ', 4, /Expected a value/],
  ['(a', 2, /Expected "\)"/],
  ['a is 5', 5, /Expected "null"/],
  ['a < b < c', 6, /Join comparisons/],
  ["a contians 'x'", 2, /Did you mean "contains"/],
  ['a == “x”', 5, /Curly quotes/],
  ["a == 'x", 5, /never closed/],
  ['a && b', 2, /Write "and"/],
  ['a[0]', 1, /no index/],
  ['a\u200b', 1, /U\+200B/],
])('%j is refused at %i', (text, start, words) => {
  const parsed = parseExpression(text);
  const [problem] = parsed.ok ? [] : parsed.problems;
  expect(problem.span?.start).toBe(start);
  expect(`${problem.message} ${problem.suggestion}`).toMatch(words);
});

test.each(['(', '[', 'not ', '-', 'len(', 'a + ', 'exists x in y: '])('a long run of %j is refused', (opening) => {
  expect(printed(`${opening.repeat(4000)}a`)).toMatch(/nested more than 64/);
  expect(printed('a')).toBe('a');
});

test('a chain may be long, but not the text without end', () => {
  const chain = (length: number) => Array(length).fill('a').join(' or ');
  expect(printed(chain(10_000))).toBe(chain(10_000));
  expect(printed(chain(20_000))).toMatch(/longer than 65536/);
});

test('any text and any name survive printing', () => {
  const unit = fc.oneof(fc.constantFrom(...'\\\'"`nu0\n'), fc.string({ unit: 'binary', maxLength: 1 }));
  const property = fc.property(fc.string({ unit }), (value) => {
    const [left, right] = [{ kind: 'path', segments: [value, value] } as const, { kind: 'literal', value } as const];
    const expression = { kind: 'binary', operator: '==', left, right } as const;
    expect(parseExpression(printExpression(expression))).toMatchObject({ expression });
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
