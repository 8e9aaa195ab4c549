import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { person, query, runCli, scratchFolder, startBylaw, type Api } from '#testing';
import { replayOf } from './test/replays.js';

let one: Api;
let two: Api;

const model = (via = 'member_of* may_edit', more = '') => `
entity: permit
fields: { site: text, cost: integer, others: list, vault: text }
governance:
  fields:
    vault: { visible_to: [keeper] }
  overrides:
    allowed_roles: [chief]
    allowed_path: { via: may_override, to: "node('site', site)" }
  rules:
    - { id: may-edit, scope: action, trigger: before_commit, outcome: block, ${more}
        require: "reaches(node('user', actor.id), '${via}', node('site', site))" }
    - { id: not-banned, scope: action, trigger: before_commit, outcome: block, override_roles: [judge],
        when: "others is not null and exists o in others: (reaches(node('user', actor.id), 'banned_from', node('site', o)))" }
    - { id: costly, scope: action, trigger: before_commit, when: cost > 100, outcome: require_approval,
        approval: { roles: [director], count: 2, path: { via: member_of* may_approve, to: "node('site', site)" } } }
---
entity: memo
fields: { site: text, text: text }
governance:
  fields:
    text: { visible_when: "reaches(node('user', actor.id), 'member_of* may_edit', node('site', site))" }
---
entity: plain
fields: { n: integer }
---
policy: staff-only
expression: reaches(node('user', who), 'member_of+', 'team:all')
`;

const link = (text: string, until?: string) => {
  const [from, relation, to] = text.split(/ *> */);
  return { from, relation, to, until };
};
const add = (...texts: string[]) => one.resource('POST', '/relationships', { add: texts.map((text) => link(text)) });
const remove = (text: string) => one.resource('POST', '/relationships', { remove: [link(text)] });
const permit = (id: string, record: object, more = {}) => ({
  entity: 'permit',
  action: 'create',
  actor: { id },
  record: { cost: 1, ...record },
  ...more,
});
const status = async (path: string, body: unknown, as?) =>
  (await one.call(body ? 'POST' : 'GET', `/api/v1${path}`, body, { as })).status;

function fileOf(name: string, content: string) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

beforeAll(async () => {
  one = await startBylaw({ BYLAW_ANALYTICS: 'off' });
  await one.publish(model());
  two = await startBylaw({ DATABASE_URL: one.databaseUrl, BYLAW_ANALYTICS: 'off' });
  await add('user:ann > member_of > team:ops', 'team:ops > member_of > team:all', 'team:all > member_of > team:ops');
  await add('team:all > may_edit > site:A: b');
});

describe('writing', () => {
  test('is for authors and services, is recorded, and leaves the version alone', async () => {
    const [version, lease] = [await one.version(), link('user:lee > leases > flat:1')];
    expect(await status('/relationships', { add: [lease] }, person('ann', 'bylaw:auditor'))).toBe(403);
    expect(await status('/relationships', undefined, person('ann'))).toBe(403);
    const write = (body: object, id = 'host') =>
      one.resource('POST', '/relationships', body, { as: person(id, 'bylaw:service') });
    expect(await write({ add: [lease, lease] })).toMatchObject({ added: 1, unchanged: 1 });
    expect(await write({ add: [lease] })).toMatchObject({ added: 0, changed: 0, unchanged: 1 });
    expect(await write({ add: [{ ...lease, until: '2020-01-01T01:00:00+01:00' }] })).toMatchObject({ changed: 1 });
    expect(await one.resource('GET', '/relationships?filter[expired]=true')).toMatchObject([
      { ...lease, until: '2020-01-01T00:00:00.000Z', expired: true },
    ]);
    expect(await write({ remove: [lease] }, 'other')).toMatchObject({ removed: 1 });
    expect(await one.resource('GET', '/relationships/history?filter[from]=user:lee')).toMatchObject([
      { change: 'removed', by: 'other', relation: 'leases', to: 'flat:1', createdAt: expect.stringMatching(/Z$/) },
      { change: 'changed', by: 'host', until: '2020-01-01T00:00:00.000Z' },
      { change: 'added', by: 'host', until: null },
    ]);
    expect(await one.version()).toBe(version);
  });

  const good = link('user:new > knows > user:ann');
  test.each([
    ['a node without a type', { add: [good, link('new > knows > user:ann')] }],
    ['a relation that no path could name', { add: [good, link('user:a > knows* > user:b')] }],
    ['a time without its offset', { add: [good, link('user:a > knows > user:b', '2030-01-01T00:00:00')] }],
    ['a misspelt key', { add: [{ ...good, untill: '2020-01-01' }] }],
    ['a contradiction', { add: [good], remove: [good] }],
  ])('with %s changes nothing', async (_, body) => {
    expect(await status('/relationships', body)).toBe(400);
    expect(await one.resource('GET', '/relationships?filter[from]=user:new')).toEqual([]);
  });

  test('from a file checks all of it first', async () => {
    const load = (path: string, ...flags) =>
      runCli(['relationships', 'load', path, '--url', one.url, '--token', one.token(), ...flags]);
    const csv = '\ufeffto,from,relation,until\r\n"box:1, ""big""",user:csv,owns,\r\nbox:2,user:csv,owns,2031-01-01\r\n';
    const refused = await load(fileOf('bad.csv', `${csv}box,user:csv,owns,\r\n`));
    expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/bad\.csv:4: to: /) });
    expect(JSON.parse((await load(fileOf('good.csv', csv), '--json')).stdout)).toMatchObject({ read: 2, added: 2 });
    await load(fileOf('gone.jsonl', `${JSON.stringify(link('user:csv > owns > box:2'))}\n\n`), '--remove');
    expect(await one.resource('GET', '/relationships?filter[from]=user:csv')).toMatchObject([{ to: 'box:1, "big"' }]);
  });
});

describe('a rule', () => {
  test('says where the path ends, and logs the one that let a change pass', async () => {
    const { id, outcome } = await one.decide(permit('ann', { site: 'A: b' }));
    expect(outcome).toBe('allow');
    expect((await one.resource('GET', `/decisions/${id}`)).paths).toMatchObject([
      { summary: 'user:ann -member_of-> team:ops -member_of-> team:all -may_edit-> site:A: b' },
    ]);
    expect((await one.decide(permit('ann', { site: 'Z' }))).findings).toMatchObject([
      { rule: 'may-edit', indeterminate: false, paths: [{ found: false, endsAt: { step: 2, relation: 'may_edit' } }] },
    ]);
  });

  test('sees each addition and removal in the very next decision of another replica', async () => {
    for (let round = 0; round < 5; round++) {
      await add('user:tim > member_of > team:ops');
      expect((await two.decide(permit('tim', { site: 'A: b' }))).outcome).toBe('allow');
      await remove('user:tim > member_of > team:ops');
      expect((await two.decide(permit('tim', { site: 'A: b' }))).outcome).toBe('block');
    }
  });

  test('that forbids a path is not passed by a missing id, or by more paths than the limit', async () => {
    await add('user:ann > banned_from > site:X');
    const decide = async (others) => (await one.decide(permit('ann', { site: 'A: b', others }))).findings;
    expect(await decide(['Y'])).toEqual([]);
    expect(await decide(['Y', 'X'])).toMatchObject([
      { indeterminate: false, paths: [{ found: false }, { found: true }] },
    ]);
    expect(await decide(['Y', null])).toMatchObject([{ indeterminate: true, missing: ['others[1]'] }]);
    expect(await decide([...Array(1000).keys(), 'X'])).toMatchObject([{ indeterminate: true }]);
  });

  test('works in a batch, and a Policy by itself', async () => {
    const decisions = ['ann', 'bob'].map((id) => permit(id, { site: 'A: b' }));
    const { results } = await one.resource('POST', '/decisions/batch', { decisions });
    expect(results.map(({ decision }) => decision.outcome)).toEqual(['allow', 'block']);
    const evaluate = async (who) =>
      (await one.call('POST', '/policy/evaluate', { policyId: 'staff-only', data: { who } })).json;
    expect(await evaluate('ann')).toMatchObject({ valid: true });
    expect(await evaluate('bob')).toMatchObject({
      valid: false,
      violations: [{ paths: [{ endsAt: { node: 'user:bob' } }] }],
    });
  });

  test('shows no node that is the value of a restricted field, though it never reads that field', async () => {
    const request = permit('ann', { site: 'Z', vault: 'all' });
    const { id, findings } = await one.decide(request);
    expect(findings.find(({ rule }) => rule === 'may-edit').paths).toMatchObject([{ masked: true, found: false }]);
    expect(JSON.stringify([findings, await one.resource('GET', `/decisions/${id}`)])).not.toContain('team:all');
    const forKeeper = await one.resource('GET', `/decisions/${id}`, undefined, {
      as: person('kim', 'keeper', 'bylaw:auditor'),
    });
    expect(JSON.stringify(forKeeper.findings)).toContain('team:all');
  });

  test('can show a field to those with a path', async () => {
    const render = async (id) =>
      (await one.decide({ ...permit(id, { site: 'A: b', text: 'Hi' }), entity: 'memo', checkpoint: 'before_render' }))
        .record.text;
    expect([await render('ann'), await render('bob')]).toEqual(['Hi', undefined]);
  });

  test('fails if the query does, while other entities never ask', async () => {
    await query(one.databaseUrl, 'ALTER TABLE evaluator.relationships RENAME TO away');
    const statuses = [
      await status('/decisions', permit('ann', { site: 'A: b' })),
      await status('/decisions', { ...permit('ann', {}), entity: 'plain' }),
    ];
    await query(one.databaseUrl, 'ALTER TABLE evaluator.away RENAME TO relationships');
    expect(statuses).toEqual([500, 200]);
  });
});

test('an override by path holds for that node only, and not for a rule with its own roles', async () => {
  await add('user:oz > may_override > site:B', 'user:oz > banned_from > site:X');
  const attempt = (record, rule) =>
    status('/decisions', permit('oz', record, { override: { rules: [rule], reason: 'Urgent' } }));
  expect(await attempt({ site: 'B' }, 'may-edit')).toBe(200);
  expect(await attempt({ site: 'C' }, 'may-edit')).toBe(403);
  expect(await attempt({}, 'may-edit')).toBe(403);
  expect(await attempt({ site: 'B', others: ['X'] }, 'not-banned')).toBe(403);
});

test('an approver by path has the inbox and the vote for as long as they have the path', async () => {
  await add('team:board > may_approve > site:A: b', 'user:cy > may_approve > site:elsewhere');
  await add(...['ann', 'bea', 'dee'].map((id) => `user:${id} > member_of > team:board`));
  const request = permit('ann', { site: 'A: b', cost: 500 });
  const { approvalId } = await one.decide(request);
  const inbox = async (id) =>
    (await two.resource('GET', '/approvals?filter[canVote]=true', undefined, { as: person(id) })).map(
      ({ canVote }) => canVote,
    );
  const vote = (...who) => status(`/approvals/${approvalId}/votes`, { vote: 'approve' }, person(...who));
  expect(await Promise.all(['ann', 'bea', 'cy', 'dee'].map(inbox))).toEqual([[], [true], [], [true]]);

  await remove('user:dee > member_of > team:board');
  expect([await inbox('dee'), await status(`/approvals/${approvalId}`, undefined, person('dee'))]).toEqual([[], 403]);
  expect([await vote('ann'), await vote('cy'), await vote('dee'), await vote('bea'), await vote('bea')]).toEqual([
    403, 403, 403, 201, 409,
  ]);
  expect(await vote('dan', 'director')).toBe(201);
  expect(await one.resource('GET', `/approvals/${approvalId}`, undefined, { as: person('bea') })).toMatchObject({
    status: 'approved',
    requirements: [{ path: { via: 'member_of* may_approve', to: 'site:A: b' }, approvals: 2 }],
    votes: [{ voter: 'bea', paths: [{ found: true }] }, { voter: 'dan' }],
  });
  expect((await one.decide({ ...request, approvalId })).outcome).toBe('allow');
});

test('a replay reads the paths that were stored, and cannot decide on any other', async () => {
  const since = new Date().toISOString();
  await add('user:rae > member_of > team:ops');
  await one.decide(permit('rae', { site: 'A: b' }));
  await remove('user:rae > member_of > team:ops');
  const replay = (content: string) => replayOf(one, { files: [{ path: 'draft.yaml', content }], since });
  expect(await replay(model(undefined, 'message: Reworded,'))).toMatchObject({
    replayed: 1,
    changed: 0,
    undecidable: 0,
  });
  expect(await replay(model('may_edit'))).toMatchObject({ newlyBlocked: 0, undecidable: 1 });
});

test('bylaw eval and bylaw test take relationships, and know no path without them', async () => {
  const file = fileOf('permit.yaml', model());
  const shared = fileOf('links.jsonl', JSON.stringify(link('team:t > may_edit > site:S')));
  const request = permit('eve', { site: 'S' });
  const relationships = [link('user:eve > member_of > team:t')];
  const unknown = await runCli(['eval', file], { input: JSON.stringify(request) });
  expect(unknown).toMatchObject({ code: 1, stdout: expect.stringContaining('it was not looked up') });

  const cases = [
    { name: 'member', relationships, expect: { outcome: 'allow' } },
    { name: 'stranger', expect: { findings: { 'may-edit': { indeterminate: false } } } },
  ];
  const tests = fileOf('permit.test.json', JSON.stringify({ defaults: request, cases }));
  expect(await runCli(['test', file, tests, '--relationships', shared])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('2 passed'),
  });
});
