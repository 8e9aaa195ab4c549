import { fired, HOST, modelOf, NOW, rule } from '../../test/support.js';
import { judgePolicy } from '../application/judge.js';

const TWINS = 'exists a in xs: (count(b in xs where b <= a and b >= a) > 1)';
const TOO_LARGE = { code: 'PAYLOAD_TOO_LARGE', message: expect.stringMatching(/limit of \d+ steps/) };

const numbers = (length: number) => Array.from({ length }, (_, index) => index);
const modelWith = (...rules: object[]) => modelOf({ entity: 'doc', fields: { n: 'decimal' }, governance: { rules } });
const firedOn = async (rules: object[], context: object, checkpoint?: string) =>
  fired(await modelWith(...rules), { entity: 'doc', record: {}, context, checkpoint });

test.each([
  ['nested lists', [rule('r', { when: TWINS })], { xs: numbers(2000) }],
  [
    'lists in items',
    [rule('r', { when: 'exists a in xs: (exists b in a.ys: (exists z in zs: (b < z)))' })],
    { xs: [{ ys: numbers(1000) }], zs: numbers(1000) },
  ],
  [
    'many rules',
    numbers(20).map((n) => rule(`r${n}`, { when: `exists a in xs: (a < -${n})` })),
    { xs: numbers(50_000) },
  ],
  [
    'a long text for each item',
    [rule('r', { when: 'exists a in xs: (t startswith a)' })],
    { t: 'a'.repeat(400_000), xs: numbers(5000) },
  ],
])('refuses the work of %s', async (_, rules, context) => {
  await expect(firedOn(rules, context)).rejects.toMatchObject(TOO_LARGE);
});

test('counts the source of a refresh', async () => {
  const source = 'sum(a in xs: count(b in xs where b < a))';
  const rank = rule('r', { trigger: 'after_commit', outcome: 'refresh', field: 'n', source });
  await expect(firedOn([rank], { xs: numbers(2000) }, 'after_commit')).rejects.toMatchObject(TOO_LARGE);
});

test('counts the number of approvers', async () => {
  const approval = { roles: ['lead'], count: 'sum(a in xs: count(b in xs where b < a))' };
  const approve = rule('r', { outcome: 'require_approval', approval });
  await expect(firedOn([approve], { xs: numbers(2000) })).rejects.toMatchObject(TOO_LARGE);
});

test('counts a rule that is evaluated by itself', async () => {
  const question = { policyId: 'r', data: { xs: numbers(2000) }, principal: HOST, now: NOW };
  await expect(judgePolicy(await modelWith(rule('r', { when: TWINS })), question)).rejects.toMatchObject(TOO_LARGE);
});

test('judges one long list, and short nested ones', async () => {
  expect(await firedOn([rule('r', { when: 'exists a in xs: (a > 1)' })], { xs: numbers(150_000) })).toEqual(['r']);
  expect(await firedOn([rule('r', { when: TWINS })], { xs: [...numbers(400), 1] })).toEqual(['r']);
});
