import fc from 'fast-check';
import { getIn, NeedsTextError, readDocuments, setIn } from './yaml-edit.js';

const TEXT = `# Orders
entity: order
fields: { total: { type: decimal, default: 0.10 } } # exact
---
governs: order
Governance:
  rules:
    # The first
    - id: cap # named by finance
      When: >- # long
        total > 10
        and total < 20
      approval:
        roles:
          - manager # or a deputy
          - cfo
        count: 2

    - { id: floor, when: "total < 1", message: '# no comment', approval: { roles: [clerk] } } # short
  # At the end
  overrides: {}`;
const RULES = [1, 'governance', 'rules'];

test.each([
  [[0, 'id'], 'ceiling', 'id: cap', 'id: ceiling'],
  [[0, 'approval', 'count'], undefined, '        count: 2\n', ''],
  [[0, 'mode'], 'shadow', 'count: 2\n', 'count: 2\n      mode: shadow\n'],
  [[1, 'when'], 'total in [1, 2]', '"total < 1"', '"total in [1, 2]"'],
  [[1, 'message'], undefined, "message: '# no comment', ", ''],
  [[1, 'to'], ['paid'], '[clerk] }', '[clerk] }, to: [paid]'],
  [[2], { id: 'new', to: ['a'] }, '# short\n', '# short\n    - id: new\n      to: [a]\n'],
])('setting %j to %j touches nothing else', (path, value, before, after) => {
  expect(setIn(TEXT, [...RULES, ...path], value)).toBe(TEXT.replace(before, after));
});

test.each(['', 'governance:\n', 'governance: {}\n', 'governance:\n  rules: []\n'])(
  'a first rule is added to %j',
  (rest) => {
    const edited = setIn(`entity: order\n${rest}`, [0, 'governance', 'rules', 0], { id: 'cap' });
    expect(edited).toBe('entity: order\ngovernance:\n  rules:\n    - id: cap\n');
  },
);

test('any run of edits gives the values that were set, and keeps every comment', () => {
  const keys = ['id', 'when', 'message', 'approval.roles', 'approval.count', 'approval'].map((key) => key.split('.'));
  const text = fc.string({ unit: fc.constantFrom(...'a1 \n\'"{}[],:-?&*|>\\\t\u00a0é') });
  const value = fc.option(fc.oneof(text, fc.array(text), fc.nat()), { nil: undefined });
  const edits = fc.array(fc.tuple(fc.nat(1), fc.constantFrom(...keys), value));
  const comments = TEXT.match(/# (?!no comment).*/g);
  const property = fc.property(edits, (list) => {
    let edited = TEXT;
    for (const [rule, key, wanted] of list) {
      edited = setIn(edited, [...RULES, rule, ...key], wanted);
      expect(getIn(readDocuments(edited), ...RULES, rule, ...key)).toEqual(wanted);
    }
    for (const kept of [...comments, 'default: 0.10']) expect(edited).toContain(kept);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('a rule is removed, and the one after it stays', () => {
  const rules = getIn(readDocuments(setIn(TEXT, [...RULES, 0], undefined)), ...RULES);
  expect(rules).toMatchObject([{ id: 'floor' }]);
});

describe('with anchors', () => {
  const shared = 'rules:\n  - { id: a, approval: &usual { roles: [cfo] } }\n  - { id: b, approval: *usual }\n';

  test('an edit that would change another rule too is refused', () => {
    expect(() => setIn(shared, [0, 'rules', 0, 'approval', 'count'], 2)).toThrow(NeedsTextError);
  });

  test('an edit through an alias changes that rule alone', () => {
    const edited = setIn(shared, [0, 'rules', 1, 'approval', 'count'], 2);
    expect(edited).toBe(shared.replace('*usual', '{roles: [cfo], count: 2}'));
  });
});
