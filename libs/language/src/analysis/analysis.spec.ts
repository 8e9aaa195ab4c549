import { emptyModel, planSources } from '../index.js';

const FIELDS = {
  qty: 'integer',
  price: 'decimal',
  limit: 'decimal',
  kind: { type: 'select', options: ['a', 'b'], required: true },
  rush: 'boolean',
  due: 'date',
  note: 'text',
  status: 'workflow_state',
};
const WORKFLOW = { initial: 'draft', transitions: { draft: ['open'], open: ['done'] } };
const SKIP = { on_unknown: 'skip' };

function findings(rules, { governance = {}, ...entity } = {}, analyse = true) {
  const written = rules.map((rule, index) => ({
    ...{ id: `r${index}`, scope: 'action', trigger: 'before_commit', outcome: 'block' },
    ...(typeof rule === 'string' ? { when: rule } : rule),
  }));
  const document = {
    entity: 'thing',
    fields: FIELDS,
    workflow: WORKFLOW,
    ...entity,
    governance: { rules: written, ...governance },
  };
  const plan = planSources(emptyModel, [{ path: 'thing.json', content: JSON.stringify(document) }], { analyse });
  expect(plan.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
  return plan.diagnostics.filter(({ code }) => /^(RULE|TRANSITION|ANALYSIS)_/.test(code));
}

const codes = (...given: Parameters<typeof findings>) => findings(...given).map(({ code }) => code);
const guard = (more) => ({ scope: 'transition', trigger: 'before_transition', ...more });

test.each([
  ['note is null and note is not null', {}, 'RULE_NEVER_FIRES'],
  ['false', {}, 'RULE_NEVER_FIRES'],
  ['2 < 1', {}, 'RULE_NEVER_FIRES'],
  ['price > 10 and price < 5', SKIP, 'RULE_NEVER_FIRES'],
  ['price > 10 and price < 5', {}, 'RULE_FIRES_ONLY_IF_UNKNOWN'],
  ['qty > 3 and qty < 4', SKIP, 'RULE_NEVER_FIRES'],
  ['price > 3 and price < 4', SKIP, undefined],
  ['qty == 1.5', SKIP, 'RULE_NEVER_FIRES'],
  ['price > 0.1 and price < 0.10000000000000000000001', SKIP, undefined],
  ["due > '2026-01-01' and due < '2026-01-02'", SKIP, 'RULE_NEVER_FIRES'],
  ["now > '2026-01-01' and now < '2026-01-02'", SKIP, undefined],
  ['price > limit and limit > price', SKIP, 'RULE_NEVER_FIRES'],
  ['len(note) > 5 and len(note) < 2', SKIP, 'RULE_NEVER_FIRES'],
  ["note matches 'a' and not (note matches 'a')", SKIP, 'RULE_NEVER_FIRES'],
  ["note matches '^a' and note matches '^b'", SKIP, undefined],
  ['changed(note) and not changed(note)', {}, 'RULE_NEVER_FIRES'],
  ["reaches('user:a', 'owns', 'site:a') and not reaches('user:b', 'owns', 'site:a')", SKIP, undefined],
  ["kind == 'a' and kind == 'b'", SKIP, 'RULE_NEVER_FIRES'],
  ["kind == 'a' and kind == 'b'", {}, 'RULE_FIRES_ONLY_IF_INVALID'],
  ["kind not in ['a', 'b']", {}, 'RULE_FIRES_ONLY_IF_INVALID'],
  ['kind is null', { trigger: 'before_render', outcome: 'warn' }, undefined],
  ['rush != true and rush != false', {}, undefined],
  ["action == 'update'", { actions: ['create'] }, 'RULE_NEVER_FIRES'],
  ["status == 'draft'", { to: 'open' }, 'RULE_NEVER_FIRES'],
  ['price > 5 or price <= 5', {}, 'RULE_ALWAYS_FIRES'],
  ['price > 5 or price <= 5', SKIP, undefined],
  ['price > 5 or price <= 5', { outcome: 'notify' }, undefined],
  ['rush == true or rush == false', {}, undefined],
  ["kind in ['a', 'b']", {}, 'RULE_ALWAYS_FIRES'],
  ['true', {}, 'RULE_ALWAYS_FIRES'],
  ['true', { actions: ['delete'] }, undefined],
  ['true', { outcome: 'audit' }, undefined],
  ['false', { mode: 'off' }, undefined],
])('%s %j: %s', (when, more, code) => {
  expect(codes([{ when, ...more }])).toEqual(code ? [code] : []);
});

describe('of two rules', () => {
  const OVERRIDES = { governance: { overrides: { allowed_roles: ['boss'] } } };
  const APPROVAL = { outcome: 'require_approval', approval: { roles: ['boss'] } };

  test('the later of two that mean the same is the repeat', () => {
    expect(findings(['qty >= 5 and rush', { require: 'not rush or qty <= 4' }])).toMatchObject([
      {
        code: 'RULE_REPEATED',
        message: expect.stringContaining('"r1" repeats "r0"'),
        example: { record: { qty: 5, rush: true, kind: 'a' } },
      },
    ]);
  });

  test.each([
    ['a narrower condition', {}, {}, true],
    ['a warning under a block that stands', { outcome: 'warn' }, { overridable: false }, true],
    ['a warning under a block that can be overridden', { outcome: 'warn' }, {}, false],
    ['a block under a warning', {}, { outcome: 'warn' }, false],
    ['a firm block under one that can be overridden', { overridable: false }, {}, false],
    ['a block under a shadow', {}, { mode: 'shadow' }, false],
    ['a block under one that skips what is unknown', {}, SKIP, false],
    ['fewer actions', { actions: ['update'] }, {}, true],
    ['more actions', {}, { actions: ['update'] }, false],
    ['an earlier checkpoint', { trigger: 'before_validate' }, {}, false],
    ['a later checkpoint', {}, { trigger: 'before_validate' }, true],
    ['a step among all steps', guard({ from: 'draft' }), guard({}), true],
    ['a start, which is no step', guard({ to: 'draft' }), guard({}), false],
    ['the same approval', APPROVAL, APPROVAL, true],
    ['another approval', { ...APPROVAL, approval: { roles: ['board'] } }, APPROVAL, false],
  ])('%s', (_, narrow, wide, isImplied) => {
    const found = findings(
      [
        { when: 'price > 1000', ...narrow },
        { when: 'price > 500', ...wide },
      ],
      OVERRIDES,
    );
    const implied = { code: 'RULE_IMPLIED', message: expect.stringContaining('"r0" is implied by "r1"') };
    expect(found).toMatchObject(isImplied ? [implied] : []);
  });

  test('a block that a relationship may override does not stand in for a warning', () => {
    const path = { via: 'owns', to: "node('site', note)" };
    const rules = [{ when: 'price > 1000', outcome: 'warn' }, 'price > 500'];
    expect(codes(rules, { governance: { overrides: { allowed_path: path } } })).toEqual([]);
    expect(codes(rules)).toEqual(['RULE_IMPLIED']);
  });

  test('a field control counts as the other', () => {
    const governance = { fields: { note: { required_when: 'rush' } } };
    const [found] = findings([{ when: 'rush and note is null', actions: ['update'] }], { governance });
    expect(found.message).toContain('implied by "thing.note.required_when"');
  });

  test('an example is found where a part of the condition is opaque', () => {
    const when = "actor has_role 'clerk' and qty * price > 100";
    expect(findings([when, when])[0].example.actor.roles).toEqual(['clerk']);
  });
});

describe('a step', () => {
  test('is impassable between two guards, and only they are named', () => {
    const rules = [
      guard({ to: 'open', require: 'qty > 10' }),
      guard({ when: 'rush' }),
      guard({ from: 'draft', require: 'qty < 5' }),
    ];
    expect(findings(rules).map(({ message }) => message)).toEqual([
      'No record can move from draft to open: "r0" or "r2" always blocks it.',
    ]);
  });

  test('is impassable where the state itself is locked', () => {
    const [found, ...others] = findings([], { governance: { fields: { status: { editable_in: ['draft'] } } } });
    expect([found.message, others]).toEqual([expect.stringContaining('from open to done'), []]);
  });

  test('is impassable between a guard and a control', () => {
    const governance = { fields: { note: { required_in: ['done'] } }, overrides: { allowed_roles: ['boss'] } };
    expect(findings([guard({ to: 'done', require: 'note is null' })], { governance })[0].message).toContain(
      'to done without an override',
    );
  });

  test.each([
    ['another action', { actions: ['update'] }, { actions: ['close'] }],
    ['another form', { form: 'short' }, { forms: { short: ['qty'], long: ['qty'] } }],
    ['a warning', { outcome: 'warn' }, {}],
    ['a shadow rule', { mode: 'shadow' }, {}],
  ])('stays open by %s', (_, more, entity) => {
    expect(
      codes([guard({ to: 'open', require: 'qty > 10' }), guard({ to: 'open', require: 'qty < 5', ...more })], entity),
    ).toEqual([]);
  });

  test('stays open to a record that both guards skip', () => {
    expect(
      codes([guard({ to: 'open', require: 'qty > 10', ...SKIP }), guard({ to: 'open', require: 'qty < 5', ...SKIP })]),
    ).toEqual([]);
  });
});

test('a Policy that cannot hold comes with data that shows it', () => {
  const content = 'policy: p\nexpression: age > 65 and age < 18\n';
  expect(planSources(emptyModel, [{ path: 'p.yaml', content }], { analyse: true }).diagnostics).toMatchObject([
    { code: 'RULE_ALWAYS_FIRES', line: 2, column: 13, length: 21, example: { policy: 'p', data: { age: 18 } } },
  ]);
});

test('a puzzle too hard for the budget is left open, and said to be', () => {
  const pigeons = Array.from({ length: 11 }, (_, pigeon) =>
    Array.from({ length: 10 }, (_, hole) => `in_${pigeon}_${hole}`),
  );
  const apart = pigeons.flatMap((holes, at) =>
    pigeons.slice(at + 1).flatMap((others) => holes.map((hole, index) => `not (${hole} and ${others[index]})`)),
  );
  const when = [...pigeons.map((holes) => `(${holes.join(' or ')})`), ...apart].join(' and ');
  expect(codes([{ when, ...SKIP }])).toEqual(['ANALYSIS_INCOMPLETE']);
});

test('a repeat is found among thousands of rules on one field', () => {
  const rules = Array.from({ length: 2000 }, (_, index) => `qty == ${index}`);
  expect(findings([...rules, '777 == qty']).filter(({ severity }) => severity === 'warning')).toMatchObject([
    { message: expect.stringContaining('"r2000" repeats "r777"') },
  ]);
});

test('nothing is analysed unless that is asked for', () => {
  expect(codes(['false'], {}, false)).toEqual([]);
});
