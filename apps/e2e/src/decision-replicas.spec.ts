import { events, routes } from '#contracts';
import { exampleFile, person, startBylaw, until, type Api } from '#testing';
import { ACCOUNT, eventsOf, orderUpdate } from './test/orders.js';

let one: Api;
let two: Api;

const manager = (id: string) => person(id, 'manager');
const onBoth = <Result>(times: number, act: (api: Api) => Promise<Result>) =>
  Promise.all(Array.from({ length: times }, (_, index) => act(index % 2 === 0 ? one : two)));
const post = (api: Api, body: object, key?: string, search = '') =>
  api.call('POST', `/api/v1/decisions${search}`, body, { key });
const vote = async (id: string, as: ReturnType<typeof person>, choice = 'approve', api = one) =>
  (await api.call('POST', `/api/v1/approvals/${id}/votes`, { vote: choice, comment: 'Seen' }, { as })).status;
const largeOrder = (recordId: string) => orderUpdate(recordId, { total: 25_000 }, { status: 'submitted' });
const about = async (type: string, id: string) =>
  (await eventsOf(one, type)).filter(({ approvalId }) => approvalId === id);

async function publish(model: unknown) {
  const { semanticVersion } = await one.publish(model);
  const probe = { action: 'create', resource: 'vendor' };
  await two.resource('POST', `/authorizations?version=${semanticVersion}`, probe);
}

async function granted(request: object): Promise<string> {
  const { approvalId } = await one.decide(request);
  for (const id of ['m1', 'm2']) await vote(approvalId, manager(id));
  return approvalId;
}

async function restartSecond() {
  await two.stop('SIGKILL');
  two = await startBylaw({ DATABASE_URL: one.databaseUrl });
}

beforeAll(async () => {
  one = await startBylaw();
  two = await startBylaw({ DATABASE_URL: one.databaseUrl });
  await publish(exampleFile('purchasing.yaml'));
});

describe('idempotency keys', () => {
  test.each([
    ['a logged decision', 'K-1', {}, 200, 1],
    ['one that is not logged', 'K-2', { checkpoint: 'before_render' }, 200, 0],
    ['a refused override', 'K-3', { override: { rules: ['po-weak-vendor'], reason: 'x' } }, 403, 1],
  ])('%s is answered once, however many race', async (_, key, more, status, entries) => {
    const answers = await onBoth(8, (api) => post(api, orderUpdate(key, {}, {}, more), key));
    expect(answers.map((answer) => answer.status)).toEqual(Array(8).fill(status));
    expect(new Set(answers.map(({ json }) => JSON.stringify(json.data ?? json.error))).size).toBe(1);
    expect(await one.resource('GET', `/decisions?filter[recordId]=${key}`)).toHaveLength(entries);
    expect((await eventsOf(one, 'decision.recorded')).filter(({ recordId }) => recordId === key)).toHaveLength(entries);
    expect((await post(two, orderUpdate(key, {}, { total: 1 }, more), key)).status).toBe(409);
  });

  test('the first answer outlives the version that it was pinned to', async () => {
    const pin = `?version=${await one.version()}`;
    const first = await post(one, orderUpdate('K-4', {}, {}), 'K-4', pin);
    await publish({ entity: 'later', fields: {} });
    expect((await post(two, orderUpdate('K-4', {}, {}), 'K-4', pin)).json.data).toEqual(first.json.data);
  });

  test("a key is its client's own", async () => {
    const request = { entity: 'vendor', action: 'create', record: { name: 'Acme' } };
    const [a, b] = await Promise.all(['a', 'b'].map((id) => one.decide(request, { as: person(id), key: 'shared' })));
    expect(a.id).not.toBe(b.id);
  });
});

describe('approvals', () => {
  test('racing requests open one, which two managers grant from their inboxes', async () => {
    const answers = await onBoth(6, (api) => api.decide(largeOrder('A-1')));
    const { approvalId } = answers[0];
    expect(new Set(answers.map((answer) => answer.approvalId)).size).toBe(1);

    const inbox = async (as) =>
      (await two.resource('GET', '/approvals?filter[canVote]=true&filter[recordId]=A-1', undefined, { as })).length;
    expect([await inbox(manager('m1')), await inbox(manager('ann')), await inbox(person('bob'))]).toEqual([1, 0, 0]);
    const refused = [manager('ann'), manager('admin'), person('bob', 'bylaw:admin')];
    expect(await Promise.all(refused.map((as) => vote(approvalId, as)))).toEqual([403, 403, 403]);
    expect((await onBoth(4, (api) => vote(approvalId, manager('m1'), 'approve', api))).sort()).toEqual([
      201, 409, 409, 409,
    ]);
    expect([await inbox(manager('m1')), await inbox(manager('m2'))]).toEqual([0, 1]);
    expect((await one.decide({ ...largeOrder('A-1'), approvalId })).allowed).toBe(false);

    await vote(approvalId, manager('m2'));
    const seen = await two.resource('GET', `/approvals/${approvalId}`, undefined, { as: manager('m3') });
    expect(routes.getApproval.answer.schema.parse(seen)).toMatchObject({
      ...{ status: 'approved', requester: 'ann', canVote: false },
      requirements: [{ rule: 'po-large-order', count: 2, approvals: 2 }],
      changes: [{ field: 'status', before: 'draft', after: 'submitted' }],
    });
    expect(JSON.stringify(seen)).not.toContain(ACCOUNT);
    expect(
      (await about('approval.requested', approvalId)).map((data) => events.approvalRequested.data.parse(data)),
    ).toHaveLength(1);
    expect(await about('approval.resolved', approvalId)).toMatchObject([{ status: 'approved', voters: ['m1', 'm2'] }]);
  });

  test('a stranger neither lists nor reads one', async () => {
    const { approvalId } = await one.decide(largeOrder('A-2'));
    const as = person('bob');
    expect(await one.resource('GET', '/approvals', undefined, { as })).toEqual([]);
    expect((await one.call('GET', `/api/v1/approvals/${approvalId}`, undefined, { as })).status).toBe(403);
    expect(await one.resource('GET', '/approvals?filter[recordId]=A-2', undefined, { as: person('ann') })).toHaveLength(
      1,
    );
    expect(await vote('no-such-id', manager('m1'))).toBe(404);
  });

  test('it is used once, when single requests and batches race for it', async () => {
    const request = { ...largeOrder('A-3'), approvalId: await granted(largeOrder('A-3')) };
    const batch = async (api: Api) =>
      (await api.resource('POST', '/decisions/batch', { decisions: [request, request] })).results.map(
        ({ decision }) => decision,
      );
    const answers = (await Promise.all([onBoth(8, (api) => api.decide(request)), onBoth(2, batch)])).flat(2);
    expect([answers.length, answers.filter(({ allowed }) => allowed).length]).toEqual([12, 1]);
    expect(await one.resource('GET', '/approvals?filter[recordId]=A-3&sort=createdAt')).toMatchObject([
      { status: 'used' },
      { status: 'pending' },
    ]);
  });

  test('a retry gets the allow again, and opens nothing', async () => {
    const request = { ...largeOrder('A-4'), approvalId: await granted(largeOrder('A-4')) };
    const answers = await onBoth(6, (api) => api.decide(request, { key: 'A-4' }));
    expect(answers).toEqual(Array(6).fill({ ...answers[0], allowed: true }));
    expect(await one.resource('GET', '/approvals?filter[recordId]=A-4')).toMatchObject([{ usedBy: answers[0].id }]);
  });

  test('a block does not use it up', async () => {
    const request = { ...largeOrder('A-5'), approvalId: await granted(largeOrder('A-5')) };
    expect((await one.decide({ ...request, context: { vendor: null } })).outcome).toBe('block');
    expect((await two.decide(request)).allowed).toBe(true);
  });

  test('a rejection closes it', async () => {
    const { approvalId } = await one.decide(largeOrder('A-6'));
    expect([await vote(approvalId, manager('m1'), 'reject'), await vote(approvalId, manager('m2'))]).toEqual([
      201, 409,
    ]);
    expect((await one.decide({ ...largeOrder('A-6'), approvalId })).allowed).toBe(false);
    expect(await about('approval.resolved', approvalId)).toMatchObject([{ status: 'rejected' }]);
  });

  test('it expires, which is announced once', async () => {
    const approval = { roles: ['manager'], expires: '1s' };
    const rules = [{ id: 'brief', scope: 'action', trigger: 'before_commit', outcome: 'require_approval', approval }];
    await publish({ entity: 'memo', fields: {}, governance: { rules } });
    const { approvalId } = await one.decide({ entity: 'memo', record: {} });
    await until('the expiry', async () => (await about('approval.resolved', approvalId)).length > 0);
    expect(await vote(approvalId, manager('m1'))).toBe(409);
    expect(await two.resource('GET', '/approvals?filter[status]=expired')).toMatchObject([{ id: approvalId }]);
    expect(await about('approval.resolved', approvalId)).toMatchObject([{ status: 'expired' }]);
  });
});

test('an escalation counts across replicas and a crash, ignores retries, and fires once', async () => {
  const own = orderUpdate('X-1', { status: 'submitted' }, { status: 'approved' });
  const raised = () => eventsOf(one, 'notification.raised');
  await onBoth(4, (api) => api.decide(own, { key: 'X-1' }));
  const second = await two.decide(own, { key: 'X-2' });
  await restartSecond();
  expect(await two.decide(own, { key: 'X-2' })).toEqual(second);
  expect(await raised()).toEqual([]);

  await onBoth(6, (api) => api.decide(own));
  expect((await raised()).map((data) => events.notificationRaised.data.parse(data))).toMatchObject([
    { rule: 'po-not-own-approval', notify: ['supervisor'], escalation: { id: 'po-repeated-self-approval', count: 3 } },
  ]);
});
