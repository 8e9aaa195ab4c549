import fc from 'fast-check';
import { evaluateTable } from '#language';
import { accepted } from '../model/test/support.js';
import { planOf } from './test/support.js';

/** Each cell with what it means, so that the reference shares no code with the product. */
const CELLS = {
  n: {
    '< 2': (n) => n < 2,
    '<= 2': (n) => n <= 2,
    '> 2': (n) => n > 2,
    '>= 3': (n) => n >= 3,
    '[1..3)': (n) => n >= 1 && n < 3,
    ']1..4]': (n) => n > 1 && n <= 4,
    '(2..3)': (n) => n > 2 && n < 3,
    '1, 4': (n) => n === 1 || n === 4,
    'not(2, > 3)': (n) => n !== 2 && n <= 3,
    '!= 3': (n) => n !== 3,
  },
  s: {
    a: (s) => s === 'a',
    'a, b': (s) => s === 'a' || s === 'b',
    'not(a)': (s) => s !== 'a',
    'not(b, c)': (s) => s !== 'b' && s !== 'c',
  },
  b: { true: (b) => b, false: (b) => !b },
};
const NAMES = ['n', 's', 'b'];
const PRIORITY = [3, 1, 2];

const tables = fc.record({
  hit: fc.constantFrom(...'unique any first priority rule_order output_order collect sum min max count'.split(' ')),
  type: fc.constantFrom('integer', 'decimal'),
  fallback: fc.constantFrom(undefined, 2),
  rows: fc.array(
    fc.tuple(...NAMES.map((name) => fc.constantFrom('-', '-', ...Object.keys(CELLS[name]))), fc.constantFrom(1, 2, 3)),
    { maxLength: 9 },
  ),
});

function planned({ hit, type, fallback, rows }) {
  const priority = /priority|output_order/.test(hit) ? PRIORITY : undefined;
  const outputs = { out: { type: 'integer', default: fallback, priority } };
  return accepted(planOf({ table: 't', hit, inputs: { n: type, s: 'text', b: 'boolean' }, outputs, rows }));
}

function inputsOf({ type }, ...more) {
  const numbers = [0, 1, 2, 3, 4, 5, ...(type === 'decimal' ? [1.5, 2.5, 3.5] : [])];
  return [...numbers, ...more].flatMap((n) =>
    ['a', 'b', 'c', 'z', ...more].flatMap((s) => [true, false, ...more].map((b) => ({ n, s, b }))),
  );
}

/** The rows that match, or that may, in the order of precedence. */
function matching({ hit, rows }, inputs) {
  const judged = rows.map((row, index) => {
    const verdicts = NAMES.map(
      (name, at) => row[at] === '-' || (inputs[name] === null ? null : CELLS[name][row[at]](inputs[name])),
    );
    return { number: index + 1, out: row[3], fails: verdicts.includes(false), isOpen: verdicts.includes(null) };
  });
  const found = judged.filter(({ fails }) => !fails);
  return /priority|output_order/.test(hit)
    ? found.sort((a, b) => PRIORITY.indexOf(a.out) - PRIORITY.indexOf(b.out))
    : found;
}

const firstWins = ({ hit }) => hit === 'first' || hit === 'priority';
const clash = ({ hit }, a, b) => hit === 'unique' || (hit === 'any' && a.out !== b.out);

function expected(table, inputs) {
  const { hit, fallback } = table;
  const found = matching(table, inputs).slice(0, firstWins(table) ? 1 : undefined);
  const [outs, rows] = [found.map(({ out }) => out), found.map(({ number }) => number)];
  const isList = /order|collect/.test(hit);
  if (found.some(({ isOpen }) => isOpen)) return { result: null, rows: [] };
  if (found.length === 0) return { result: fallback === undefined ? null : isList ? [fallback] : fallback, rows };
  if (found.slice(1).some((row) => clash(table, row, found[0]))) return { result: null, rows };
  const folds = {
    sum: outs.reduce((a, b) => a + b),
    min: Math.min(...outs),
    max: Math.max(...outs),
    count: outs.length,
  };
  return { result: isList ? outs : (folds[hit] ?? outs[0]), rows };
}

test('the index gives what trying every row gives', () => {
  const property = fc.property(tables, (table) => {
    const compiled = planned(table).model.program('t').table;
    const all = inputsOf(table, null);
    const given = all.map((inputs) => evaluateTable(compiled, inputs)).map(({ result, rows }) => ({ result, rows }));
    expect(JSON.stringify(given)).toBe(JSON.stringify(all.map((inputs) => expected(table, inputs))));
  });
  fc.assert(property, { numRuns: 120 });
});

test('the analysis finds exactly the gaps, overlaps and idle rows that there are, and its examples show them', () => {
  const property = fc.property(tables, (table) => {
    const { diagnostics } = planned(table);
    const of = (code) => diagnostics.filter((one) => one.code === code);
    const matches = inputsOf(table).map((inputs) => matching(table, inputs));

    expect(of('TABLE_GAP').length > 0).toBe(table.fallback === undefined && matches.some((rows) => rows.length === 0));
    for (const { example } of of('TABLE_GAP')) expect(matching(table, example.inputs)).toEqual([]);

    const pairsIn = (rows) =>
      rows.flatMap((a, at) =>
        rows
          .slice(at + 1)
          .filter((b) => clash(table, a, b))
          .map((b) => `${a.number} and ${b.number}`),
      );
    const pairOf = ({ message }) => /\d+ and \d+/.exec(message)[0];
    expect(new Set(of('TABLE_OVERLAP').map(pairOf))).toEqual(new Set(matches.flatMap(pairsIn)));
    for (const found of of('TABLE_OVERLAP'))
      expect(pairsIn(matching(table, found.example.inputs))).toContain(pairOf(found));

    const winners = new Set(
      matches.flatMap((rows) => rows.slice(0, firstWins(table) ? 1 : undefined)).map(({ number }) => number),
    );
    const idle = of('TABLE_ROW_NEVER_WINS').map(({ field }) => Number(field.split('.')[2]) + 1);
    expect(new Set(idle)).toEqual(new Set(table.rows.map((_, index) => index + 1).filter((row) => !winners.has(row))));
  });
  fc.assert(property, { numRuns: 200 });
});
