import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { person, runCli, scratchFolder, startBylaw, until } from '#testing';
import { folderWith } from './test/model-folder.js';

const ann = person('ann', 'bylaw:author', 'bylaw:reviewer', 'bylaw:auditor');
const [ben, cho, dev] = ['ben', 'cho', 'dev'].map((id) => person(id, 'bylaw:reviewer'));
const hr = person('hana', 'bylaw:author', 'bylaw:auditor', 'hr');

const rule = (id, when, more = {}) => ({
  id,
  scope: 'action',
  trigger: 'before_commit',
  when,
  outcome: 'block',
  ...more,
});
const capped = (entity, limit, more = {}) => ({
  entity,
  fields: { amount: 'integer', ...more },
  governance: { rules: [rule(`${entity}-cap`, `amount > ${limit}`)] },
});
const file = (path, value) => ({ path, content: JSON.stringify(value) });
const testOf = (entity, amount, outcome) =>
  file(`${entity}.test.json`, {
    cases: [{ name: 'cap', entity, action: 'create', record: { amount }, expect: { outcome } }],
  });

// Replicas on one database. `direct` has reviews off, and so sets the scene.
let direct, one, two;
beforeAll(async () => {
  direct = await startBylaw({ BYLAW_ENGINE: 'builtin' });
  const env = { BYLAW_ENGINE: 'builtin', BYLAW_REVIEWS: '2', DATABASE_URL: direct.databaseUrl };
  [one, two] = await Promise.all([startBylaw(env), startBylaw(env)]);
}, 180_000);

const read = (id, as = ann) => one.resource('GET', `/proposals/${id}`, undefined, { as });
const checked = (id, as = ann) =>
  until('the checks', async () => {
    const proposal = await read(id, as);
    return proposal.status !== 'checking' && proposal;
  });
const propose = async (body, as = ann) => checked((await one.resource('POST', '/proposals', body, { as })).id, as);
const proposeModel = (...documents) => propose({ files: [file('model.json', documents)] });
const review = (id, as, vote = 'approve', api = one) =>
  api.call('POST', `/api/v1/proposals/${id}/reviews`, { vote }, { as });
const outcomeOf = ({ status, json }) => json?.error?.details[0]?.code ?? status;
const approve = async ({ id }) => [outcomeOf(await review(id, ben)), outcomeOf(await review(id, cho))];

describe('with reviews on', () => {
  test('no route changes the model directly', async () => {
    await direct.publish({ files: [file('m.json', capped('gate', 1)), testOf('gate', 1, 'allow')] });
    const version = await one.version();
    const concept = { name: 'new', type: 'Entity', attributes: {} };
    const attempts = [
      ['POST', '/dsl/define', { concept }],
      ['POST', '/api/v1/concepts', concept],
      ['PATCH', '/api/v1/concepts/gate', { attributes: { description: 'x' } }],
      ['DELETE', '/api/v1/concepts/gate'],
      ['DELETE', '/api/v1/tests/gate.test.json'],
      ['POST', '/api/v1/changes?prune=true', { entity: 'only' }],
      ['POST', '/api/v1/changes', { files: [testOf('gate', 2, 'block')] }],
      ['POST', '/api/v1/versions/1/restorations'],
    ];
    const outcomes = [];
    for (const attempt of attempts) outcomes.push(outcomeOf(await one.call(...attempt)));
    expect(outcomes).toEqual([...Array(5).fill('REVIEW_REQUIRED'), 202, 202, 202]);
    expect((await one.call('POST', '/api/v1/changes', capped('gate', 1))).status).toBe(200);
    expect(await one.version()).toBe(version);
  });

  test('two other people publish a proposal, and the version and its seal say who and why', async () => {
    await direct.publish([capped('claim', 80), capped('other', 80)]);
    for (const amount of [10, 60, 70, 90]) await direct.decide({ entity: 'claim', record: { amount } });
    await direct.decide({ entity: 'other', record: { amount: 60 } });
    await direct.publish(capped('other', 5));
    const { json } = await one.call('POST', '/api/v1/changes?reason=Board', capped('claim', 50), { as: ann });
    expect(json.data.type).toBe('proposal');
    const { id, impact } = await checked(json.data.id);
    expect(impact).toMatchObject({ replayed: 4, newlyBlocked: 2, newlyAllowed: 0, unseenNames: [] });

    const people = [ann, { ...ann, id: 'ANN' }, person('root', 'bylaw:admin'), ben, { ...ben, id: 'Ben' }, cho, dev];
    const outcomes = [];
    for (const as of people) outcomes.push(outcomeOf(await review(id, as)));
    expect(outcomes).toEqual([403, 403, 403, 201, 'ALREADY_REVIEWED', 201, 'PROPOSAL_CLOSED']);
    const { publishedVersion } = await read(id);
    const kept = { reason: 'Board', reviewers: ['ben', 'cho'], proposalId: id };
    expect(await one.resource('GET', `/versions/${publishedVersion}`)).toMatchObject({ ...kept, author: 'ann' });
    const sealed = await until('the seal', async () =>
      (await one.call('GET', '/api/v1/audit/export')).text.split('\n').find((line) => line.includes(id)),
    );
    expect(JSON.parse(JSON.parse(sealed).details)).toMatchObject(kept);
  });

  test('a version without a reason, an origin or tests is sealed as before there were any', async () => {
    const lines = (await one.call('GET', '/api/v1/audit/export')).text.trim().split('\n');
    const { details } = lines.map((line) => JSON.parse(line)).find(({ summary }) => summary?.author === null);
    expect(details).toBe('{"changedConcepts":[],"changedPolicies":[],"added":[],"ended":[]}');
  });

  test('of last approvals that meet on two replicas, one publishes', async () => {
    await direct.publish(capped('race', 1));
    const [first, rival] = await Promise.all([proposeModel(capped('race', 2)), proposeModel(capped('race', 3))]);
    for (const { id } of [first, rival]) await review(id, ben);
    const version = await one.version();
    const answers = await Promise.all([
      review(first.id, cho),
      review(first.id.toUpperCase(), dev, 'approve', two),
      review(rival.id, cho, 'approve', two),
    ]);
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409]);
    expect(await one.version()).toBe(version + 1);
  });

  test('a proposal is outdated by what it depends on and by a new test, and by nothing else', async () => {
    await direct.publish([capped('site', 1), capped('late', 10)]);
    const [dependent, tested, unrelated] = await Promise.all([
      proposeModel(capped('visit', 1, { site_id: { type: 'fk', to: 'site' } })),
      proposeModel(capped('late', 5)),
      proposeModel(capped('free', 1)),
    ]);
    await direct.publish({ files: [file('m.json', capped('site', 2)), testOf('late', 7, 'allow')] });
    expect((await read(dependent.id)).conflicts).toEqual(['site']);
    expect(await approve(dependent)).toEqual(['PROPOSAL_OUTDATED', 'PROPOSAL_OUTDATED']);
    expect(await approve(tested)).toEqual([201, 'PROPOSAL_OUTDATED']);
    expect(await approve(unrelated)).toEqual([201, 201]);
    expect(JSON.stringify(await one.resource('GET', '/concepts/site'))).toContain('amount > 2');
  });

  test('a failing test stops a proposal, unless it changes the test too', async () => {
    await direct.publish({ files: [file('m.json', capped('kept', 10)), testOf('kept', 11, 'block')] });
    const looser = file('m.json', capped('kept', 20));
    const stopped = await propose({ files: [looser] });
    expect(stopped).toMatchObject({ status: 'rejected', closedBecause: 'tests_failed', tests: { failed: 1 } });
    expect(outcomeOf(await review(stopped.id, ben))).toBe('PROPOSAL_CLOSED');
    const mended = await propose({ files: [looser, testOf('kept', 21, 'block')] });
    expect(mended).toMatchObject({ status: 'open', testDiff: [{ path: 'kept.test.json', change: 'changed' }] });
    expect(await approve(mended)).toEqual([201, 201]);
    expect((await one.resource('POST', '/test-runs', {})).failed).toBe(0);
  });

  test('only an administrator with a reason restores at once, and an event tells of it', async () => {
    const past = await direct.version();
    await direct.publish(capped('mistake', 0));
    const restore = (query, as) =>
      one.call('POST', `/api/v1/versions/${past}/restorations?emergency=true${query}`, undefined, { as });
    const answers = [await restore('&reason=Down', ann), await restore('&reason=%20'), await restore('&reason=Down')];
    expect(answers.map(({ status }) => status)).toEqual([403, 400, 201]);
    const events = await one.resource('GET', '/events?filter[type]=governance.semantic-model.emergency-restored');
    expect(events.map(({ data }) => data)).toEqual([
      { semanticVersion: past + 2, restoredFrom: past, author: 'admin', reason: 'Down' },
    ]);
  });
});

describe('restricted values', () => {
  const SALARY = 987654;
  const staff = (...rules) => ({
    entity: 'staff',
    fields: { grade: 'integer', salary: { type: 'integer', required: true } },
    governance: { fields: { salary: { visible_to: ['hr'] } }, rules: [rule('grade-cap', 'grade > 5'), ...rules] },
  });
  const ada = (salary) => ({ instance: 'ada', of: 'staff', fields: { grade: 1, salary } });
  const policy = { policy: 'low-pay', expression: 'forall i in instances: (i.salary < 10)' };
  let version, decision;
  beforeAll(async () => {
    version = (await direct.publish([staff(), ada(SALARY), policy])).semanticVersion;
    decision = await direct.decide({ entity: 'staff', record: { grade: 9, salary: SALARY } });
    await direct.decide({ entity: 'staff', record: { grade: 1, salary: SALARY } });
  });

  test('of an Instance reach only those who may see them', async () => {
    const { id } = await propose({ files: [file('m.json', ada(SALARY + 1))] }, hr);
    const lifted = { ...staff(), governance: {} };
    const requests = [
      ...['/dsl/concepts', '/api/v1/concepts?limit=1000', '/api/v1/concepts/ada', '/api/v1/concepts/ada/source'],
      ...[`/api/v1/versions/${version}`, `/api/v1/versions/${version}/diff`, `/api/v1/proposals/${id}`],
    ].map((path) => ['GET', path, undefined]);
    requests.push(
      ['PATCH', '/api/v1/concepts/ada?dryRun=true', { attributes: { description: 'x' } }],
      ['POST', '/api/v1/previews', { files: [file('m.json', [lifted, ada(1)])] }],
      ['POST', '/policy/evaluate', { policyId: 'low-pay', data: {} }],
    );
    for (const request of requests) {
      const [hidden, open] = [await direct.call(...request, { as: ann }), await direct.call(...request, { as: hr })];
      const shows = [hidden, open].map(({ text }) => text.includes('98765'));
      expect([request[1], hidden.status, ...shows]).toEqual([request[1], 200, false, true]);
    }
    expect(gunzipSync((await direct.call('GET', '/api/v1/versions/latest/bundle')).bytes).includes('98765')).toBe(
      false,
    );
  });

  test('survive an export and a publish by someone who may not see them', async () => {
    const options = { cwd: scratchFolder(), env: { BYLAW_URL: direct.url, BYLAW_TOKEN: direct.token(ann) } };
    expect((await runCli(['export', '-o', 'all.yaml'], options)).stderr).toContain('may not see some values of ada');
    expect(readFileSync(join(options.cwd, 'all.yaml'), 'utf8')).not.toContain('98765');
    expect((await runCli(['publish', '--prune'], options)).stdout).toContain('Nothing differs');
  });

  test('are not read by the replay of an author who may not see them', async () => {
    const files = [
      file('m.json', staff(rule('probe', 'salary > 900000'), rule('typo', 'actor.departmnt == 1', { mode: 'shadow' }))),
    ];
    const [blind, seeing] = await Promise.all([propose({ files }), propose({ files }, hr)]);
    expect(blind.impact).toMatchObject({ newlyBlocked: 0, undecidable: 1 });
    expect(seeing.impact).toMatchObject({ newlyBlocked: 1, undecidable: 0 });
    expect(blind.impact.unseenNames).toEqual([
      { entity: 'staff', name: 'actor.departmnt', rules: ['typo'], decisions: 2 },
    ]);
  });

  test('stay out of a test that is made of a decision, which holds whatever rules read them', async () => {
    const body = { decisionId: decision.id };
    expect((await direct.call('POST', '/api/v1/tests', body, { as: person('al', 'bylaw:author') })).status).toBe(403);
    const { content } = await direct.resource('POST', '/tests', body, { as: hr });
    expect(content).not.toContain('98765');
    const failures = async (draft) =>
      (await direct.resource('POST', '/test-runs', { files: [file('m.json', draft)] })).failed;
    expect(await failures(staff(rule('no-pay', 'salary is null')))).toBe(0);
    expect(await failures({ ...staff(), governance: { ...staff().governance, rules: [] } })).toBe(1);
  });
});

test('an erased person leaves the proposals and the versions, and the log still verifies', async () => {
  const [eve, fay] = [person('eve', 'bylaw:reviewer'), person('fay', 'bylaw:author')];
  const drafts = ['gone', 'waiting'].map((name) => propose({ files: [file('m.json', capped(name, 1))] }, fay));
  const [published, waiting] = await Promise.all(drafts);
  for (const as of [eve, ben]) await review(published.id, as);
  for (const actor of ['EVE', 'fay']) await direct.resource('POST', '/audit/erasures', { actor, reason: 'Asked' });
  const { publishedVersion, reviews } = await read(published.id);
  expect(reviews.map(({ reviewer }) => reviewer)).toEqual(['erased', 'ben']);
  expect((await one.resource('GET', `/versions/${publishedVersion}`)).reviewers).toEqual(['erased', 'ben']);
  expect(await read(waiting.id)).toMatchObject({ status: 'withdrawn', author: 'erased' });
  const verified = await runCli(['audit', 'verify'], { env: { BYLAW_URL: direct.url, BYLAW_TOKEN: direct.token() } });
  expect(verified).toMatchObject({ code: 0, stdout: expect.stringMatching(/^Verified/), stderr: '' });
});

describe('the command line', () => {
  test('proposes a folder with its tests, prints Markdown, reviews and waits', async () => {
    const { bylaw, json } = folderWith(
      { 'rules/m.json': JSON.stringify(capped('pr', 1)), 'rules/pr.test.json': testOf('pr', 2, 'block').content },
      { BYLAW_URL: one.url, BYLAW_TOKEN: one.token(ann) },
    );
    const { stdout } = await bylaw(['propose', 'rules', '--markdown', '--reason', '# <b> @all\n| [x](y)']);
    expect(stdout).toContain('> \\# \\<b\\> @<!---->all \\| \\[x\\](y)\n');
    expect(stdout).toContain('```diff\n+ Entity pr (added)\n+ Tests pr.test.json (added)\n```');
    const [, id] = /`(.*?)`/.exec(stdout);
    await review(id, ben);
    const reviewed = await bylaw(['proposals', 'review', id, '--approve', '--token', one.token(cho)]);
    expect(reviewed.stdout).toContain('Published as version');
    expect(await json(['proposals', 'wait', id])).toMatchObject({ code: 0, body: { status: 'published' } });
  });

  test("says so before it undoes the console's edit, and fails there with --no-overwrite", async () => {
    const { bylaw } = folderWith(
      { 'm.json': JSON.stringify(capped('edited', 1)) },
      { BYLAW_URL: direct.url, BYLAW_TOKEN: direct.token(ann) },
    );
    const { semanticVersion } = await direct.resource('POST', '/changes?origin=console', capped('edited', 2));
    const warning = expect.stringContaining(`"edited" was last changed in the console: in version ${semanticVersion}`);
    expect(await bylaw(['publish', '--no-overwrite'])).toMatchObject({ code: 1, stderr: warning });
    expect(await bylaw(['publish', '--reason', 'Back'])).toMatchObject({ code: 0, stderr: warning });
    const version = await direct.resource('GET', `/versions/${semanticVersion + 1}`);
    expect(version).toMatchObject({ origin: 'cli', reason: 'Back' });
  });
});
