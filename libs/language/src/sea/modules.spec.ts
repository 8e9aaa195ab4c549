import { emptyModel } from '#language';
import { brief } from '../model/test/support.js';
import { expectErrors, holds, planSea, publishSea } from './test/support.js';

const PARTIES = `@namespace "parties"
export Entity "Bank"
export Resource "Money" USD
export Pattern "Iban" matches "^DE"
Entity "Vault"`;

const names = ({ model }) => [...model.concepts.keys()].sort();
const flowOf = ({ upserted }) => upserted.find(({ type }) => type === 'Flow').attributes;

describe.each([
  ['in the same change', emptyModel, { 'lib/the parties.sea': PARTIES }],
  ['that is published', publishSea(PARTIES).model, {}],
])('a module %s', (_, model, others) => {
  test.each([
    ['import { Bank, Money } from "./lib/the parties.sea"', 'Money', 'Bank'],
    ['import { Bank as B, Money as M, } from "parties"', 'M', 'B'],
    ['import * as p from "./lib/../lib/the parties.sea"', 'p.Money', 'p.Bank'],
    ['', 'parties.Money', 'parties.Bank'],
  ])('is reached by %s', (statement, money, bank) => {
    const shop = `@namespace "shop" ${statement} Entity "Till" Flow "${money}" from "Till" to "${bank}"`;
    const plan = publishSea({ 'm.sea': shop, ...others }, model);
    expect(flowOf(plan)).toEqual({ namespace: 'shop', resource: 'Money', from: 'Till', to: 'Bank', quantity: 0 });
  });

  test('lends its Patterns', () => {
    const shop = '@namespace "shop" import { Iban as I } from "parties" Policy p as: account matches "I"';
    expect(holds(publishSea({ 'm.sea': shop, ...others }, model).model, 'p', { account: 'FR1' })).toBe(false);
  });

  test.each([
    ['import { »Vault } from "parties" instance v of "Vault"', 'NOT_EXPORTED'],
    ['import { »Safe } from "./lib/the parties.sea"', 'NOT_EXPORTED'],
    ['import * as p from "parties" instance v of »"p.Vault"', 'DANGLING_REFERENCE'],
    ['instance b of »"Bank"', 'DANGLING_REFERENCE'],
    ['import { Bank } from »"partys"', 'MODULE_NOT_FOUND'],
    ['import { »Bank } from "parties" Entity "Bank"', 'DUPLICATE_NAME'],
  ])('refuses %s', (source, codes) => {
    expectErrors(`@namespace "shop" ${source}`, codes, model, others);
  });
});

test('a missing file and a circle of imports are errors', () => {
  expectErrors('import * as x from »"./x.sea" Entity "A"', 'MODULE_NOT_FOUND');
  const others = { 'a.sea': 'import { M } from "./m.sea" export Entity "A"' };
  const [{ message }] = expectErrors(
    'import { A } from »"./a.sea" export Entity "M"',
    'IMPORT_CYCLE',
    emptyModel,
    others,
  );
  expect(message).toContain('a.sea -> m.sea -> a.sea');
});

test('standard concepts join the model when they are used', () => {
  const text =
    'import { User } from "std:core" import * as web from "std:http" Flow "web.HTTP Request" from "User" to "HTTP Service"';
  const plan = publishSea(text);
  expect(names(plan).filter((name) => name.startsWith('std.'))).toEqual([
    'std.HTTP Request',
    'std.HTTP Service',
    'std.User',
  ]);
  expect(publishSea(text, plan.model).model).toBe(plan.model);
});

test('SEA text finds what YAML declares in the same change', () => {
  const plan = publishSea({
    'a.yaml': 'entity: Bank\n---\nresource: Money',
    'b.sea': '@namespace "x" Flow "Money" from "Bank" to "Bank"',
  });
  expect(flowOf(plan)).toMatchObject({ resource: 'Money', to: 'Bank' });
});

describe('one name', () => {
  const order = (namespace) => `@namespace "${namespace}" Entity "Order" instance o of "Order"`;

  test('in two namespaces of a change is qualified in both', () => {
    const plan = publishSea({ 'a.sea': order('a'), 'b.sea': order('b') });
    expect(names(plan)).toEqual(['a.Order', 'a.o', 'b.Order', 'b.o']);
    expect(plan.model.concepts.get('b.o').attributes.of).toBe('b.Order');
    expect(publishSea(order('a'), plan.model).model).toBe(plan.model);
    expectErrors('instance x of »"Order"', 'AMBIGUOUS_NAME', plan.model);
  });

  test('stays with the namespace that published it first', () => {
    const second = publishSea(order('b'), publishSea(order('a')).model);
    expect(second.changedConcepts).toEqual(['b.Order', 'b.o']);
    expect(brief(second, 'warning')).toContain('NAME_QUALIFIED 1:23');
    expect(planSea({ 'a.sea': order('a'), 'b.sea': order('b') }, second.model).model).toBe(second.model);
  });

  test('may be used by several types', () => {
    const plan = publishSea(
      'Role "Pay" Resource "Pay" Entity "Pay" Flow "Pay" from "Pay" to "Pay" Policy p as: Flow.resource = "Pay"',
    );
    expect(flowOf(plan)).toMatchObject({ resource: 'Pay (Resource)', from: 'Pay' });
    expect(holds(plan.model, 'p')).toBe(true);
  });

  test('of a unit may be declared again, but only alike', () => {
    const unit = (factor) => `Dimension "D" Unit "box" of "D" factor ${factor} base "item"`;
    expect(names(publishSea({ 'a.sea': unit(6), 'b.sea': `@namespace "b" ${unit('6.0')}` }))).toEqual(['D', 'box']);
    expect(brief(planSea({ 'a.sea': unit(6), 'b.sea': unit(12) }))).toEqual(['DUPLICATE_NAME 1:20']);
  });
});
