import fc from 'fast-check';

const ABSENT = undefined;
const NUMBERS = [0, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 0.5, 3.5];
const ORDER = ['==', '!=', '<', '<=', '>', '>='];
const compared = (name, constants) => ORDER.flatMap((op) => constants.map((one) => `${name} ${op} ${one}`));
const nulls = (name) => [`${name} is null`, `${name} is not null`, `${name} == null`];

/** For each name: its declaration, the values that brute force tries, and tests that the analysis looks into. */
const NAMES = {
  qty: {
    field: { type: 'integer' },
    values: [ABSENT, null, 0, 1, 2, 3, 4, 1.5, '2', 'x', ' '],
    tests: [...compared('qty', [1, 1.5, 2, 3]), ...nulls('qty'), 'qty in [1, 2]', '2 < qty', 'is_blank(qty)'],
  },
  price: {
    field: { type: 'decimal' },
    values: [ABSENT, ...NUMBERS, '1.5', '2.5', 'x', true],
    tests: [...compared('price', [1, 1.5, 2]), ...nulls('price'), 'price not in [1, 2]'],
  },
  kind: {
    field: { type: 'select', options: ['a', 'b', 'c'] },
    values: [ABSENT, 'a', 'b', 'c', 'd', '', 7],
    tests: [
      ...['a', 'b', 'c'].flatMap((one) => [`kind == '${one}'`, `kind != '${one}'`]),
      ...nulls('kind'),
      "kind in ['a', 'b']",
      'is_blank(kind)',
    ],
  },
  rush: {
    field: { type: 'boolean' },
    values: [ABSENT, true, false, 'true'],
    tests: ['rush', 'rush == true', 'rush == false', 'rush != true', ...nulls('rush')],
  },
  due: {
    field: { type: 'date' },
    values: [ABSENT, '2025-12-31', '2026-01-01', '2026-01-02', '2026-01-03', '2026-01-01T12:00:00Z', 5],
    tests: [...compared('due', ["'2026-01-01'", "'2026-01-02'"]), ...nulls('due')],
  },
  level: {
    values: [ABSENT, null, 0, 0.5, 1, 1.5, 2, 2.5, 3, 'a', 'b', '1', true, false, [], {}],
    tests: [...compared('level', [1, 2]), ...nulls('level'), "level == 'a'", 'level', "has_type(level, 'integer')"],
  },
};

/** What the analysis follows only in part, or not at all. */
const HARDER = {
  qty: [
    'qty * 2 > 3',
    'qty * 2 <= 3',
    'qty + 1 == 3',
    'changed(qty)',
    'qty > previous.qty',
    'qty <= previous.qty',
    'previous.qty == 2',
  ],
  price: ['price / 2 < 1', 'changed(price)', 'price > 1.0000000000000000001', 'price == previous.price'],
  kind: ["kind startswith 'a'", 'len(kind) == 1', "kind < 'b'"],
  rush: ['changed(rush)'],
  due: ['due before now', "days_between(due, '2026-01-02') > 0"],
  level: ['level.x is null', 'level.x == 1', "level contains 'a'"],
};
const OF_THE_OCCASION = [
  "status == 'open'",
  "status != 'draft'",
  "action == 'update'",
  "action != 'delete'",
  'changed(status)',
  "previous.status == 'draft'",
];

const OCCASIONS = [
  ...Array(6).fill({ trigger: 'before_commit' }),
  { trigger: 'before_validate' },
  { trigger: 'before_validate', form: 'short' },
  { trigger: 'before_commit', actions: ['create'] },
  { trigger: 'before_commit', actions: ['update', 'delete'] },
  { trigger: 'before_commit', from: 'open', actions: ['update', 'delete'] },
  { trigger: 'before_transition' },
  { trigger: 'before_transition', to: 'open' },
  { trigger: 'before_transition', to: 'open', actions: ['update'] },
  { trigger: 'before_transition', from: 'draft' },
  { trigger: 'before_transition', to: 'draft' },
];
const EFFECTS = [
  ...Array(5).fill({ outcome: 'block' }),
  { outcome: 'block', overridable: false },
  { outcome: 'block', mode: 'shadow' },
  { outcome: 'warn' },
  { outcome: 'audit' },
  { outcome: 'require_approval', approval: { roles: ['boss'] } },
];

function conditionOver(tests) {
  const test = fc.constantFrom(...tests);
  const joined = (part) => fc.tuple(part, fc.constantFrom('and', 'or'), part).map((parts) => `(${parts.join(' ')})`);
  const small = fc.oneof(
    test,
    test,
    joined(test),
    joined(test).map((text) => `not ${text}`),
  );
  return fc.oneof(small, small, joined(small));
}

/** Chance alone would seldom make a repeat, or one that only its occasion or its effect keeps from being one. */
function withLookalike(rules) {
  const [[occasion, effect, key, text, onUnknown], [otherOccasion, otherEffect]] = rules;
  const turned = [key === 'when' ? 'require' : 'when', `not (${text})`, onUnknown];
  return [
    ...rules,
    [occasion, effect, ...turned],
    [otherOccasion, effect, ...turned],
    [occasion, otherEffect, ...turned],
  ];
}

/** An entity over one or two names, small enough to try every request on. */
export const generatedEntity = fc
  .tuple(fc.subarray(Object.keys(NAMES), { minLength: 1, maxLength: 2 }), fc.boolean())
  .chain(([names, isPlain]) => {
    const tests = names.flatMap((name) => [...NAMES[name].tests, ...(isPlain ? [] : HARDER[name])]);
    const rule = fc.tuple(
      fc.constantFrom(...OCCASIONS),
      fc.constantFrom(...EFFECTS),
      fc.constantFrom('when', 'require'),
      conditionOver(isPlain ? tests : [...tests, ...OF_THE_OCCASION]),
      fc.constantFrom('fire', 'skip'),
    );
    return fc
      .tuple(fc.array(rule, { minLength: 6, maxLength: 10, size: 'max' }), fc.boolean(), fc.boolean())
      .map(([rules, required, hasWorkflow]) => ({
        names,
        isPlain,
        document: {
          entity: 'thing',
          fields: {
            ...Object.fromEntries(
              names.flatMap((name) => (NAMES[name].field ? [[name, { ...NAMES[name].field, required }]] : [])),
            ),
            status: 'workflow_state',
          },
          ...(hasWorkflow && { workflow: { initial: 'draft', transitions: { draft: ['open'], open: ['draft'] } } }),
          forms: { short: ['status'], long: ['status'] },
          governance: {
            overrides: { allowed_roles: ['boss'] },
            rules: withLookalike(rules).map(([occasion, effect, key, text, on_unknown], index) => ({
              ...{ id: `r${index}`, scope: 'action', [key]: text, on_unknown },
              ...occasion,
              ...effect,
            })),
          },
        },
      }));
  });

const STEPS = [
  ['create', ABSENT, ABSENT],
  ['create', ABSENT, 'open'],
  ['update', ABSENT, 'open'],
  ['update', 'draft', 'open'],
  ['update', 'open', 'draft'],
  ['update', 'open', 'open'],
  ['delete', 'open', 'open'],
  ['delete', 'draft', 'open'],
];
const ASKED = [
  { checkpoint: 'before_commit' },
  { checkpoint: 'before_commit', form: 'long' },
  { checkpoint: 'before_validate' },
  { checkpoint: 'before_transition' },
];

export function* everyRequest(names: readonly string[], isPlain: boolean) {
  const combinations = names.reduce(
    (all, name) => all.flatMap((values) => NAMES[name].values.map((value) => ({ ...values, [name]: value }))),
    [{}],
  );
  for (const { level, ...fields } of combinations) {
    const context = JSON.parse(JSON.stringify({ level }));
    for (const [action, from, to] of STEPS) {
      const record = JSON.parse(JSON.stringify({ ...fields, status: to }));
      const earlier = isPlain || action === 'create' ? [fields] : [fields, { qty: 2, price: 1, rush: true }];
      for (const before of earlier) {
        const previous = action === 'create' ? undefined : JSON.parse(JSON.stringify({ ...before, status: from }));
        for (const asked of ASKED) yield { entity: 'thing', action, record, previous, context, ...asked };
      }
    }
  }
}
