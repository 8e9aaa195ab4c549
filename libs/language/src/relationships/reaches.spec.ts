import { compileSources, describeExpression, explain, keyOfPath, pathsAskedBy, verdictOf } from '#language';
import { check, facts } from '../expression/test/check.js';

const known = (...answers) => new Map(answers.map(([from, via, to, found]) => [keyOfPath({ from, via, to }), found]));

test.each([
  ["reaches('u:1', '', 's:1')", 'INVALID_PATH'],
  ["reaches('u:1', 'a ** b', 's:1')", 'INVALID_PATH'],
  ["reaches('u:1', 'a/b', 's:1')", 'INVALID_PATH'],
  ["reaches('u:1', terms, 's:1')", 'INVALID_PATH'],
  ["reaches('u1', 'a', 's:1')", 'INVALID_NODE'],
  ["reaches(null, 'a', 's:1')", 'INVALID_NODE'],
  ["reaches(node(terms, 1), 'a', 's:1')", 'INVALID_NODE'],
  ["reaches(node('a:b', 1), 'a', 's:1')", 'INVALID_NODE'],
  ["reaches(node('u', total + 1), 'a', 's:1')", 'INVALID_NODE'],
  ["reaches(node('u', due), 'a', 's:1')", 'TYPE_MISMATCH'],
  ["reaches(total, 'a', 's:1')", 'TYPE_MISMATCH'],
  ["exists x in a: (exists y in b: (reaches(node('u', x), 'a', node('s', y))))", 'UNSUPPORTED_PATH'],
])('%s is refused', (text, code) => {
  expect(check(text).problems).toMatchObject([{ severity: 'error', code }]);
});

describe('an id', () => {
  const { checked } = check("not reaches(node('user', actor.id), ' in*  bans ', node('site', a))");

  test.each([
    ['x: y', 'site:x: y'],
    [7, 'site:7'],
    ['7.0', 'site:7.0'],
  ])('%j is the node %s', (a, to) => {
    const given = facts({ context: { a }, paths: known(['user:u1', 'in* bans', to, false]) });
    expect(pathsAskedBy(checked, given)).toMatchObject([{ from: 'user:u1', via: 'in* bans', to }]);
    expect(verdictOf(checked, given)).toBe(true);
  });

  test.each([[undefined], [null], [''], [1.5], [true], [['x']], ['x'.repeat(256)]])(
    '%j is unknown, and is blamed',
    (a) => {
      const given = facts({ context: { a }, paths: known(['user:u1', 'in* bans', `site:${a}`, false]) });
      expect([verdictOf(checked, given), explain(checked, given).missing]).toEqual(['unknown', ['a']]);
    },
  );

  test('whose path was not looked up is unknown', () => {
    expect(explain(checked, facts({ context: { a: 'x' } })).missing).toEqual([
      "reaches(node('user', actor.id), 'in* bans', node('site', a))",
    ]);
  });

  test('in a number field is the same however it is spelt', () => {
    const { checked: byTotal } = check("reaches('u:1', 'a', node('n', total))");
    expect(pathsAskedBy(byTotal, facts({ record: { total: '7.0' } }))).toMatchObject([{ to: 'n:7' }]);
  });
});

test('inside quantifiers, each item has its own path', () => {
  const { checked } = check("forall x in a: (forall y in x.sites: (reaches(node('u', b), 'may', node('site', y.id))))");
  const paths = known(['u:1', 'may', 'site:p', true], ['u:1', 'may', 'site:q', true], ['u:1', 'may', 'site:r', false]);
  const over = (...lists) =>
    facts({ context: { b: 1, a: lists.map((ids) => ({ sites: ids.map((id) => ({ id })) })) }, paths });
  expect(pathsAskedBy(checked, over(['p'], ['q', 'r'])).map(({ to }) => to)).toEqual(['site:p', 'site:q', 'site:r']);
  expect([verdictOf(checked, over(['p'], ['q'])), verdictOf(checked, over(['p'], ['q', 'r']))]).toEqual([true, false]);
  expect(explain(checked, over(['p'], ['q', null])).missing).toEqual(['a[1].sites[1].id']);
});

test('it reads as English', () => {
  expect(describeExpression(check("not reaches(node('user', actor.id), 'a* b', node('site', a))").checked)).toBe(
    "the user actor.id does not reach the site a by 'a* b'",
  );
});

test.each([
  [{ via: 'a |', to: "'s:1'" }, 'INVALID_PATH'],
  [{ via: 'a', to: "'s1'" }, 'INVALID_NODE'],
  [{ via: 'a', to: "'s:1'", from: 'a b' }, 'INVALID_NODE'],
  [{ via: 'a', to: 'true' }, 'TYPE_MISMATCH'],
])('a right by the path %j is refused', (grant, code) => {
  const entity = { entity: 'e', fields: { n: 'text' }, governance: { overrides: { allowed_path: grant } } };
  const { diagnostics } = compileSources([{ path: 'e.json', content: JSON.stringify(entity) }]);
  expect(diagnostics.filter(({ severity }) => severity === 'error')).toMatchObject([{ code }]);
});
