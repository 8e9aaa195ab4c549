import { emptyModel, planSources } from '#language';

const gate = { id: 'r', scope: 'action', trigger: 'before_commit', outcome: 'block' };
const FIELDS = {
  lines: { type: 'list', of: { banned: 'boolean' } },
  seller: 'json',
  total: 'decimal',
  discount: 'decimal',
  parent_id: { type: 'fk', to: 'e' },
};

function diagnose(governance, more = {}) {
  const fields = { seller: { keys: { country: 'text' } }, ...governance.fields };
  const entity = {
    entity: 'e',
    owner: 'o',
    classification: 'public',
    fields: FIELDS,
    governance: { ...governance, fields },
    ...more,
  };
  const { diagnostics } = planSources(emptyModel, [{ path: 'm.json', content: JSON.stringify(entity) }], {
    analyse: true,
  });
  return diagnostics.map(({ severity, code, suggestion }) => ({ severity, code, suggestion }));
}

const STRICT = { strictness: 'strict' };

test.each([
  ['exists l in lines: (l.baned == true)', 'banned'],
  ["seller.contry == 'NO'", 'country'],
  ['parent.totl > 1', 'total'],
])('%s is a misspelling, and an error when strict', (when, meant) => {
  const governance = { rules: [{ ...gate, when }] };
  expect(diagnose(governance)).toEqual([
    { severity: 'warning', code: 'UNKNOWN_MEMBER', suggestion: `Did you mean "${meant}"?` },
  ]);
  expect(diagnose(governance, STRICT)).toMatchObject([{ severity: 'error' }]);
});

test('another member of an item can work, and a free key of JSON is free', () => {
  expect(diagnose({ rules: [{ ...gate, when: 'exists l in lines: (l.colour == 1)' }] }, STRICT)).toMatchObject([
    { severity: 'warning', code: 'UNKNOWN_MEMBER' },
  ]);
  expect(diagnose({ rules: [{ ...gate, when: "seller.colour == 1 and actor.role == 'x'" }] }, STRICT)).toEqual([]);
});

test('a message may quote an item, and its members are checked too', () => {
  const quoting = (message) =>
    diagnose({ rules: [{ ...gate, when: 'exists l in lines: (l.banned == true)', message }] });
  expect([quoting('{{l.banned}}'), quoting('{{l.baned}}')]).toMatchObject([[], [{ code: 'UNKNOWN_MEMBER' }]]);
});

test('an action without a list beside an update with one is pointed out, and still publishes', () => {
  const open = diagnose({ access: { update: ['boss'], ship: ['crew'] } }, { ...STRICT, actions: ['ship', 'reprint'] });
  expect(open).toEqual([
    { severity: 'warning', code: 'OPEN_ACTION', suggestion: 'Add "reprint: [boss]" to "access".' },
  ]);
  expect(diagnose({ access: { delete: ['boss'] } }, { actions: ['ship'] })).toEqual([]);
});

test.each([
  [{ when: 'total >= 100' }, { when: 'total <= 100' }, ['REFRESH_OVERLAP']],
  [{}, {}, ['REFRESH_OVERLAP']],
  [{ when: 'total >= 100' }, { when: 'total < 100' }, []],
  [{ actions: ['create'] }, { actions: ['update'] }, []],
])('refreshes of one field with %j and %j draw %j', (first, second, codes) => {
  const refresh = { scope: 'field', trigger: 'after_commit', outcome: 'refresh', field: 'discount' };
  const rules = [
    { ...refresh, id: 'a', source: '1', ...first },
    { ...refresh, id: 'b', source: '2', ...second },
  ];
  expect(diagnose({ rules }, STRICT).map(({ code }) => code)).toEqual(codes);
});

test.each([
  [{ fields: { 'lines.banned': { immutable: true } } }, {}, 'UNKNOWN_FIELD'],
  [{ fields: { 'lines[].banned': { required_keys: ['a'] } } }, {}, 'IGNORED_CONTROL'],
  [{}, { fields: { ...FIELDS, status: { type: 'workflow_state', log: 'never' } } }, 'IGNORED_CONTROL'],
  [{}, { fields: { ...FIELDS, box: { type: 'text', fields: { a: 'text' } } } }, 'IGNORED_CONTROL'],
  [
    {},
    { fields: { ...FIELDS, box: { type: 'object', fields: { a: { type: 'integer', default: 'x' } } } } },
    'BAD_VALUE',
  ],
  [{}, { fields: { ...FIELDS, box: { type: 'list', of: 'text', unique_by: ['a'] } } }, 'IGNORED_CONTROL'],
])('%j %j is refused with %s', (governance, more, code) => {
  expect(diagnose(governance, more).filter(({ severity }) => severity === 'error')).toMatchObject([{ code }]);
});
