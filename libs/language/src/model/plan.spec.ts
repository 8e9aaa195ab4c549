import {
  diffConcepts,
  draftOf,
  emptyModel,
  loadModel,
  planChange,
  planRestore,
  planSources,
  rulesOf,
  toDocuments,
} from '#language';
import { accepted, brief, example, expectFaults, plan, publish } from './test/support.js';

const [VENDOR, STRUCTURE, CONTROLS] = example('purchasing').split('---\n');
const ECONOMY = `
- { resource: Money, unit: USD }
- { flow: pay, resource: Money, from: vendor, to: vendor, quantity: 5 }
- { instance: acme, of: vendor, fields: { name: Acme } }
- { policy: positive, expression: Flow.quantity > 0 }`;
const first = publish([example('purchasing'), example('shipment'), ECONOMY].join('\n---\n'));
const { model } = first;
const concepts = [...model.concepts.values()];
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

test('a first publish names its concepts, rules and programs', () => {
  expect(first.changedConcepts.sort()).toEqual(['Money', 'acme', 'pay', 'purchase_order', 'shipment', 'vendor']);
  expect(first.changedPolicies).toHaveLength(10);
  expect(first.changedPrograms.sort()).toEqual(['positive', 'purchase_order', 'shipment', 'vendor']);
  expect(['po-large-order', 'positive', 'vendor'].map((id) => model.ruleOwner(id))).toEqual([
    'purchase_order',
    'positive',
    undefined,
  ]);
  expect(emptyModel.concepts.size).toBe(0);
});

describe('the normal form', () => {
  test.each([
    ['as drafts', () => planChange(emptyModel, { drafts: concepts.map((concept) => draftOf(concept)) })],
    ['as an export', () => plan(JSON.stringify(concepts.flatMap(toDocuments)))],
    ['as a restore', () => planRestore(emptyModel, concepts)],
  ])('gives itself again %s', (_, replan) => {
    expect(accepted(replan()).model.concepts).toEqual(model.concepts);
  });

  test('gives the same programs when loaded from the store', () => {
    const loaded = loadModel(JSON.parse(JSON.stringify(concepts)));
    for (const { name } of concepts) expect(loaded.program(name)).toEqual(model.program(name));
  });

  test('keeps the order of fields', () => {
    expect(
      Object.keys(publish('entity: a\nfields: { z: text, b: text, m: text }').upserted[0].attributes.fields),
    ).toEqual(['z', 'b', 'm']);
  });

  test.each([
    ['denormalised', 'denormalized'],
    ['type: text', 'Type: STRING'],
    ['trigger: validate', 'trigger: before_validate'],
    ['and dg_declaration is null', 'AND  dg_declaration IS NULL'],
    ['customer_id:\n    type: fk', 'customer_id: fk'],
    ['type: file', 'required: false\n    type: file'],
    ['from: draft', 'from: [draft]'],
    ["condition: 'true'", 'condition: true'],
  ])('is the same for %j and %j', (one, other) => {
    expect(example('shipment')).toContain(one);
    const again = publish(example('shipment').replace(one, other), model);
    expect([again.upserted, again.changedPolicies, again.changedPrograms]).toEqual([[], [], []]);
    expect(again.model).toBe(model);
  });
});

describe('a change', () => {
  test('of one rule touches that rule and one program', () => {
    const next = publish(CONTROLS.replace('total > 10000', 'total > 5000'), model);
    expect([next.changedConcepts, next.changedPolicies, next.changedPrograms]).toEqual([
      ['purchase_order'],
      ['po-large-order'],
      ['purchase_order'],
    ]);
    expect(next.model.program('shipment')).toBe(model.program('shipment'));
    expect(next.model.world()).toBe(model.world());
    const differences = [
      { path: 'governance.rules[po-large-order].when', before: 'total > 10000', after: 'total > 5000' },
    ];
    expect(diffConcepts(concepts, [...next.model.concepts.values()])).toEqual([
      { name: 'purchase_order', type: 'Entity', change: 'changed', differences },
    ]);
  });

  test('keeps the program of a dependent that it does not alter', () => {
    const next = publish(VENDOR.replace('procurement', 'buying'), model);
    expect(next.changedPrograms).toEqual([]);
    expect(next.model.program('purchase_order')).toBe(model.program('purchase_order'));
  });

  test('leaves a repeated concept as it is stored, and still lowers it against what changed', () => {
    const source = (fields, type) => `- { entity: a, fields: { n: ${type} } }
- { entity: b, fields: { ${fields} }, governance: { fields: { a_id: { references: a.n == a.n } } } }`;
    const stored = publish(source('x: text, a_id: { type: fk, to: a }', 'text')).model;
    const next = publish(source('a_id: { type: fk, to: a }, x: text', 'decimal'), stored);
    expect([next.changedConcepts, next.changedPrograms]).toEqual([['a'], ['a', 'b']]);
    expect(next.model.program('b')).toEqual(loadModel([...next.model.concepts.values()]).program('b'));
  });

  test('of controls that follow governs directly is the same publish', () => {
    const direct = CONTROLS.replace('governance:\n', '').replace(/^ {2}/gm, '');
    expect(publish(direct, model).upserted).toEqual([]);
    expectFaults('governs: vendor\nrules: []\n»acess: {}', 'UNKNOWN_KEY', 'error', model);
  });

  test('of the bare structure keeps standalone governance', () => {
    const next = publish(STRUCTURE.replace('quote: file', 'quote: file\n  note: text'), model);
    expect([next.changedPolicies, rulesOf(next.upserted[0]).length]).toEqual([[], 5]);
    expect(codes(next)).not.toContain('CONTROLS_DROPPED');
  });

  test.each([
    [example('shipment').split('governance:')[0], 'shipment-dg-doc-required'],
    ['governs: purchase_order\ngovernance: {}', 'po-large-order'],
    [CONTROLS.replace(', mask: last4', ''), 'bank_account.mask'],
  ])('that drops controls says so: case %#', (source, dropped) => {
    expect(publish(source, model).diagnostics.find(({ code }) => code === 'CONTROLS_DROPPED').message).toContain(
      dropped,
    );
  });

  test.each([
    ['BREAKS_STORED', VENDOR.replace('vendor', '»vendor').replace('rating: integer', 'rating: boolean')],
    [
      'BREAKS_STORED',
      STRUCTURE.replace('purchase_order', '»purchase_order')
        .replace('  submitted_by: { type: text, required: true }', '  submitted_by: text\n  s: text')
        .replace('  details: json\n', ''),
    ],
    ['NAME_TAKEN', 'resource: »shipment'],
    ['RULE_ID_TAKEN', 'policy: »po-large-order\nexpression: true'],
    ['DANGLING_REFERENCE', '{ flow: f, resource: Money, from: vendor, to: »Money }'],
    ['DANGLING_REFERENCE', 'governs: »nothing\ngovernance: {}'],
    ['DANGLING_REFERENCE', 'governs: »nothing\nrules: []'],
  ])('is a conflict for %s: case %#', (code, source) => {
    expect(expectFaults(source, code, 'error', model).conflict).toBe(true);
  });

  test('with a fault of its own is no conflict', () => {
    expect(plan('{ flow: f, resource: Money, from: vendor, to: x, colour: red }', model).conflict).toBe(false);
  });

  test('removes only what nothing needs', () => {
    const refused = planChange(model, { drafts: [], remove: ['Money'] });
    expect([codes(refused), refused.conflict]).toEqual([['STILL_NEEDED'], true]);
    const next = accepted(planChange(model, { drafts: [], remove: ['Money', 'pay', 'shipment'] }));
    expect([next.changedConcepts, next.changedPolicies.length]).toEqual([['Money', 'pay', 'shipment'], 4]);
    expect([next.model.program('shipment'), next.model.ruleOwner('shipment-dg-doc-required')]).toEqual([
      undefined,
      undefined,
    ]);
  });

  test('that violates a Policy over the model draws a warning', () => {
    expectFaults(
      '{ flow: »refund, resource: Money, from: vendor, to: vendor, quantity: -1 }',
      'POLICY_VIOLATED',
      'warning',
      model,
    );
    expectFaults('policy: »few\nexpression: count(entities) < 2', 'POLICY_VIOLATED', 'warning', model);
    expect(brief(publish('policy: mixed\nexpression: count(flows) > limit', model), 'warning')).toEqual([]);
  });
});

test('a restore gives exactly the set, without governance that came later', () => {
  const bare = publish(`${VENDOR}---\n${STRUCTURE}---\nresource: shipment`).model;
  expect(accepted(planRestore(model, [...bare.concepts.values()])).model.concepts).toEqual(bare.concepts);
  expect(accepted(planRestore(model, concepts)).model).toBe(model);
});

test('pruning leaves exactly what the files hold', () => {
  const content = `${VENDOR}---\n${STRUCTURE}`;
  const next = accepted(planSources(model, [{ path: 'm.yaml', content }], { prune: true }));
  expect(next.model.concepts).toEqual(publish(content).model.concepts);
  expect(next.upserted.map(({ name }) => name)).toEqual(['purchase_order']);
});

test('a stored concept that no longer checks throws, and can be replaced', () => {
  const broken = loadModel([{ name: 'p', type: 'Policy', attributes: { expression: 'a >' } }]);
  expect(() => broken.program('p')).toThrow('The stored concept "p" is not valid');
  expect(publish('policy: p\nexpression: a > 1', broken).changedPrograms).toEqual(['p']);
});
