import fc, { type Arbitrary } from 'fast-check';
import { compileSources } from '#language';

const pick = <Value>(...values: Value[]) => fc.constantFrom(...values);

export const SINGLE_HITS = ['unique', 'any', 'first', 'priority'];
export const MANY_HITS = ['rule_order', 'output_order', 'collect'];
export const AGGREGATIONS = ['sum', 'min', 'max', 'count'];

const cells: Arbitrary<unknown>[] = [
  pick('-', '-', '< 0.3', '>= 0.3', '[0..1.5)', '(1..1e21]', '1, 2, 3', 'not(0, 2)', '!= 1e-7'),
  pick('-', '-', 'a', 'not(a, "é")', '"", B, 😀', '< b', '>= é'),
  pick('-', '-', '-', '-', true, false),
  pick('-', '-', '-', '-', '< 2026-01-31', '[2026-01-31..2026-03-01]'),
];
const amount = pick(0, 1, 0.1, 0.2, -2.5, 1e21, null);
const labels = ['a', 'é', '😀', 'B'];
const details = [
  amount,
  pick(...labels),
  pick([], ['clerk'], ['a', 'B'], null),
  pick('2026-01-31T23:30:00Z', '2026-03-01'),
];

function definitionOf(hit: string, seed: number) {
  const isAggregation = AGGREGATIONS.includes(hit);
  const hasDefault = seed % 2 === 0;
  const label = { type: 'text', ...(/priority|output_order/.test(hit) && { priority: labels }) };
  const first = { type: 'decimal', ...(hasDefault && { default: 7 }) };
  return {
    table: hit,
    hit,
    inputs: { n: 'decimal', s: 'text', flag: 'boolean', day: 'date' },
    outputs: isAggregation ? { amount: first } : { amount: first, label, roles: 'list', at: 'datetime' },
    rows: fc.sample(fc.tuple(...cells, ...(isAggregation ? [amount] : details)), {
      seed,
      numRuns: hit === 'unique' ? 4 : 12,
    }),
  };
}

/** Its inputs have options, and one is whole. */
const grades = {
  table: 'grades',
  inputs: { n: { type: 'integer', options: '[0..3]' }, s: { type: 'text', options: ['a', 'B', 'é'] } },
  outputs: { amount: 'integer' },
  rows: [
    ['< 2', '-', 1],
    ['>= 2', 'a', 2],
    ['>= 2', 'not(a)', 3],
  ],
};

const plan = compileSources([
  {
    path: 'tables.json',
    content: JSON.stringify([grades, ...[...SINGLE_HITS, ...MANY_HITS, ...AGGREGATIONS].map(definitionOf)]),
  },
]);
if (!plan.ok) throw new Error(JSON.stringify(plan.diagnostics));

/** One table for each hit policy, under the policy's name. */
export const tableNamed = (name: string) => plan.model.program(name)?.table;
