import { verdictOn } from '../../decisions/domain/decision.js';
import { draft, HOST, modelOf, NOW, person, rule } from '../../test/support.js';
import { castVote, statusAt, type Approval } from './approval.js';
import { awaitsApproval, changeOf, settle } from './settlement.js';

const now = new Date(NOW);
const hoursLater = (hours: number) => new Date(now.getTime() + hours * 3_600_000);
const needs = (id: string, when: string, approval: object) =>
  rule(id, { trigger: 'validate', when, outcome: 'require_approval', approval });

const modelWith = (large: object = {}) =>
  modelOf(
    ['order', 'refund'].map((entity) => ({
      entity,
      fields: { total: 'decimal', note: 'text' },
      governance: {
        rules: [
          { ...needs(`${entity}-large`, 'total > 100', { roles: ['manager'], count: 2, expires: '2d' }), ...large },
          needs(`${entity}-risky`, 'risk > 5', { roles: ['legal'], expires: '1d' }),
          rule(`${entity}-frozen`, { when: 'frozen', on_unknown: 'skip' }),
        ],
      },
    })),
  );
const model = await modelWith();
const ORDER = { entity: 'order', recordId: 'o1', record: { total: 500 }, context: { risk: 0 }, actor: person('ann') };

async function send(more: object, open: Approval[] = [], { at = now, by = HOST, on = model } = {}) {
  const { decision, entity } = await draft(on, { ...ORDER, ...more }, by);
  const change = changeOf(decision, entity);
  const settled = settle(decision, {
    change,
    open: open.filter((one) => one.change === change),
    now: at,
    newId: decision.id,
  });
  return { ...settled, allowed: verdictOn(settled.decision).allowed };
}

const opened = async (more: object = {}) => (await send(more)).approval!;
const approve = (approval: Approval, ...voters: [string, string][]) =>
  voters.reduce((voted, [id, role]) => castVote(voted, person(id, role), { vote: 'approve' }, now), approval);
const granted = approve(await opened(), ['m1', 'manager'], ['m2', 'manager']);
const approvalId = granted.id;

test('an approval allows its change, in any spelling, and is then used', async () => {
  const { allowed, approval, decision } = await send({ approvalId, record: { note: null, total: '500.00' } }, [
    granted,
  ]);
  expect([allowed, approval?.status, approval?.usedBy]).toEqual([true, 'used', decision.id]);
});

test.each([
  ['another value', { record: { total: 501 } }],
  ['another undeclared value', { record: { total: 500, payee: 'me' } }],
  ['another record', { recordId: 'o2' }],
  ['another actor', { actor: person('bob') }],
  ['another entity', { entity: 'refund' }],
  ['another action', { action: 'update' }],
  ['another starting point', { previous: { total: 1 } }],
  ['a second rule', { context: { risk: 9 } }],
  ['a request that does not name it', { approvalId: undefined }],
])('it counts for nothing with %s', async (_, more) => {
  const { allowed, approval } = await send({ approvalId, ...more }, [granted]);
  expect([allowed, approval?.status === 'used']).toEqual([false, false]);
});

test('it counts for nothing once its rule asks for something else, but survives a new wording', async () => {
  const under = async (edit: object) => (await send({ approvalId }, [granted], { on: await modelWith(edit) })).allowed;
  expect(await under({ approval: { roles: ['manager'], count: 3 } })).toBe(false);
  expect(await under({ approval: { roles: ['director'], count: 2 } })).toBe(false);
  expect(await under({ when: 'total > 50' })).toBe(false);
  expect(await under({ message: 'Reworded.' })).toBe(true);
});

test('it counts for nothing from the instant that it expires, or when a voter sends it', async () => {
  expect((await send({ approvalId }, [granted], { at: hoursLater(47.99) })).allowed).toBe(true);
  expect((await send({ approvalId }, [granted], { at: hoursLater(48) })).allowed).toBe(false);
  expect((await send({ approvalId }, [granted], { by: person('m1', 'bylaw:service') })).allowed).toBe(false);
});

test('validation neither uses nor opens one', async () => {
  expect(await send({ approvalId, checkpoint: 'validate' }, [granted])).toMatchObject({
    allowed: true,
    approval: undefined,
  });
  expect((await send({ checkpoint: 'validate' })).approval).toBeUndefined();
});

test('a blocked change awaits none', async () => {
  expect(awaitsApproval((await draft(model, { ...ORDER, context: { risk: 0, frozen: true } })).decision)).toBe(false);
});

test('several rules share one approval, which needs each count and has the shortest life', async () => {
  const both = await opened({ context: { risk: 9 } });
  const managed = approve(both, ['m1', 'manager'], ['m2', 'manager'], ['m3', 'manager']);
  const complete = approve(managed, ['l1', 'legal']);
  expect([managed.status, complete.status, statusAt(complete, hoursLater(24))]).toEqual([
    'pending',
    'approved',
    'expired',
  ]);
  expect((await send({ approvalId: both.id, context: { risk: 9 } }, [complete])).allowed).toBe(true);
  expect((await send({ approvalId: both.id, context: { risk: 99 } }, [complete])).allowed).toBe(false);
});

test('nobody who asked may vote: the actor, the first client, or a later one', async () => {
  const pending = await opened();
  const again = await send({}, [pending], { by: person('other-host', 'bylaw:service') });
  expect(again.decision.approvalId).toBe(pending.id);
  for (const id of ['ann', 'host', 'other-host']) {
    expect(() => approve(again.approval!, [id, 'manager'])).toThrow(/You asked for this change/);
  }
});

test('one rejection closes it, and so does time', async () => {
  const pending = approve(await opened(), ['m1', 'manager']);
  const rejected = castVote(pending, person('m2', 'manager'), { vote: 'reject' }, now);
  expect(() => approve(rejected, ['m3', 'manager'])).toThrow(/is rejected/);
  expect(() => castVote(pending, person('m2', 'manager'), { vote: 'approve' }, hoursLater(48))).toThrow(/is expired/);
});
