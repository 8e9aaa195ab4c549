import { describeExpression, explain, meaningOf, NO_FACTS, planChange, rowsHitBy, toDocuments } from '#language';
import { pastedCells, valueOf, verdictOf, workEstimator } from '#language';
import { accepted } from '../model/test/support.js';
import { asking, errorsOf, limits, LIMITS, planOf } from './test/support.js';

const oneColumn = (type, cell) => ({ table: 't', inputs: { x: type }, outputs: { y: 'integer' }, rows: [[cell, 1]] });

describe('cells', () => {
  test.each([
    ['text', '"a, b", c', ['a, b', 'c'], ['a', 'b']],
    ['text', "O'Neill, d'Arc, Sales (EU)", ["O'Neill", "d'Arc", 'Sales (EU)'], ['Sales']],
    ['text', 'NOT ("-", "a..b")', ['a'], ['-', 'a..b']],
    ['text', ['a, b', '< c'], ['a, b', '< c'], ['a']],
    ['decimal', '(0.1..0.3], < -5', [0.3, '0.10000000000000000001', -6], [0.1, '0.30000000000000000001', -5]],
    ['integer', '1,2,3', [2], [123]],
    ['boolean', 'not(TRUE)', [false], [true]],
    ['date', '[date("2026-01-01")..2026-02-01[', ['2026-01-31'], ['2026-02-01']],
    ['datetime', '>= 2026-01-01T00:00:00+01:00', ['2025-12-31T23:00:00Z'], ['2025-12-31T22:59:59.999999Z']],
  ])('%s %j', (type, cell, matching, others) => {
    const ask = asking(oneColumn(type, cell));
    expect([...matching, ...others].filter((x) => ask({ x }).result === 1)).toEqual(matching);
  });

  test.each([
    ['decimal', '< 1,000', 'one number or several'],
    ['decimal', '25,000', 'one number or several'],
    ['decimal', '> 1,5', 'one number or several'],
    ['decimal', '1..5', 'not a range'],
    ['decimal', ['1..5'], 'not a number'],
    ['decimal', '[5..1]', 'ends before it starts'],
    ['decimal', '0.30000000000000000001', 'more digits'],
    ['integer', 1.5, 'not a whole number'],
    ['text', 7, 'not text'],
    ['text', 'not(EU', 'not a value'],
    ['text', 'EU, not(UK)', 'not a value'],
    ['text', '[EU, UK]', 'not a value'],
    ['text', 'EU,', 'missing'],
    ['text', 'not(null)', 'cannot test for null'],
    ['date', '2026-02-30', 'ISO 8601'],
    [{ type: 'text', options: ['EU'] }, 'not(UE)', 'not one of its options'],
  ])('refuses %j %j', (type, cell, why) => {
    expect(errorsOf(planOf(oneColumn(type, cell)))).toEqual([expect.stringMatching(`^BAD_CELL Row 1, "x": .*${why}`)]);
  });

  test('an input outside its options is unknown, even to a negation', () => {
    const ask = asking(oneColumn({ type: 'text', options: ['EU', 'UK'] }, 'not(EU)'));
    expect([ask({ x: 'UK' }).result, ask({ x: 'uk' }).unknown]).toEqual([1, expect.stringContaining('tests x')]);
  });
});

describe('a table', () => {
  test.each([
    [{ rows: [['-', 1]] }, 'BAD_CELL Row 1 has 2 cells'],
    [{ hit: 'priority' }, 'MISSING_KEY'],
    [{ outputs: { limit: { type: 'decimal', priority: [100, 300, 500] } } }, 'IGNORED_CONTROL'],
    [{ hit: 'priority', outputs: { limit: { type: 'decimal', priority: [100, 500] } } }, 'BAD_CELL Row 3'],
    [{ hit: 'sum', outputs: { limit: 'text' }, rows: [] }, 'TYPE_MISMATCH'],
    [{ inputs: { grade: 'integer', 2026: 'text' } }, 'BAD_VALUE'],
    [{ rows: 'limits.csv' }, 'MISSING_FILE'],
  ])('is refused with %j', (more, error) => {
    expect(errorsOf(planOf({ ...LIMITS, ...more }))[0]).toContain(error);
  });

  test('changes when its columns change places, and not when it is published as it is exported', () => {
    const table = (inputs) => ({ table: 't', inputs, outputs: { y: 'integer' }, rows: [['p', 'q', 1]] });
    const { model } = accepted(planOf([table({ a: 'text', b: 'text' }), limits([])]));
    expect(planOf(table({ b: 'text', a: 'text' }), model).changedConcepts).toEqual(['t']);
    expect(planOf([...model.concepts.values()].flatMap(toDocuments), model).changedConcepts).toEqual([]);
  });

  test('shows the earliest date, and a sum that no double holds', () => {
    const of = (hit, type, ...outputs) =>
      asking({ table: 't', hit, inputs: { x: 'text' }, outputs: { y: type }, rows: outputs.map((y) => ['-', y]) })({});
    expect(of('min', 'date', '2026-02-01', '2026-01-01')).toEqual({ result: '2026-01-01', rows: [1, 2] });
    expect(of('sum', 'decimal', 1e20, 0.1).result).toBe('100000000000000000000.1');
  });

  test.each([
    ['integer', ['<= 4', '>= 5'], undefined],
    ['decimal', ['<= 4', '>= 5'], 4.5],
    ['date', ['<= 2026-01-31', '>= 2026-02-01'], undefined],
    ['date', ['< 2026-01-31', '> 2026-01-31'], '2026-01-31'],
    ['datetime', ['<= 2026-01-31', '>= 2026-02-01'], '2026-01-31T00:00:01.000Z'],
    ['text', ['EU', 'other'], 'other_'],
    ['text', ['<= m', '>= n'], 'ma'],
    [{ type: 'text', options: ['EU', 'UK'] }, ['EU', 'UK'], undefined],
    [{ type: 'integer', options: '>= 0' }, ['[0..9]', '> 10'], 10],
  ])('of %j with the cells %j has its gap at %j', (type, cells, x) => {
    const { diagnostics } = planOf({ ...oneColumn(type), rows: cells.map((cell) => [cell, 1]) });
    expect(diagnostics.map(({ example }) => example.inputs)).toEqual(x === undefined ? [] : [{ x }]);
  });
});

describe('in an expression', () => {
  const fees = {
    table: 'fees',
    hit: 'collect',
    inputs: { grade: 'integer' },
    outputs: { fee: { type: 'decimal', default: 0 }, role: 'text', due: 'date' },
    rows: [
      ['> 1', 0.1, 'clerk', '2026-01-31'],
      ['> 2', 0.2, 'boss', '2026-02-28'],
      ['> 3', 0.1, 'clerk', '2026-01-31'],
    ],
  };
  const fields = {
    amount: 'decimal',
    grade: 'integer',
    region: 'text',
    lines: { type: 'list', of: { grade: 'integer' } },
    any: 'json',
  };
  const expense = (when, values = {}) => ({
    entity: 'expense',
    fields,
    governance: { values, rules: [{ id: 'r', scope: 'form', trigger: 'before_commit', outcome: 'block', when }] },
  });
  const ruleOf = (...given) =>
    accepted(planOf([LIMITS, fees, expense(...given)]))
      .model.program('expense')
      .rules.at(-1);
  const facts = (record) => ({ ...NO_FACTS, actor: { id: 'u', roles: ['boss'] }, record });

  test.each([
    ["table('limits', grade, region) == 100", { grade: 1 }, true],
    ["table('limits', grade, region).limit == 300", { grade: 5 }, 'unknown'],
    ["table('limits', amount, 'EU') == 100", { amount: 1.5 }, 'unknown'],
    ["sum(table('fees', grade).fee) == 0.4 and count(table('fees', grade)) == 3", { grade: 4 }, true],
    ["exists f in table('fees', grade): (f.role == 'boss' and f.due after '2026-02-01')", { grade: 3 }, true],
    ["actor has_role table('fees', grade).role", { grade: 2 }, false],
    ["actor has_role table('fees', grade).role", { grade: 3 }, true],
    ["'boss' in table('fees', grade).role", { grade: 0 }, 'unknown'],
    ["table('fees', grade).fee == [0.1, 0.2]", { grade: 3 }, true],
    ["forall l in lines: (table('limits', l.grade, 'US') < 200)", { lines: [{ grade: 1 }, { grade: 9 }] }, false],
  ])('%s on %j is %s', (when, record, verdict) => {
    expect(verdictOf(ruleOf(when).fires, facts(record))).toBe(verdict);
  });

  test.each([
    ["table('limit', grade, region) > 1", 'DANGLING_REFERENCE'],
    ["table('limits', grade) > 1", 'WRONG_ARGUMENTS'],
    ['table(region, grade, region) > 1', 'WRONG_ARGUMENTS'],
    ["table('limits', region, grade) > 1", 'TYPE_MISMATCH'],
    ["table('limits', grade, region).limt > 1", 'UNKNOWN_MEMBER'],
    ["table('fees', grade).fee > 1", 'TYPE_MISMATCH'],
  ])('%s is refused', (when, code) => {
    expect(errorsOf(planOf([LIMITS, fees, expense(when)]))[0]).toContain(code);
  });

  test('a named value holds a result, and the explanation names the rows with what they were found from', () => {
    const { fires } = ruleOf('amount > sum(due.fee)', { due: "table('fees', grade)" });
    const { computed } = explain(fires, facts({ amount: 1, grade: 2 }));
    const places = [{ source: 'record', segments: ['grade'], isShallow: false }];
    expect(computed).toContainEqual({ label: "rows of table('fees', grade)", value: [1], places });
    expect(valueOf(fires.values[0], facts({ grade: 2 }))).toEqual([{ fee: 0.1, role: 'clerk', due: '2026-01-31' }]);
  });

  test('reads in English, and blames the input that is missing', () => {
    const { fires } = ruleOf("amount > table('limits', grade, region).limit");
    expect(describeExpression(fires)).toBe(
      "amount is more than limit in the entry of the table 'limits' for grade, region",
    );
    expect(explain(fires, facts({ amount: 1, grade: 5 })).missing).toEqual(['region']);
  });

  test('a change of a row changes the entities that read it, and a table that is read cannot be removed', () => {
    const { model } = accepted(planOf([LIMITS, expense("amount > table('limits', grade, region)")]));
    const next = accepted(planOf(limits([['-', '-', 1]]), model));
    const meaningIn = (one) => meaningOf(one.program('expense').rules.at(-1).fires);
    expect(next.changedPrograms.sort()).toEqual(['expense', 'limits']);
    expect(meaningIn(next.model)).not.toBe(meaningIn(model));
    expect(errorsOf(planChange(model, { drafts: [], remove: ['limits'] }))[0]).toContain('STILL_NEEDED');
    expect(errorsOf(planOf(limits([], { inputs: { grade: 'integer' } }), model))[0]).toContain('BREAKS_STORED');
  });

  test('the rows that are hit are those of each item, and of the branch that is taken', () => {
    const rule = ruleOf(
      "exists l in lines: (if(l.grade > 0, table('limits', l.grade, 'EU'), table('limits', 9, 'US')) > 1)",
    );
    expect(rowsHitBy([rule], facts({ lines: [{ grade: 1 }, { grade: 9 }] })).get('limits')).toEqual(new Set([1, 2]));
  });

  test('an unknown input counts as more work, since every row is tried', () => {
    const estimate = workEstimator([ruleOf("exists l in lines: (table('limits', l.grade, 'EU') > 1)").fires]);
    const stepsFor = (grade) => estimate(facts({ lines: [{ grade }] }), Infinity).steps;
    expect(stepsFor(null)).toBeGreaterThan(stepsFor(1));
  });
});

describe('rows in a CSV file', () => {
  const read = (content, more = {}) =>
    planOf(limits('./limits.csv', more), undefined, [{ path: 'model/limits.csv', content }]);
  const rowsOf = (plan) => accepted(plan).model.concepts.get('limits').attributes.rows;

  test('as a German spreadsheet saves them', () => {
    const text =
      'Spesen;;\r\nRegion;Grade;Limit\r\nZürich, Köln;< 1.000;1.234,50 €\r\n;[1.000..2.000);7\r\nTotal;;1\r\n';
    const bytes = Uint8Array.from(text, (letter) => (letter === '€' ? 0x80 : letter.charCodeAt(0)));
    expect(rowsOf(read(bytes))).toEqual([
      ['< 1000', 'Zürich, Köln', 1234.5],
      ['[1000..2000)', '-', 7],
      ['-', 'Total', 1],
    ]);
  });

  test('with dates in the order that one cell shows', () => {
    const plan = read('from,limit\n[01/02/2026..31/03/2026],1\n"Jan 5, 2026",2', { inputs: { from: 'date' } });
    expect(rowsOf(plan).map(([cell]) => cell)).toEqual(['[2026-02-01..2026-03-31]', '2026-01-05']);
  });

  test.each([
    ['grade,region,limit\n\n1,EU,1\nx,EU,1', 'BAD_CELL', 4],
    ['grade,region,limit\n-,EU,1\n-,-,2', 'TABLE_OVERLAP', 3],
    ['grade,region,limit\n"< 1,000",EU,1', 'BAD_CSV', 2],
    ['grade,limit\n1,1', 'BAD_CSV', 1],
    ['grade,region,limit,country\n-,-,1,DE', 'UNKNOWN_COLUMN', 1],
  ])('%j has %s at its line', (content, code, line) => {
    expect(read(content).diagnostics).toEqual([expect.objectContaining({ code, file: 'model/limits.csv', line })]);
  });

  test('pasted cells lose their headings and blank lines, and a number in doubt is refused', () => {
    const columns = [
      { name: 'region', type: 'text', isTest: true },
      { name: 'limit', type: 'decimal', isTest: false },
    ];
    expect(pastedCells('Region\tLimit\r\nEU, UK\t$1,200.50\r\n\t7\r\n\t\r\n', columns)).toEqual([
      ['EU, UK', 1200.5],
      ['-', 7],
    ]);
    expect(() => pastedCells('EU\t1.000', columns)).toThrow('may be 1 or 1000');
    expect(() => pastedCells('a\tb\tc', columns)).toThrow('room for 2');
  });

  test('a file that no table names is refused', () => {
    expect(errorsOf(planOf(LIMITS, undefined, [{ path: 'x.csv', content: 'a' }]))[0]).toContain('UNUSED_FILE');
  });
});
