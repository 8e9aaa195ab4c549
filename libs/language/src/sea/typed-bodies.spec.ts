import { planChange } from '#language';
import { brief, publish } from '../model/test/support.js';
import { DEPOT, expectErrors, findings, planSea, publishSea } from './test/support.js';

const depot = publishSea(DEPOT).model;
const TRUCK = { plate: 'XY-9', payload: '0.5', fuel: 'diesel', axles: 2 };

test.each([
  [{}],
  [{ serial: '123E4567-e89b-12d3-a456-426614174000', nickname: '🚚🚚', payload: 40000, fuels: [] }],
  [{ plate: null }, 'plate.required'],
  [{ plate: 'xy-9' }, 'plate.pattern'],
  [{ payload: 0 }, 'payload.exclusive_min'],
  [{ payload: '40000.0000000000000001' }, 'payload.max'],
  [{ fuel: 'electric' }, 'fuel.options'],
  [{ axles: 1 }, 'axles.min'],
  [{ serial: '1' }, 'serial.format'],
  [{ nickname: '🚚' }, 'nickname.min_length'],
  [{ nickname: 'Bartholomew' }, 'nickname.max_length'],
  [{ fuels: ['diesel', 'coal', 'diesel'] }, 'fuels.max_items', 'fuels.options'],
])('a record with %j', (values, ...expected) => {
  expect(findings(depot, 'Truck', { ...TRUCK, ...values })).toEqual(expected.map((id) => `Truck.${id}`));
});

test.each([
  'plate: »"AB-1", payload: 1, axles: 2',
  'plate: »"nope", payload: 1, axles: 2',
  'plate: "CD-1", payload: »41 "t", axles: 2',
  'plate: "CD-1", payload: »1 "m", axles: 2',
  'plate: "CD-1", payload: 1, axles: »2.5',
  'plate: "CD-1", payload: 1, axles: 2, tows: »"ZZ-1"',
  'plate: "CD-1", payload: 1, axles: 2, fuels: »["coal"]',
  'plate: "CD-1", payload: 1, axles: 2, »colour: "red"',
])('refuses an instance with %s', (fields) => {
  expectErrors(`instance x of "Truck" { ${fields} }`, 'INSTANCE_MISMATCH', depot);
});

test('Policies see an instance with its defaults, and its quantities in the unit of their field', () => {
  const { model } = publishSea('instance x of "Truck" { plate: "CD-1", payload: 1 "lb", axles: 2 }', depot);
  expect(model.world().instances.at(-1)).toMatchObject({ payload: 0.45359237, fuel: 'diesel', nickname: null });
});

test('an instance that another refers to cannot be removed', () => {
  expect(brief(planChange(depot, { drafts: [], remove: ['small'] }))).toEqual(['BREAKS_STORED 1:1']);
});

test.each([
  ['key a: string  »key b: string', 'BAD_VALUE'],
  ['»key a: string optional', 'BAD_VALUE'],
  ['a: int (»min_length 1)', 'IGNORED_CONTROL'],
  ['a: int (min 5, »exclusive_max 5)', 'BAD_VALUE'],
  ['a: int (min 5) default »1', 'BAD_VALUE'],
  ['a: »strng', 'DANGLING_REFERENCE'],
  ['a: quantity<»furlong>', 'DANGLING_REFERENCE'],
  ['a: list<ref<»Nobody>>', 'DANGLING_REFERENCE'],
  ['a: string (pattern »Nothing)', 'DANGLING_REFERENCE'],
  ['a: int  »a: bool', 'DUPLICATE_KEY'],
])('refuses a body with %s', (body, codes) => {
  expectErrors(`Entity "E" { ${body} }`, codes);
});

test('keywords, and names that objects have, are names like any other', () => {
  const { model } =
    publishSea(`Entity "constructor" { key key: string  optional: int optional  default: bool  __proto__: int }
    instance toString of "constructor" { key: "k", default: true, __proto__: 1 }`);
  const fields = model.program('constructor').fields.map(({ name, required }) => `${name} ${required}`);
  expect(fields).toEqual(['key true', 'optional false', 'default true', '__proto__ true']);
});

test.each(['unit: t', 'pattern: Plate', 'enum: Fuel', 'metric: moved'])(
  'an empty "%s" is refused beside its users',
  (head) => {
    const users = '@namespace "depot" Policy p as: moved > 1 "t" and x matches "Plate"  Entity "E" { fuel: Fuel }';
    const plan = planSea({ 'a.yaml': `${head}\nnamespace: depot`, 'b.sea': users }, depot);
    expect(brief(plan)).toContain('MISSING_KEY 1:1');
  },
);

describe('a changed definition reaches what uses it', () => {
  const rule = `governs: Truck
governance:
  rules:
    - {id: heavy, scope: action, trigger: before_commit, outcome: warn, when: "payload > quantity(1, 't')", message: Heavy.}`;
  const governed = publish(rule, depot).model;
  const model = publishSea('@namespace "depot" Policy light as: moved < 3 "t"  Policy other as: 1 = 1', governed).model;
  const change = (text) => planSea(`@namespace "depot" ${text}`, model);

  test('a Unit', () => {
    const plan = change('Unit "t" of "Mass" factor 2000 base "kg"');
    expect(plan.changedPrograms.sort()).toEqual(['Truck', 'light']);
    const record = { ...TRUCK, payload: 1500 };
    expect([findings(model, 'Truck', record), findings(plan.model, 'Truck', record)]).toEqual([['heavy'], []]);
    expect(change('Unit "t" of "Mass" factor 3000 base "kg"').diagnostics[0].message).toMatch(/Instance "big"/);
  });

  test('a Pattern', () => {
    const plan = change('Pattern "Plate" matches "^AB"');
    expect([plan.changedPrograms, findings(plan.model, 'Truck', TRUCK)]).toEqual([['Truck'], ['Truck.plate.pattern']]);
    expect(brief(change('Pattern "Plate" matches "^ZZ"'))).toEqual(['BREAKS_STORED 1:28', 'BREAKS_STORED 1:28']);
  });

  test('an Enum', () => {
    expect(change('export enum Fuel { diesel = "diesel" }').diagnostics[0].message).toMatch(/Instance "small"/);
  });

  test('a Metric', () => {
    const plan = change('Metric "moved" as: 4 "t"');
    expect([plan.changedPrograms, brief(plan, 'warning')]).toEqual([['light'], ['POLICY_VIOLATED 1:27']]);
  });

  test.each(['t', 'Plate', 'Fuel', 'moved', 'Seller'])('and %s cannot be removed', (name) => {
    const plan = planChange(model, { drafts: [], remove: [name] });
    expect(plan.diagnostics[0]).toMatchObject({ code: 'STILL_NEEDED', message: expect.stringContaining(`"${name}"`) });
  });
});
