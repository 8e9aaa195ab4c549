import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { person, query, runCli, scratchFolder, startBylaw, until, type Api } from '#testing';
import { ended, replayOf } from './test/replays.js';

const SECRET = 'NL91ABNA0417164300';
const gate = { scope: 'action', trigger: 'before_commit', outcome: 'block' };
const RULES = {
  cap: { ...gate, when: 'total > 100' },
  hold: { ...gate, when: 'customer.on_hold' },
  large: {
    ...gate,
    when: 'units > 10',
    on_unknown: 'skip',
    outcome: 'require_approval',
    approval: { roles: ['boss'] },
  },
  late: { ...gate, when: 'due before now', on_unknown: 'skip' },
  odd: { ...gate, trigger: 'after_commit', when: 'total == 7', outcome: 'warn' },
  seen: { ...gate, trigger: 'before_render', outcome: 'audit' },
};

/** The published model with some rules replaced, or removed by null. Its idle rule has every decision judged anew. */
function draft(rules = {}, { fields = {}, ...governance } = {}, name = 'order') {
  const idle = { ...RULES.cap, mode: 'off' };
  const written = Object.entries({ ...RULES, idle, ...rules }).flatMap(([id, rule]) => (rule ? [{ ...rule, id }] : []));
  const document = {
    entity: name,
    fields: { total: 'decimal', units: 'integer', due: 'datetime', note: 'text', account: 'text', ...fields },
    governance: {
      fields: { account: { visible_to: ['finance'], mask: 'last4' } },
      overrides: { allowed_roles: ['boss'] },
      rules: written,
      ...governance,
    },
  };
  return { files: [{ path: 'order.json', content: JSON.stringify(document) }] };
}

const withRule = (when: string, more = {}) => draft({ extra: { ...gate, when, ...more } });

let api: Api;
const LOGGED = 13;

beforeAll(async () => {
  api = await startBylaw();
  await api.publish(draft({ idle: null }));
  const boss = person('bo', 'boss');
  const override = { rules: ['cap'], reason: 'Agreed.' };
  const ask = (recordId: string, record: object, more = {}, as?) => {
    const order = { entity: 'order', action: 'create', recordId, context: { customer: { on_hold: false } } };
    const body = { ...order, record: { account: SECRET, ...record }, actor: person('ann'), ...more };
    return api.call('POST', '/api/v1/decisions', body, { as });
  };
  await ask('in time', { total: 20, due: '2999-01-01T00:00:00Z' });
  await ask('plain', { total: 60 });
  await ask('blocked', { total: 150 });
  await ask('overridden', { total: 150 }, { actor: boss, override });
  await ask('refused', { total: 150 }, { override });
  await ask('forged', { total: 150 }, { actor: boss, override }, person('eve', 'boss'));
  await ask('no facts', { total: 20 }, { context: {} });
  const { approvalId } = (await ask('large', { total: 20, units: 11 })).json.data.attributes;
  await api.resource('POST', `/approvals/${approvalId}/votes`, { vote: 'approve' }, { as: boss });
  await ask('large', { total: 20, units: 11 }, { approvalId });
  await ask(
    'no previous',
    { total: 20 },
    { action: 'update', actor: person('fi', 'finance'), checkpoint: 'after_commit', record: { total: 7 } },
  );
  await ask('rendered', { total: 20 }, { checkpoint: 'before_render' });
  await ask('invalid', { total: 'much' }, { checkpoint: 'before_validate' });
  await ask('moved', { total: 20 }, { checkpoint: 'before_transition' });
}, 120_000);

/** The counts, and the records of the samples by kind. */
async function effectOf(request: object) {
  const { status, progress, replayed, samples, ...counts } = await replayOf(api, request);
  expect([status, progress, replayed]).toEqual(['completed', 100, LOGGED]);
  const effect: Record<string, string[]> = {};
  for (const { kind, recordId } of samples) (effect[kind] ??= []).push(recordId);
  const { newlyBlocked = [], newlyAllowed = [], changed = [] } = effect;
  expect(counts).toMatchObject({ newlyBlocked: newlyBlocked.length, newlyAllowed: newlyAllowed.length });
  expect(counts.changed).toBe(newlyBlocked.length + newlyAllowed.length + changed.length);
  return effect;
}

const ALLOWED_COMMITS = ['in time', 'plain', 'overridden', 'large'];

test('rules read the time of the decision, not that of the replay', async () => {
  const afterAllDecisions = new Date().toISOString();
  await until('that instant to pass', () => new Date().toISOString() > afterAllDecisions);
  expect(await effectOf(withRule(`now after '${afterAllDecisions}'`))).toEqual({});
  expect((await effectOf(withRule(`now before '${afterAllDecisions}'`))).newlyBlocked).toContain('plain');
});

test.each([
  ['the same rules change nothing', draft(), {}],
  ['nor does the very model', draft({ idle: null }), {}],
  ['a lower cap', draft({ cap: { ...gate, when: 'total > 50' } }), { newlyBlocked: ['plain'] }],
  [
    'a cap that only warns',
    draft({ cap: { ...RULES.cap, outcome: 'warn' } }),
    { newlyAllowed: ['blocked'], changed: ['overridden'] },
  ],
  [
    'a cap that cannot be overridden',
    draft({ cap: { ...RULES.cap, overridable: false } }),
    { newlyBlocked: ['overridden'] },
  ],
  ['no cap, and so no need to override', draft({ cap: null }, { overrides: undefined }), { newlyAllowed: ['blocked'] }],
  [
    'more votes than were cast',
    draft({ large: { ...RULES.large, approval: { roles: ['boss'], count: 2 } } }),
    { newlyBlocked: ['large'] },
  ],
  ['no approval', draft({ large: null }), { newlyAllowed: ['large'] }],
  ['a rule in shadow', withRule('customer.score < 5', { mode: 'shadow' }), {}],
  [
    'a fact that the log lacks',
    withRule('customer.score < 5'),
    { undecidable: ['in time', 'plain', 'overridden', 'large', 'large'] },
  ],
  ['a fact that matters only to some', withRule('total == 60 and customer.score < 5'), { undecidable: ['plain'] }],
  ['a declared field that is empty', withRule('total == 60 and note is null'), { newlyBlocked: ['plain'] }],
  ['a new field that may be empty', draft({}, { fields: { kind: { type: 'select', options: ['a'] } } }), {}],
  [
    'a rule on a new field',
    draft({ extra: { ...gate, when: "total == 60 and kind == 'a'" } }, { fields: { kind: 'text' } }),
    { undecidable: ['plain'] },
  ],
  [
    'a rule that needs previous',
    draft({ odd: { ...RULES.odd, when: 'changed(total)', actions: ['update'] } }),
    { undecidable: ['no previous'] },
  ],
])('%s', async (_, request, effect) => {
  expect(await effectOf(request)).toEqual(effect);
});

test('results are given by rule, with what the log lacks', async () => {
  const request = draft({
    cap: { ...gate, when: 'total > 50' },
    large: null,
    extra: { ...gate, when: 'due is not null and customer.score < 5' },
  });
  const none = { entity: 'order', changed: 0, newlyBlocked: 0, newlyAllowed: 0, undecidable: 0 };
  const { byRule, byOutcome, missing } = await replayOf(api, request);
  expect(byRule).toEqual([
    { ...none, rule: 'extra', undecidable: 1 },
    { ...none, rule: 'cap', changed: 1, newlyBlocked: 1 },
    { ...none, rule: 'large', changed: 1, newlyAllowed: 1 },
  ]);
  expect(byOutcome).toEqual([
    { from: 'allow', to: 'block', decisions: 1 },
    { from: 'require_approval', to: 'allow', decisions: 1 },
  ]);
  expect(missing).toEqual([{ entity: 'order', path: 'customer.score', decisions: 1 }]);
});

test('a new required field, or an entity that is pruned, is undecidable rather than blocked', async () => {
  const required = await replayOf(api, draft({}, { fields: { kind: { type: 'text', required: true } } }));
  expect(required).toMatchObject({ changed: 0, undecidable: ALLOWED_COMMITS.length + 1, missing: [{ path: 'kind' }] });
  const pruned = await replayOf(api, { ...draft({}, {}, 'sale'), prune: true });
  expect(pruned).toMatchObject({ changed: 0, undecidable: LOGGED, missing: [{ path: 'entity' }] });
});

test('samples are masked for their reader, even where the draft drops the mask', async () => {
  const document = JSON.parse(withRule("account startswith 'NL'", { message: 'It is {{account}}.' }).files[0].content);
  delete document.governance.fields;
  const files = [{ path: 'order.json', content: JSON.stringify(document) }];
  const as = person('fi', 'bylaw:auditor', 'finance');
  const { id } = await replayOf(api, { files }, { as });
  const { samples } = await api.resource('GET', `/replays/${id}`);
  expect(JSON.stringify(samples)).not.toContain(SECRET);
  expect(samples[0]).toMatchObject({
    record: { account: '****4300' },
    after: { findings: [{ message: 'It is ****4300.' }] },
  });
  const own = await api.resource('GET', `/replays/${id}`, undefined, { as });
  expect(own.samples[0].record.account).toBe(SECRET);
});

test('a replay has no side effects, and keeps to its scope', async () => {
  const state = () =>
    query(
      api.databaseUrl,
      `SELECT (SELECT count(*) FROM evaluator.decisions) AS decisions,
         (SELECT count(event) FROM evaluator.outbox WHERE type NOT LIKE 'governance.audit.%') AS events,
         (SELECT json_agg(status) FROM evaluator.approvals) AS approvals, (SELECT count(*) FROM registry.outbox) AS versions`,
    );
  const before = await state();
  const request = withRule('total > 0', { outcome: 'require_approval', approval: { roles: ['boss'] } });
  const [{ createdAt: since }] = await api.resource('GET', '/decisions?filter[recordId]=moved');
  expect((await replayOf(api, request)).newlyBlocked).toBe(ALLOWED_COMMITS.length);
  expect(await replayOf(api, { ...request, since })).toMatchObject({ total: 1, replayed: 1, changed: 0 });
  expect(await replayOf(api, { ...request, version: 1 })).toMatchObject({ total: 0, progress: 100 });
  expect(await state()).toEqual(before);
});

test('a bad draft or scope gets 400', async () => {
  const refusal = async (request: object) => {
    const { status, json } = await api.call('POST', '/api/v1/replays', request);
    return [status, json.error.details.find(({ severity }) => severity !== 'warning').code];
  };
  expect(await refusal(withRule('total > 1', { outcom: 'warn' }))).toEqual([400, 'UNKNOWN_KEY']);
  expect(await refusal(draft({}, {}, 'sale'))).toEqual([400, 'RULE_ID_TAKEN']);
  expect(await refusal({ ...draft(), entity: 'ordr' })).toEqual([400, 'UNKNOWN_ENTITY']);
});

test('the command shows the effect, and fails above a limit', async () => {
  const run = ({ files }, ...args: string[]) => {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, 'order.json'), files[0].content);
    return runCli(['replay', 'order.json', '--url', api.url, '--token', api.token(), ...args], { cwd });
  };
  const lower = draft({ cap: { ...gate, when: 'total > 50' } });
  const [within, over, unsure, broken, misdated] = await Promise.all([
    run(lower, '--max-blocked', '10%', '--since', '1d'),
    run(lower, '--max-blocked', '0', '--json'),
    run(withRule('customer.score < 5'), '--max-blocked', '0'),
    run(withRule('total >')),
    run(lower, '--since', '2026-02-30'),
  ]);
  expect(within).toMatchObject({ code: 0, stdout: expect.stringMatching(/^cap +order +1 +0 +1 +0$/m) });
  expect(within.stderr).toContain(`100% (${LOGGED} of ${LOGGED})`);
  expect([over.code, JSON.parse(over.stdout).breaches]).toEqual([1, ['1 newly blocked is more than --max-blocked 0.']]);
  expect(unsure).toMatchObject({ code: 1, stderr: expect.stringContaining('5 undecidable') });
  expect(broken).toMatchObject({ code: 1, stderr: expect.stringContaining('order.json:1:') });
  expect(misdated).toMatchObject({ code: 1, stderr: expect.stringContaining('since: Expected a date') });
}, 60_000);

describe('a job over a longer log', () => {
  const BULK = 3000;
  const request = withRule('total == 33');
  const sql = (text: string, values: unknown[] = []) => query(api.databaseUrl, text, values);

  /** Starts a replay that cannot read the log until `release` is called. */
  async function startHeld() {
    const { default: pg } = await import('pg');
    const holder = new pg.Client(api.databaseUrl);
    await holder.connect();
    const { id } = await replayOf(api, { ...request, version: 1 });
    await holder.query('BEGIN; LOCK evaluator.decisions');
    await sql(
      `UPDATE evaluator.replays SET status = 'pending', terms = terms::jsonb || '{"scope": {}}',
         checkpoint = checkpoint::jsonb || '{"total": null}' WHERE id = $1`,
      [id],
    );
    await until(
      'the job to be taken',
      async () => (await api.resource('GET', `/replays/${id}`)).status === 'processing',
    );
    return { id, release: () => holder.end() };
  }

  beforeAll(async () => {
    const order = {
      entity: 'order',
      action: 'create',
      record: { total: 33 },
      context: { customer: { on_hold: false } },
    };
    const decisions = Array.from({ length: 1000 }, () => order);
    for (let sent = 0; sent < BULK; sent += 1000) await api.resource('POST', '/decisions/batch', { decisions });
  });

  test('can be cancelled, and an ended one cannot', async () => {
    const { id, release } = await startHeld();
    expect((await api.call('DELETE', `/api/v1/replays/${id}`)).status).toBe(204);
    await release();
    const next = await replayOf(api, request);
    expect((await api.resource('GET', `/replays/${id}`)).status).toBe('cancelled');
    expect((await api.call('DELETE', `/api/v1/replays/${next.id}`)).status).toBe(409);
    expect(next.samples).toHaveLength(5);
  });

  test('is finished by another server after a crash, from its checkpoint', async () => {
    const { id, release } = await startHeld();
    await api.stop('SIGKILL');
    await release();
    // As if it had got through the first thousand, none of which changed; and its lease has run out.
    await sql(
      `UPDATE evaluator.replays SET lease_until = now(), checkpoint = jsonb_set(checkpoint::jsonb, '{results,replayed}', '1000')
         || jsonb_build_object('total', $2::int, 'remaining', (
              SELECT jsonb_build_array(jsonb_build_object('through', terms->'horizon',
                'after', jsonb_build_object('createdAt', created_at, 'id', id)))
              FROM evaluator.decisions WHERE logged ORDER BY created_at, id OFFSET 999 LIMIT 1))
       WHERE id = $1`,
      [id, BULK + LOGGED],
    );
    api = await startBylaw({ DATABASE_URL: api.databaseUrl });
    const rest = BULK + LOGGED - 1000;
    expect(await ended(api, id)).toMatchObject({ status: 'completed', replayed: BULK + LOGGED, newlyBlocked: rest });
  });

  test('a log that is divided between threads is counted once', async () => {
    const COPIES = 7;
    await sql(
      `WITH copies AS MATERIALIZED (
         SELECT original, gen_random_uuid()::text AS id
         FROM evaluator.decisions AS original, generate_series(1, $1) WHERE record_id IS NULL)
       INSERT INTO evaluator.decisions
       SELECT made.* FROM copies, json_populate_record(original, json_build_object(
         'id', copies.id, 'decision', replace((original).decision::text, (original).id::text, copies.id)::json)) AS made`,
      [COPIES],
    );
    const all = BULK * (COPIES + 1);
    const { samples, ...replay } = await replayOf(api, request);
    expect(replay).toMatchObject({ replayed: all + LOGGED, newlyBlocked: all, byRule: [{ newlyBlocked: all }] });
    expect(samples).toHaveLength(5);
  });

  test('fails once it has broken off three times', async () => {
    const { id } = await replayOf(api, { ...request, version: 1 });
    await sql(`UPDATE evaluator.replays SET status = 'processing', attempts = 3 WHERE id = $1`, [id]);
    expect(await ended(api, id)).toMatchObject({ status: 'failed', error: expect.stringContaining('3 times') });
  });
});
