import { brief, example, expectFaults, plan, publish } from '../model/test/support.js';

const ORDER = `entity: order
owner: sales
classification: internal
fields:
  total: decimal
  data: { type: json, unconstrained: true }
  status: workflow_state
workflow: { initial: draft, transitions: { draft: [sent], sent: [done], done: } }
`;
const governed = (governance) => `${ORDER}governance: { ${governance} }`;
const rule = (keys) => governed(`rules: [{ id: r, scope: form, ${keys} }]`);
const block = (keys) => rule(`trigger: before_commit, outcome: block, ${keys}`);
const keys = (members) => governed(`fields: { data: { keys: { ${members} } } }`);
const field = (definition) => `entity: a\nowner: o\nclassification: public\nfields:\n  ${definition}`;

test('a complete strict entity draws no diagnostic', () => {
  const source = `strictness: strict\ncontext: { customer: { limit: decimal } }\n${block('when: total > customer.limit')}`;
  expect(publish(source).diagnostics).toEqual([]);
});

test.each([
  ['UNKNOWN_KEY', field('b: { type: text, »requird: true }'), 'required'],
  ['UNKNOWN_KEY', field('b: { »typ: text }'), 'type'],
  ['UNKNOWN_KEY', field('b: { type: text, »visible_to: [x] }'), 'governance.fields.b'],
  ['UNKNOWN_KEY', field('b: { type: text, »__proto__: 1 }'), 'required'],
  ['UNKNOWN_KEY', field('b: { type: list, of: { type: select, »optoins: [x] } }'), 'options'],
  ['UNKNOWN_KEY', governed('fields: { total: { »editible_in: [draft] } }'), 'editable_in'],
  ['BAD_VALUE', field('b: »decimel'), 'decimal'],
  ['BAD_VALUE', rule('trigger: validate, when: total > 1, outcome: »blok'), 'block'],
  ['UNKNOWN_FIELD', governed('fields: { »totl: { immutable: true } }'), 'total'],
  ['UNKNOWN_FIELD', `${ORDER}forms: { entry: [»totl] }`, 'total'],
  ['UNKNOWN_STATE', governed('fields: { total: { editable_in: [draft, »snt] } }'), 'sent'],
  ['UNKNOWN_STATE', ORDER.replace('initial: draft', 'initial: »drafts'), 'draft'],
  ['UNKNOWN_ACTION', governed('access: { »delet: [a] }'), 'delete'],
  ['UNKNOWN_ACTION', block('actions: »updat'), 'update'],
  [
    'UNKNOWN_RULE',
    governed('escalations: [{ id: e, rule: »order.workflo, after: 3, within: 1h, notify: a }]'),
    'order.workflow',
  ],
  ['DANGLING_REFERENCE', `${ORDER}---\n${field('b: { type: fk, to: »ordr }')}`, 'order'],
])('%s suggests a cure: case %#', (codes, source, cure) => {
  expect(expectFaults(source, codes).diagnostics.find(({ code }) => code === codes).suggestion).toContain(cure);
});

test.each([
  ['IGNORED_CONTROL', rule('trigger: after_commit, field: total, outcome: »refresh')],
  ['IGNORED_CONTROL', block('when: total > 1, »require: total < 5')],
  ['IGNORED_CONTROL', block('when: total > 1, »source: total')],
  ['IGNORED_CONTROL', block('when: total > 1, »override_roles: [a]')],
  ['IGNORED_CONTROL', block('from: draft, to: »done')],
  ['IGNORED_CONTROL', block('from: draft, actions: »[create]')],
  ['IGNORED_CONTROL', governed('fields: { total: { »mask: last4 } }')],
  ['IGNORED_CONTROL', governed('fields: { total: { »keys: { a: text } } }')],
  ['IGNORED_CONTROL', governed('»overrides: { enabled: true }')],
  ['IGNORED_CONTROL', field('b: { type: text, »of: text }')],
  ['IGNORED_CONTROL', field('b: { type: list, of: { c: { type: text, constraints: { »refers_to: a } } } }')],
  ['IGNORED_CONTROL', keys('a: { type: text, constraints: { »min: 3 } }')],
  ['DANGLING_REFERENCE', keys('a: { type: text, constraints: { pattern: »Nothing } }')],
  ['DANGLING_REFERENCE', keys('a: { type: select, constraints: { enum: »Nothing } }')],
  ['NO_APPROVAL_PATH', rule('trigger: before_commit, outcome: »require_approval')],
  ['NO_STATE_FIELD', `${field('b: text')}\ngovernance: { fields: { b: { »editable_in: [x] } } }`],
  ['UNKNOWN_FORM', block('form: »entry')],
  ['BAD_VALUE', governed('fields: { total: { visible_to: »[] } }')],
  ['BAD_VALUE', field('b: { type: text, denormalised: { source: c.d, stale_tolerance: »soon } }')],
  ['BAD_VALUE', field('b: { type: select, options: »[a, 1] }')],
  ['BAD_TEMPLATE', block('when: total > 1, message: "It is {{»total + 1}}"')],
  ['MISSING_KEY', governed('rules: [»{ id: r, scope: form, trigger: validate, outcome: block }]')],
  ['MISSING_KEY', '»policy: p\nmessage: m'],
  ['DUPLICATE_KEY', field('b: { type: text, denormalised: { source: c }, »denormalized: { source: d } }')],
  ['DUPLICATE_NAME', 'entity: a\n---\nresource: »a'],
  ['DUPLICATE_ID', `${block('when: total > 1')}\n---\npolicy: »r\nexpression: true`],
  ['RESERVED_NAME', field('»action: text')],
  ['RESERVED_NAME', block('when: total > 1').replace('id: r', 'id: »order.workflow')],
  ['GOVERNED_TWICE', `${block('when: total > 1')}\n---\ngoverns: »order\ngovernance: {}`],
  ['INSTANCE_MISMATCH INSTANCE_MISMATCH', `${ORDER}---\ninstance: i\nof: order\nfields: { total: »many, »totl: 1 }`],
])('%s is an error: case %#', (codes, source) => {
  expectFaults(source, codes);
});

describe.each([
  ['NO_OWNER', 'entity: »a'],
  ['NO_CLASSIFICATION', 'entity: a\nowner: o\nfields: { »b: text }'],
  ['FK_WITHOUT_TARGET', field('»b_id: fk')],
  ['NO_OPTIONS', field('»b: select')],
  ['NO_WORKFLOW', field('»b: workflow_state')],
  ['UNCONSTRAINED_JSON', field('»b: json')],
  ['UNDECLARED_COPY', field('»b_cached: text')],
  ['UNREACHABLE_STATE', ORDER.replace('sent: [done]', 'sent: [done], »lost: [sent]')],
  ['AUDIT_GAP', governed('overrides: { allowed_roles: a }, audit: { log_overrides: »false }')],
  ['MISPLACED_OUTCOME', rule('when: total > 1, outcome: block, trigger: »after_commit')],
  ['MISPLACED_OUTCOME', rule('outcome: refresh, field: total, source: 1, trigger: »before_commit')],
  ['UNDECLARED_NAME', block('when: »totl > 1')],
])('%s', (code, source) => {
  test('is a warning', () => expect(expectFaults(source, code, 'warning').ok).toBe(true));
  test('is an error when strict', () => expect(expectFaults(`${source}\nstrictness: strict`, code).ok).toBe(false));
});

test('faults of shape, name and type come at once, in order', () => {
  const source = `entity: a
»ownr: me
fields:
  b: »txt
  c: integer
governance:
  rules:
    - { id: r1, scope: form, trigger: validate, outcome: block, when: c > 1, »colour: red }
    - { id: r2, scope: form, trigger: validate, »outcom: block, when: »nope(c) }
    - { id: »r2, scope: form, trigger: validate, outcome: warn, field: »d }`;
  expectFaults(source, 'UNKNOWN_KEY BAD_VALUE UNKNOWN_KEY UNKNOWN_KEY UNKNOWN_FUNCTION DUPLICATE_ID UNKNOWN_FIELD');
});

test.each(["total == 'x'", 'total + 1', "status matches '(?=a)'", 'total >'])('the condition %s is refused', (when) => {
  expect(brief(plan(block(`when: "${when}"`)))).toEqual([expect.stringMatching(/ 9:\d+$/)]);
});

test('the examples publish, and the undeclared fact of shipment is placed', () => {
  expect(brief(publish(example('shipment')), 'warning')).toContain('UNDECLARED_NAME 37:19');
  expect(publish(example('purchasing')).diagnostics.map(({ code }) => code)).toEqual([
    'NO_CLASSIFICATION',
    'NO_CLASSIFICATION',
  ]);
});
