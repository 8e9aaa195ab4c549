import { parseExpression, printExpression } from '#language';
import { adviceOnNumber } from '../workbench/typed-number.js';
import { namesOf } from '../workbench/vocabulary.js';
import { readCondition, writeCondition } from './condition.js';

const kinds = { total: 'number', 'unit price': 'number', note: 'text', due: 'date', rush: 'boolean', lines: 'list' };
const NAMES = namesOf({
  fields: Object.entries(kinds).map(([name, kind]) => ({ name, kind })),
  facts: [{ source: 'context', path: ['budget', 'left'], kind: 'any' }],
});
const row = (subject, operator, ...values) => ({ subject, operator, values });
const write = (...clauses) => writeCondition({ join: 'and', clauses }, NAMES);

test.each([
  ['total > 9007199254740993', row('total', 'is more than', '9007199254740993')],
  ['`unit price` <= -0.50', row('`unit price`', 'is at most', '-0.50')],
  ["note == 'it\\'s'", row('note', 'is', "it's")],
  ["note not in ['a, b', '7']", row('note', 'is none of', 'a, b', '7')],
  ["due before '2026-01-31'", row('due', 'is before', '2026-01-31')],
  ['total > budget.left', row('total', 'is more than the field', 'budget.left')],
  ['not rush', row('rush', 'is false')],
  ['note is not null', row('note', 'is given')],
  ['not changed(total)', row('total', 'is not changed')],
  ['count(lines) > 3', row('count(lines)', 'is more than', '3')],
  ["not (actor has_role 'cfo')", row('actor', 'lacks the role', 'cfo')],
  ['total > ?', row('total', 'is more than')],
])('%s is a row', (text, clause) => {
  expect(readCondition(text, NAMES).clauses).toEqual([clause]);
  expect(write(clause)).toBe(text);
});

test.each([
  ...['totl > 1', 'total > totl', '1 < total', 'total * 2 > 1', 'total > 25.000', 'total > 1e3', 'not (total > 1)'],
  ...["budget.left == '5'", "note == ''", "note == 'a\\nb'", "note in ['a', 1]", 'note == null', "note in ['a', '']x"],
  ...['exists l in lines: (l.cost > 1)', 'total >', 'round(?) > 1'],
])('%s stays text', (text) => {
  expect(readCondition(text, NAMES).clauses).toEqual([{ text }]);
});

test.each([
  "total > 1 AND (rush or note = 'x') and exists l in lines: l.cost > 1 or l.free",
  'rush or total > 1 and total < 5 or not (rush and total == 2)',
])('%s means the same when it is written back', (text) => {
  expect(writeCondition(readCondition(text, NAMES), NAMES)).toBe(printExpression(parseExpression(text).expression));
});

test('a clause of text cannot take in its neighbours', () => {
  const written = write({ text: 'exists l in lines: l.free' }, { text: 'rush or total > 1' });
  expect(written).toBe('exists l in lines: (l.free) and (rush or total > 1)');
});

test.each([
  ['25,000', ['25000', '25']],
  ['25.000', ['25000', '25']],
  ['100.000', ['100000', '100']],
  ['1.250.000,50', ['1250000.50']],
  ['25 000', ['25000']],
  ['2,5', ['2.5']],
  ['1 or true', []],
])('the number %s is not guessed at', (typed, readings) => {
  expect(adviceOnNumber(typed).readings).toEqual(readings);
  for (const subject of ['total', 'budget.left'])
    expect(write(row(subject, 'is more than', typed))).toBe(`${subject} > ?`);
});
