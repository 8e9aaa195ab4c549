import { BylawClient } from '#client';
import { routes } from '#contracts';
import { person, startBylaw, until, type Api } from '#testing';
import { exportedLines, reportOf } from './test/audit.js';
import { eventsOf } from './test/orders.js';

let one: Api;
let two: Api;

const [clerk, cfo, auditor] = [person('clerk', 'finance'), person('carl', 'cfo'), person('audrey', 'bylaw:auditor')];
const manager = { ...person('mia', 'manager'), name: '=Mia Müller' };
const STEPS = [{ roles: ['manager'] }, { roles: ['cfo'] }];

const bill = (tiers: object = {}, entity = 'bill') => ({
  entity,
  fields: { amount: 'integer', site: 'text', iban: 'text', note: 'text', updated_at: 'datetime' },
  governance: {
    fields: { iban: { visible_to: ['finance'] } },
    overrides: { allowed_roles: ['cfo'] },
    rules: [
      { id: `${entity}-cap`, scope: 'action', trigger: 'before_commit', when: 'amount > 9000', outcome: 'block' },
      {
        ...{ id: `${entity}-tiers`, scope: 'action', trigger: 'before_commit', when: 'amount > 100' },
        ...{ outcome: 'require_approval', approval: { steps: STEPS, ignore: ['updated_at'] }, ...tiers },
      },
    ],
  },
});

const ask = (recordId: string | undefined, record: object, more: object = {}, as = clerk, api = one) =>
  api.decide({ entity: 'bill', action: 'update', recordId, previous: { amount: 1 }, record, ...more }, { as });
const open = async (...request: Parameters<typeof ask>) => (await ask(...request)).approvalId;
const read = (id: string, as = auditor) => two.resource('GET', `/approvals/${id}`, undefined, { as });
const post = async (id: string, what: string, body: object | undefined, as, api = one) =>
  (await api.call('POST', `/api/v1/approvals/${id}/${what}`, body, { as })).status;
const vote = (id: string, as, api = one) => post(id, 'votes', { vote: 'approve' }, as, api);
const inbox = async (as, recordId: string) =>
  (await two.resource('GET', `/approvals?filter[canVote]=true&filter[recordId]=${recordId}`, undefined, { as })).map(
    ({ id }) => id,
  );
const history = (id: string, search = '', as = auditor) =>
  one.resource('GET', `/records/bill/${encodeURIComponent(id)}/history${search}`, undefined, { as });

async function publish(model: unknown) {
  const { semanticVersion } = await one.publish(model);
  await two.resource('POST', `/authorizations?version=${semanticVersion}`, { action: 'create', resource: 'bill' });
}

async function granted(...request: Parameters<typeof ask>) {
  const id = await open(...request);
  for (const as of [manager, cfo]) await vote(id, as);
  return id;
}

beforeAll(async () => {
  one = await startBylaw();
  two = await startBylaw({ DATABASE_URL: one.databaseUrl });
  await publish(bill());
});

describe('steps', () => {
  test('an approval moves from inbox to inbox', async () => {
    const { approvalId: id, findings } = await ask('S-1', { amount: 500 });
    expect(findings[0].next).toMatch(/someone with the role manager, then from someone with the role cfo/);
    const inboxes = () => Promise.all([manager, cfo, person('MIA', 'cfo')].map((as) => inbox(as, 'S-1')));
    expect([await inboxes(), await vote(id, cfo)]).toEqual([[[id], [], []], 409]);
    await vote(id, manager);
    expect(await inboxes()).toEqual([[], [id], []]);
    expect(routes.getApproval.answer.schema.parse(await read(id, cfo))).toMatchObject({
      requirements: [
        { step: 1, approvals: 1, due: false },
        { step: 2, approvals: 0, due: true },
      ],
      votes: [{ voter: 'mia', voterName: manager.name, steps: [{ rule: 'bill-tiers', step: 1 }] }],
      ignoredFields: ['updated_at'],
    });
    await vote(id, cfo);
    expect((await ask('S-1', { amount: 500, updated_at: '2026-01-01T00:00:00Z' }, { approvalId: id })).allowed).toBe(
      true,
    );
  });

  test('of managers who race for one step, one counts', async () => {
    const id = await open('S-2', { amount: 500 });
    const votes = [0, 1, 2, 3].map((n) => vote(id, person(`m${n}`, 'manager'), n % 2 ? one : two));
    expect((await Promise.all(votes)).sort()).toEqual([201, 409, 409, 409]);
  });

  test('a step can be given by a path', async () => {
    const steps = [STEPS[0], { path: { via: 'heads', to: "node('site', site)" } }];
    await publish(bill({ approval: { steps } }, 'repair'));
    await one.resource('POST', '/relationships', { add: [{ from: 'user:hal', relation: 'heads', to: 'site:a' }] });
    const [id, hal] = [await open('S-3', { amount: 500, site: 'a' }, { entity: 'repair' }), person('hal')];
    expect([await inbox(hal, 'S-3'), await vote(id, hal), await vote(id, manager)]).toEqual([[], 409, 201]);
    expect([await inbox(hal, 'S-3'), await vote(id, hal), (await read(id)).status]).toEqual([[id], 201, 'approved']);
  });

  test.each([
    [{ approval: { steps: STEPS, roles: ['cfo'] } }, 'IGNORED_CONTROL'],
    [{ approval: { steps: [STEPS[0], { count: 2 }] } }, 'NO_APPROVAL_PATH'],
    [{ approval: { steps: STEPS, ignore: ['amount'] } }, 'UNSAFE_IGNORE'],
    [{ approval: { steps: STEPS, ignore: ['note'] }, when: "previous.note == 'x'" }, 'UNSAFE_IGNORE'],
    [{ approval: { steps: STEPS, ignore: ['note'] }, message: 'For {{note}}' }, 'UNSAFE_IGNORE'],
    [
      { approval: { steps: [STEPS[0], { path: { via: 'a', to: "node('s', site)" } }], ignore: 'site' } },
      'UNSAFE_IGNORE',
    ],
  ])('%j is refused with %s', async (tiers, code) => {
    const { status, text } = await one.call('POST', '/api/v1/changes', bill(tiers));
    expect([status >= 400, text]).toEqual([true, expect.stringContaining(code)]);
  });
});

describe('withdrawals', () => {
  test('only the requester withdraws, once, and the finding then says so', async () => {
    const id = await granted('W-1', { amount: 500 });
    const attempts = [];
    for (const as of [manager, person('root', 'bylaw:admin'), clerk, clerk]) {
      attempts.push(await post(id, 'withdrawals', { comment: 'Wrong bill' }, as));
    }
    expect(attempts).toEqual([403, 403, 201, 409]);
    const closed = { status: 'expired', closedBecause: 'withdrawn' };
    expect(await read(id)).toMatchObject({ ...closed, withdrawal: { by: 'clerk', comment: 'Wrong bill' } });
    const events = (await eventsOf(one, 'approval.resolved')).filter(({ approvalId }) => approvalId === id);
    expect(events).toContainEqual(expect.objectContaining(closed));
    expect(await ask('W-1', { amount: 500 }, { approvalId: id })).toMatchObject({
      allowed: false,
      findings: [
        {
          sentApproval: { reason: 'withdrawn' },
          next: expect.stringMatching(/^The approval that was sent was withdrawn/),
        },
      ],
    });
  });

  test('the SDK withdraws, and reads the history', async () => {
    const sdk = new BylawClient({ url: one.url, token: one.token() });
    const { approvalId } = await sdk.decide({ entity: 'bill', action: 'create', recordId: 7, record: { amount: 500 } });
    expect(await sdk.withdraw(approvalId)).toMatchObject({ closedBecause: 'withdrawn', canWithdraw: false });
    expect((await sdk.history('bill', 7)).items.map(({ kind }) => kind)).toEqual(['decision', 'withdrawal']);
  });

  test('a withdrawal and a use that race do not both win', async () => {
    for (const recordId of ['W-2', 'W-3', 'W-4']) {
      const approvalId = await granted(recordId, { amount: 500 });
      const [{ allowed }, status] = await Promise.all([
        ask(recordId, { amount: 500 }, { approvalId }),
        post(approvalId, 'withdrawals', undefined, clerk, two),
      ]);
      expect([status, (await read(approvalId)).status]).toEqual(allowed ? [409, 'used'] : [201, 'expired']);
    }
  });
});

test("a new approval lists earlier rejections, and keeps their comments from a stranger's request", async () => {
  const first = await open('R-1', { amount: 500 });
  await post(first, 'votes', { vote: 'reject', comment: 'No receipt' }, manager);
  const again = await open('R-1', { amount: 499 });
  for (const as of [clerk, cfo]) {
    expect((await read(again, as)).earlierRejections).toMatchObject([
      { approvalId: first, voter: 'mia', comment: 'No receipt' },
    ]);
  }
  const eve = person('eve');
  const prying = await read(await open('R-1', { amount: 499 }, {}, eve), eve);
  expect(prying.earlierRejections).toMatchObject([{ approvalId: first, voter: null, comment: null }]);
  expect((await read(await open('R-2', { amount: 500 }))).earlierRejections).toEqual([]);
});

describe('a newer request', () => {
  const service = person('app', 'bylaw:service');

  test.each([
    ['that needs approval', { amount: 600 }, {}, clerk, 'superseded'],
    ['that is allowed', { amount: 50 }, {}, clerk, 'superseded'],
    ['of another actor through a service', { amount: 600 }, { actor: person('bob') }, service, 'superseded'],
    ['of a stranger', { amount: 600 }, {}, person('eve'), null],
    ['of a stranger that is allowed', { amount: 50 }, {}, person('eve'), null],
    ['that is blocked', { amount: 9999 }, {}, clerk, null],
    ['that is only validated', { amount: 50 }, { checkpoint: 'validate' }, clerk, null],
    ['that changes an ignored field alone', { amount: 1, updated_at: '2026-01-01T00:00:00Z' }, {}, clerk, null],
    ['for the same change', { amount: 500 }, {}, clerk, null],
  ])('%s', async (name, record, more, as, closedBecause) => {
    const recordId = name.replaceAll(' ', '-');
    const id = await open(recordId, { amount: 500 });
    const newer = await ask(recordId, record, more, as);
    expect(await vote(id, manager, two)).toBe(closedBecause ? 409 : 201);
    expect((await inbox(cfo, recordId)).includes(id)).toBe(!closedBecause);
    expect(await read(id)).toMatchObject({ closedBecause, overtakenBy: closedBecause && { decisionId: newer.id } });
  });

  test('overtakes nothing without a record id', async () => {
    const first = await open(undefined, { amount: 500 });
    await open(undefined, { amount: 600 });
    expect((await read(first)).status).toBe('pending');
  });

  test('leaves a granted approval for its exact change, and is told what differs', async () => {
    const approvalId = await granted('N-1', { amount: 500, iban: 'DE1' });
    const { findings } = await ask('N-1', { amount: 600, iban: 'DE2' }, { approvalId });
    expect(findings[0].sentApproval.message).toBe(
      'The approval that was sent is for another change, which differs in amount.',
    );
    expect((await ask('N-1', { amount: 500, iban: 'DE1' }, { approvalId })).allowed).toBe(true);
    expect(await inbox(manager, 'N-1')).toEqual([]);
  });

  test('leaves one pending, when requests and batches race', async () => {
    const item = (recordId: string, amount: number) => ({
      entity: 'bill',
      action: 'create',
      recordId,
      record: { amount },
    });
    const batch = (api: Api, ids: string[], amount: number) =>
      api.resource('POST', '/decisions/batch', { decisions: ids.map((id, n) => item(id, amount + n)) });
    await Promise.all([
      ...[batch(one, ['N-2', 'N-3', 'N-2'], 200), batch(two, ['N-3', 'N-2'], 300)],
      ...[one.decide(item('N-2', 400)), two.decide(item('N-2', 500))],
    ]);
    expect([(await inbox(manager, 'N-2')).length, (await inbox(manager, 'N-3')).length]).toEqual([1, 1]);
  });
});

test('a change to its rule overtakes an approval for good, and a new wording does not', async () => {
  await publish(bill({}, 'fee'));
  const fee = { entity: 'fee' };
  const ids = [await open('C-1', { amount: 500 }, fee), await granted('C-2', { amount: 500 }, fee)];
  const states = () => Promise.all(ids.map(async (id) => (await read(id)).closedBecause));
  await publish(bill({ message: 'Reworded.' }, 'fee'));
  expect(await states()).toEqual([null, null]);
  const voidedBy = async (tiers: object) => {
    const files = [{ path: 'fee.json', content: JSON.stringify(bill(tiers, 'fee')) }];
    const { id } = await one.resource('POST', '/proposals', { files, reason: 'Fewer requests' });
    return (await until('the impact', async () => (await one.resource('GET', `/proposals/${id}`)).impact))
      .voidedApprovals;
  };
  expect(await Promise.all([voidedBy({ message: 'Again.' }), voidedBy({ when: 'amount > 200' })])).toEqual([0, 2]);
  await publish(bill({ when: 'amount > 200' }, 'fee'));
  expect([await vote(ids[0], manager), await inbox(manager, 'C-1')]).toEqual([409, []]);
  expect(await states()).toEqual(['rule_changed', 'rule_changed']);
  await publish(bill({}, 'fee'));
  const { findings } = await ask('C-2', { amount: 500 }, { ...fee, approvalId: ids[1] });
  expect(findings[0].sentApproval).toMatchObject({
    reason: 'rule_changed',
    message: expect.stringContaining('fee-tiers'),
  });
});

describe("a record's history", () => {
  const ID = 'H/1 ü';
  const KINDS = ['decision', 'decision', 'expiry', 'withdrawal', 'decision', 'override', 'vote', 'vote', 'decision'];
  const download = async () =>
    (await one.call('GET', `/api/v1/records/bill/${encodeURIComponent(ID)}/history/export`, undefined, { as: auditor }))
      .text;

  beforeAll(async () => {
    await open(ID, { amount: 400, iban: 'DE-SECRET' });
    const wes = { ...person('wes', 'bylaw:service'), name: 'Wes West' };
    await post(await open(ID, { amount: 500 }, {}, wes), 'withdrawals', { comment: 'My slip' }, wes);
    const large = [ID, { amount: 9999 }] as const;
    const override = { rules: ['bill-cap'], reason: 'Board decision' };
    const approvalId = await granted(...large, { override }, person('cleo', 'cfo'));
    await ask(...large, { approvalId, override }, person('cleo', 'cfo'));
  });

  test('tells what happened in order, a page at a time', async () => {
    const entries = (await history(ID)).map((entry) => routes.getRecordHistory.answer.schema.parse(entry));
    expect(entries.map(({ kind }) => kind)).toEqual([...KINDS, 'override']);
    expect(entries[5]).toMatchObject({ by: 'cleo', rules: ['bill-cap'], comment: 'Board decision' });
    expect((await history(ID, '?limit=4&page=2')).map(({ kind }) => kind)).toEqual(KINDS.slice(4, 8));
    expect(await history(ID, '?limit=1&sort=-createdAt')).toMatchObject([{ kind: 'override' }]);
  });

  test('is for auditors, and hides what the log hides', async () => {
    const status = async (path: string, as) =>
      (await one.call('GET', `/api/v1/records${path}`, undefined, { as })).status;
    expect([await status('/bill/x/history', manager), await status('/bil/x/history', auditor)]).toEqual([403, 404]);
    expect(await history('unheard-of')).toEqual([]);
    expect(JSON.stringify(await history(ID)) + (await download())).not.toContain('DE-SECRET');
    expect(JSON.stringify(await history(ID, '', person('fin', 'bylaw:auditor', 'finance')))).toContain('DE-SECRET');
  });

  test("is exported with the approvers' names, as text", async () => {
    expect(await download()).toContain(`,vote,mia,'=Mia Müller,,,approve,bill-tiers,,Step 1 of bill-tiers,`);
  });

  test('is exported whole when it is longer than a page', async () => {
    const decisions = Array(205).fill({ entity: 'bill', action: 'create', recordId: 'long', record: { amount: 1 } });
    await one.resource('POST', '/decisions/batch', { decisions });
    const { text } = await one.call('GET', '/api/v1/records/bill/long/history/export');
    expect(new Set(text.trim().split('\r\n')).size).toBe(206);
  });

  test('is found by the beginning of its id', async () => {
    const found = async (q: string) => (await one.resource('GET', `/records?q=${q}`)).map(({ recordId }) => recordId);
    expect([await found('h/1'), await found('S-'), await found('S-2'), await found('%25')]).toEqual([
      [ID],
      ['S-1', 'S-2', 'S-3'],
      ['S-2'],
      [],
    ]);
  });

  test('loses the names and comments of erased people, and the audit log still holds', async () => {
    for (const actor of ['mia', 'wes'])
      await one.resource('POST', '/audit/erasures', { actor, reason: 'Asked for it' });
    expect(await download()).not.toMatch(/Müller|West|My slip|,mia,|,wes,/);
    expect(await history(ID)).toHaveLength(KINDS.length + 1);
    expect(await reportOf(one)).toMatchObject({ verified: true });
    const sealed = (await exportedLines(one)).filter(({ kind }) => kind === 'withdrawal');
    expect(sealed.map(({ summary }) => summary.by)).toContainEqual(expect.stringMatching(/^erased-/));
  });
});
