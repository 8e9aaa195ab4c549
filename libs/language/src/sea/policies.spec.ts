import { brief } from '../model/test/support.js';
import { AS_IN_THE_REFERENCE, BEYOND_THE_REFERENCE } from './test/policies.js';
import { DEPOT, expectErrors, holds, publishSea } from './test/support.js';

const depot = publishSea(DEPOT).model;
const withPolicy = (text) => publishSea(`@namespace "depot" Policy p ${text}`, depot);

test.each([...AS_IN_THE_REFERENCE, ...BEYOND_THE_REFERENCE])('%s is %s', (expression, verdict) => {
  expect(holds(withPolicy(`as: ${expression}`).model, 'p')).toBe(verdict);
});

test('flows that the caller sends are converted by their own units', () => {
  const { model } = withPolicy('as: sum(flows.quantity) <= 0.3 "kg"');
  const verdict = (...flows) => holds(model, 'p', { flows: flows.map(([quantity, unit]) => ({ quantity, unit })) });
  expect(verdict([0.1, 'kg'], [200, 'g'])).toBe(true);
  expect(verdict([0.1, 'kg'], [201, 'g'])).toBe(false);
  expect([verdict([1, 'cm']), verdict([0.1, undefined])]).toEqual(['unknown', 'unknown']);
});

test('the expression of a prohibition is what must hold, and its author is told so', () => {
  const plan = withPolicy(
    'per Constraint Prohibition priority 2 @rationale "No refunds" @tags ["a"] v1.0.0 as: amount >= 0',
  );
  expect([holds(plan.model, 'p', { amount: 1 }), holds(plan.model, 'p', { amount: -1 })]).toEqual([true, false]);
  expect(brief(plan, 'warning')).toEqual(['PROHIBITION_NOT_NEGATED 1:44']);
  expect(plan.upserted[0].attributes).toEqual({
    expression: 'amount >= 0',
    description: 'No refunds',
    modality: 'prohibition',
    namespace: 'depot',
    version: '1.0.0',
    annotations: { kind: 'constraint', priority: 2, tags: ['a'] },
  });
});

test.each([
  ['Policy p as: true and\n  »1 "kg" > 1 "m"', 'UNIT_MISMATCH'],
  ['Policy p as: »1 "USD" + 1 "EUR" > 0', 'UNIT_MISMATCH'],
  ['Policy p as: »moved as "s" > 0', 'UNIT_MISMATCH'],
  ['Policy p as: forall f in flows: (  f.quantity   >   »"many")', 'TYPE_MISMATCH'],
  ['Policy p as: x matches »"Plates"', 'DANGLING_REFERENCE'],
  ['Policy p as: count(entity_instances of »"Lorry") = 0', 'DANGLING_REFERENCE'],
  ['Policy p as: »count(flows)', 'TYPE_MISMATCH'],
  ['Policy p as: now »during "09:00"', 'EXPRESSION_SYNTAX'],
  ['Policy p as: now during interval(»"9am", »"5pm")', 'INVALID_DATE INVALID_DATE'],
  ['Policy p as: count(f in flows over last 2 »"moons": f) > 0', 'EXPRESSION_SYNTAX'],
  ['Metric "a" as: »b + 1\nMetric "b" as: »a', 'BAD_METRIC BAD_METRIC'],
  ['Pattern "p" matches »"(?=a)"', 'INVALID_PATTERN'],
  ['Unit "x" of "Mass" factor »0 base "kg"', 'BAD_UNIT'],
  ['Unit "g" of "Mass" factor »0.01 base "kg"', 'BAD_UNIT'],
  ['Unit "x" of "Time" factor 2 base »"kg"', 'BAD_UNIT'],
  ['Unit "x" of "D" factor 2 base »"y"\nUnit "y" of "D" factor 2 base »"x"', 'BAD_UNIT BAD_UNIT'],
])('refuses %s', (source, codes) => {
  expectErrors(source, codes, depot);
});
