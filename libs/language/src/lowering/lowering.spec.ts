import { verdictOf } from '#language';
import { example, publish } from '../model/test/support.js';

const SAVING = ['before_validate', 'before_transition', 'before_commit'];

/** The rules that fire, with `?` after those that are unknown. */
function fired(program, request, triggers = SAVING) {
  const facts = { context: {}, actor: { id: 'u2', roles: [] }, now: '2026-01-01T00:00:00Z', ...request };
  facts.action ??= facts.previous ? 'update' : 'create';
  const narrows = (list, value) => list && !list.includes(value);
  return program.rules.flatMap((rule) => {
    if (!triggers.includes(rule.trigger) || narrows(rule.actions, facts.action)) return [];
    if (narrows(rule.from, facts.previous?.status) || narrows(rule.to, facts.record.status)) return [];
    const verdict = verdictOf(rule.fires, facts);
    const name = (rule.trigger === 'before_render' ? rule.key : rule.id).replace(`${program.name}.`, '');
    return verdict === true ? [name] : verdict === 'unknown' && rule.onUnknown === 'fire' ? [`${name}?`] : [];
  });
}

const programOf = (body) => publish(`entity: e\n${body}`).model.program('e');

describe('the purchasing example', () => {
  const program = publish(example('purchasing')).model.program('purchase_order');
  const draft = {
    vendor_id: 'v1',
    total: 500,
    quote: 'q.pdf',
    details: { cost_centre: 'A', x: 1 },
    submitted_by: 'u1',
    bank_account: 'DE1',
    status: 'draft',
  };
  const context = { vendor: { name: 'Acme', rating: 5 } };
  const create = (record, more) => ({ record: { ...draft, ...record }, context, ...more });
  const update = (before, after, more) =>
    create({ ...before, ...after }, { previous: { ...draft, ...before }, ...more });

  test.each([
    [create({}), []],
    [create({ status: undefined }), []],
    [create({ status: 'submitted' }), ['workflow']],
    [create({ total: null, submitted_by: '' }), ['total.required', 'submitted_by.required']],
    [create({ payment_terms: 'net60' }), ['payment_terms.options']],
    [create({ payment_terms: 7 }), ['invoice_ref.required_when?']],
    [create({ payment_terms: 'prepaid' }), ['invoice_ref.required_when']],
    [create({ details: { cost_centre: 7 } }), ['details.keys']],
    [create({ details: 'text' }), ['details.keys']],
    [create({ vendor_name_cached: 'Acme' }), []],
    [create({ vendor_name_cached: 'Other' }), ['vendor_name_cached.editable']],
    [create({ vendor_name_cached: 'Acme' }, { context: {} }), ['vendor_name_cached.editable?']],
    [create({}, { context: {} }), []],
    [create({}, { context: { vendor: null } }), ['vendor_id.reference']],
    [create({}, { context: { vendor: { id: 'v1' } } }), []],
    [create({}, { context: { vendor: { id: 'v2' } } }), ['vendor_id.reference']],
    [create({}, { context: { vendor: { id: 2 } } }), ['vendor_id.reference']],
    [update({}, { status: 'submitted', total: 600 }), []],
    [update({}, { status: 'closed' }), ['workflow']],
    [update({}, { status: 'lost' }), ['workflow']],
    [update({}, { status: null }), ['workflow']],
    [update({ status: null }, { status: 'draft' }), []],
    [update({ status: null }, { status: 'closed' }), ['workflow']],
    [update({ status: 'lost' }, { status: 'draft' }), ['workflow']],
    [update({ status: 'submitted' }, { total: 501 }), ['total.editable_in']],
    [update({ status: 'submitted' }, { total: 501, status: 'draft' }), ['total.editable_in']],
    [update({ status: 'submitted' }, { total: 501 }, { action: 'reprint' }), ['total.editable_in']],
    [update({ status: 'submitted' }, { total: '500.00' }), []],
    [update({ quote: null, details: {} }, { status: 'submitted' }), ['quote.required_in', 'details.required_keys']],
    [update({ status: 'approved' }, { details: { cost_centre: 'B' } }), ['details.immutable']],
    [update({ status: 'approved' }, { details: { x: 1, cost_centre: 'A' } }), []],
    [update({}, { bank_account: '***1' }), ['bank_account.visible_to']],
    [update({}, { bank_account: 'DE2' }, { actor: { id: 'f', roles: ['finance'] } }), []],
    [
      update({ status: 'submitted' }, { status: 'approved' }, { actor: { id: 'u1', roles: [] } }),
      ['po-not-own-approval'],
    ],
    [create({ total: null }, { action: 'delete' }), ['access']],
    [create({ total: null }, { action: 'delete', actor: { id: 'm', roles: ['manager'] } }), []],
  ])('case %#', (request, expected) => {
    expect(fired(program, request)).toEqual(expected);
  });

  test('render rules hide, lock and demand', () => {
    const keys = fired(program, update({ status: 'approved' }, {}), ['before_render']);
    const fieldsWith = (effect) =>
      program.fields
        .filter((field) => field[effect].some((key) => keys.includes(key.replace('purchase_order.', ''))))
        .map(({ name }) => name);
    expect(['hiddenBy', 'lockedBy', 'demandedBy'].map(fieldsWith)).toEqual([
      ['bank_account'],
      ['total', 'bank_account', 'details', 'submitted_by', 'vendor_name_cached'],
      ['quote'],
    ]);
  });

  test('keys are unique, and what cannot be overridden says so', () => {
    expect(new Set(program.rules.map(({ key }) => key)).size).toBe(program.rules.length);
    const firm = program.rules.filter((rule) => rule.outcome === 'block' && !rule.overridable).map(({ id }) => id);
    expect([...new Set(firm)]).toEqual([
      'purchase_order.access',
      'purchase_order.vendor_name_cached.editable',
      'purchase_order.workflow',
      'po-not-own-approval',
    ]);
  });

  test('durations become seconds', () => {
    expect(program.rules.find(({ approval }) => approval).approval).toEqual({
      roles: ['manager'],
      count: 2,
      expiresInSeconds: 604_800,
    });
    expect(program.escalations[0].withinSeconds).toBe(86_400);
  });
});

test('an escalation without a window counts over a day', () => {
  const { model } = publish(example('purchasing').replace('within: 24h, ', ''));
  expect(model.program('purchase_order').escalations[0].withinSeconds).toBe(86_400);
});

test('condition is a guard in a transition and a trigger elsewhere; a written refresh stands alone', () => {
  const program = publish(example('shipment')).model.program('shipment');
  const context = { customer: { credit_status: 'hold' }, all_required_docs_present: false };
  const request = { record: { status: 'released' }, previous: { status: 'draft' }, context };
  expect(fired(program, request)).toEqual(['shipment-customer-on-hold', 'shipment-status-release-check']);
  expect(fired(program, request, ['after_commit'])).toEqual(['shipment-customer-name-sync']);
});

test.each([
  [{ item: ['a'], rows: [{ n: 1, tags: ['x'] }] }, []],
  [{ item: ['a', 'z'] }, ['item.options']],
  [{ rows: [{ n: 3 }] }, ['rows.options']],
  [{ rows: [{ n: -1.5, tags: ['y'] }] }, ['rows.options']],
  [{ rows: [{}] }, ['rows.required']],
  [{ item: 'not a list' }, []],
])('options and required reach into lists: %j', (record, expected) => {
  const program = programOf(`fields:
  item: { type: list, of: { type: select, options: [a, b] } }
  rows: { type: list, of: { n: { type: decimal, required: true, options: [1, -1.5] }, tags: { type: list, of: { type: text, options: [x] } } } }`);
  expect(fired(program, { record })).toEqual(expected);
});

test.each([
  [{ open: false, note: null }, { open: true, note: 'new' }, []],
  [{ open: true, note: 'old' }, { open: false, note: null }, []],
  [{ open: false, note: 'old' }, { open: true, note: '***' }, ['note.visible_when']],
  [{ open: false, note: null }, { open: false, note: 'new' }, ['note.visible_when']],
])('visible_when from %j to %j', (previous, record, expected) => {
  const program = programOf(
    'fields: { open: boolean, note: text }\ngovernance: { fields: { note: { visible_when: open } } }',
  );
  expect(fired(program, { previous, record })).toEqual(expected);
});

test.each([
  [{ by: 'u1', file: 'f' }, { by: 'u1', file: 'f' }, []],
  [{ by: 'u2', file: 'f' }, { by: 'u1', file: 'f' }, ['duties']],
  [{ by: 'u1' }, { by: 'u1', file: [] }, ['proof']],
  [{ by: 'u1' }, { by: 'u2' }, ['duties', 'proof']],
])('separation of duties and evidence from %j to %j', (before, after, expected) => {
  const common = 'scope: transition, trigger: before_transition, to: done, outcome: block';
  const program = programOf(`fields: { by: text, file: file, status: workflow_state }
governance: { rules: [{ id: duties, ${common}, separation_of_duties: by }, { id: proof, ${common}, evidence: file }] }`);
  expect(fired(program, { previous: before, record: { ...after, status: 'done' } })).toEqual(expected);
});

test('a key of a json field follows its Enum', () => {
  const program = programOf(`fields: { data: json }
governance: { fields: { data: { keys: { fuel: { type: select, constraints: { enum: Fuel } } } } } }
---
{ enum: Fuel, members: { d: diesel } }`);
  const ask = (fuel) => fired(program, { record: { data: { fuel } } });
  expect([ask('diesel'), ask('coal')]).toEqual([[], ['data.keys']]);
});

test('a check on the related row fires when the row is missing', () => {
  const program = programOf(`fields: { parent_id: { type: fk, to: e, as: up }, active: boolean }
governance: { fields: { parent_id: { references: up.active, override_roles: boss } }, overrides: {} }`);
  const ask = (context) => fired(program, { record: { parent_id: 1 }, context });
  expect([ask({ up: { active: true } }), ask({ up: { active: false } }), ask({})]).toEqual([
    [],
    ['parent_id.reference'],
    ['parent_id.reference?'],
  ]);
  expect(program.rules[0].overrideRoles).toEqual(['boss']);
});

test.each(['__proto__', 'constructor', "a' or true or '", 'a.b', '名前', '{{x}}'])(
  '%s is a name like any other',
  (name) => {
    const text = JSON.stringify(name);
    const program = programOf(`fields: { ${text}: { type: select, required: true, options: [${text}] } }
governance: { fields: { ${text}: { visible_to: [${text}] } } }`);
    const holding = (value) => Object.fromEntries([[name, value]]);
    expect(fired(program, { record: holding(name) })).toEqual([]);
    expect(fired(program, { record: {} })).toEqual([`${name}.required`]);
    expect(fired(program, { record: holding('z'), previous: holding(name) })).toEqual([
      `${name}.options`,
      `${name}.visible_to`,
    ]);
  },
);

test.each([
  ["kind == 'DG' and file is null", "Provide file, or make sure that kind is not 'DG'."],
  ['is_blank(kind) and file is null', 'Provide kind or file.'],
  ["kind == 'a' or kind == 'b'", "Make sure that kind is not 'a' and kind is not 'b'."],
])('what to do next about %s', (when, next) => {
  const rule = `{ id: r, scope: form, trigger: validate, outcome: block, when: "${when}" }`;
  expect(programOf(`fields: { kind: text, file: file }\ngovernance: { rules: [${rule}] }`).rules[0].next).toEqual([
    next,
  ]);
});

test('a long chain of conditions is lowered without running out of stack', () => {
  const expression = Array(8000).fill('a').join(' and ');
  const program = publish(`policy: p\nexpression: ${expression}`).model.program('p');
  expect(fired(program, { record: {}, context: { a: false } })).toEqual(['p']);
});

test('a value that only the message quotes has no say in the verdict', () => {
  const [rule] = publish("policy: p\nexpression: a > 1\nmessage: 'For {{ who.name }}.'").model.program('p').rules;
  expect(rule.message.map((part) => part.text ?? part)).toEqual(['For ', 'who.name', '.']);
  expect(fired({ name: 'x', rules: [rule] }, { record: {}, context: { a: 0 } })).toEqual(['p']);
});
