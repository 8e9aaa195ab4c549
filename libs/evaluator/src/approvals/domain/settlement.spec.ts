import { verdictOn } from '../../decisions/domain/decision.js';
import { draft, HOST, modelOf, NOW, person, rule } from '../../test/support.js';
import { statusAt, type Approval } from './approval.js';
import { changeOf } from './binding.js';
import { underModel } from './overtaking.js';
import { awaitsApproval, settle } from './settlement.js';
import { castVote } from './voting.js';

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
    entity,
    change,
    open,
    sent: open.find(({ id }) => id === decision.request.approvalId),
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
  ['another value', { record: { total: 501 } }, 'other_change'],
  ['another undeclared value', { record: { total: 500, payee: 'me' } }, 'other_change'],
  ['another record', { recordId: 'o2' }, 'other_record'],
  ['another actor', { actor: person('bob') }, 'other_actor'],
  ['another entity', { entity: 'refund' }, 'other_record'],
  ['another action', { action: 'update' }, 'other_change'],
  ['another starting point', { previous: { total: 1 } }, 'other_change'],
  ['a second rule', { context: { risk: 9 } }, 'other_rule'],
  ['an id that does not exist', { approvalId: 'nothing' }, 'not_found'],
  ['a request that does not name it', { approvalId: undefined }, undefined],
])('it counts for nothing with %s', async (_, more, reason) => {
  const { allowed, approval, decision } = await send({ approvalId, ...more }, [granted]);
  expect([allowed, approval?.status === 'used']).toEqual([false, false]);
  expect(decision.hits[0].sentApproval?.reason).toBe(reason);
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
  const { allowed, approval } = await send({ approvalId, checkpoint: 'validate' }, [granted]);
  expect([allowed, approval]).toEqual([true, undefined]);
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

test('the basis of a rule without steps is the text that the first release stored', () => {
  expect(granted.requirements.map(({ basis }) => basis)).toEqual(['["order-large","total > 100",["manager"],2,[]]']);
});

describe('steps', () => {
  const under = async (steps: object[], more = {}) =>
    (await send(more, [], { on: await modelWith({ approval: { steps } }) })).approval!;

  test('each needs its count, in order, from different people', async () => {
    const fresh = await under([{ roles: ['manager'], count: 2 }, { roles: ['cfo'] }]);
    const both = { id: 'Bo', roles: ['manager', 'cfo'] };
    const first = castVote(fresh, both, { vote: 'approve' }, now);
    expect(() => approve(first, ['c', 'cfo'])).toThrow(/not your turn.*role manager/);
    expect(() => castVote(first, person('c', 'cfo'), { vote: 'reject' }, now)).toThrow(/not your turn/);
    const second = approve(first, ['m', 'manager']);
    expect(() => approve(second, ['m2', 'manager'])).toThrow(/not your turn.*role cfo/);
    expect(() => approve(second, [' bo', 'cfo'])).toThrow(/voted on this already/);
    expect([second.status, approve(second, ['c', 'cfo']).status]).toEqual(['pending', 'approved']);
  });

  test('one role at two steps takes two people', async () => {
    const first = approve(await under([{ roles: ['manager'] }, { roles: ['manager'] }]), ['m1', 'manager']);
    expect([first.status, approve(first, ['m2', 'manager']).status]).toEqual(['pending', 'approved']);
  });

  test("a vote under one rule neither skips nor blocks the voter's later step under another", async () => {
    const fresh = await under([{ roles: ['manager'] }, { roles: ['legal'] }], { context: { risk: 9 } });
    const waiting = approve(fresh, ['l', 'legal'], ['m', 'manager']);
    expect([waiting.status, approve(waiting, ['l', 'legal']).status]).toEqual(['pending', 'approved']);
    expect(approve(fresh, ['m', 'manager'], ['l', 'legal']).status).toBe('approved');
  });

  test('an approval for the first step alone does not meet a rule that has gained a second', async () => {
    const steps = [{ roles: ['manager'], count: 2 }, { roles: ['cfo'] }];
    const allowedUnder = async (approval: object) =>
      (await send({ approvalId }, [granted], { on: await modelWith({ approval }) })).allowed;
    expect([await allowedUnder({ steps }), await allowedUnder({ steps: steps.slice(0, 1) })]).toEqual([false, true]);
  });
});

describe('ignored fields', () => {
  const ignoring = (...ignore: string[]) => modelWith({ approval: { roles: ['manager'], ignore } });

  test('they may differ, unless another rule of the approval binds them', async () => {
    const on = await ignoring('note', 'updated_at');
    const allowedWith = async (record: object, risk: number) => {
      const { approval } = await send({ context: { risk }, record: { total: 500, note: 'a', updated_at: 1 } }, [], {
        on,
      });
      const voted = approve(approval!, ['m', 'manager'], ...(risk > 5 ? [['l', 'legal'] as [string, string]] : []));
      return (await send({ context: { risk }, record, approvalId: voted.id }, [voted], { on })).allowed;
    };
    expect(await allowedWith({ total: 500, note: 'b', updated_at: 2 }, 0)).toBe(true);
    expect(await allowedWith({ total: 501, note: 'a', updated_at: 1 }, 0)).toBe(false);
    expect(await allowedWith({ total: 500, note: 'b', updated_at: 1 }, 9)).toBe(false);
  });

  test('a field that the rule ignores only after the vote is still bound', async () => {
    const on = await modelWith({ approval: { roles: ['manager'], count: 2, ignore: ['note'] } });
    expect((await send({ approvalId, record: { total: 500, note: 'Pay me' } }, [granted], { on })).allowed).toBe(false);
  });
});

describe('a change to the rule', () => {
  const after = async (approval: Approval, edit: object, version = approval.decision.semanticVersion + 1) =>
    underModel(approval, (await modelWith(edit)).book.entity('order'), version, now).overtakenBy?.rule;
  const ofFirstRelease = (approval: Approval): Approval => ({
    ...approval,
    requirements: approval.requirements.map((one) => ({ ...one, definition: undefined })),
  });

  test.each([
    [{ when: 'total > 50' }, 'order-large'],
    [{ approval: { roles: ['manager'] } }, 'order-large'],
    [{ approval: { steps: [{ roles: ['manager'], count: 2 }, { roles: ['cfo'] }] } }, 'order-large'],
    [{ mode: 'shadow' }, 'order-large'],
    [{ outcome: 'warn', approval: undefined }, 'order-large'],
    [{ message: 'Reworded.', approval: { roles: ['manager'], count: 2, expires: '1h' } }, undefined],
  ])('%j overtakes for %s', async (edit, rule) => {
    for (const approval of [await opened(), granted, ofFirstRelease(granted)]) {
      expect(await after(approval, edit)).toBe(rule);
    }
  });

  test('a replica with an older model overtakes nothing', async () => {
    expect(await after(granted, { mode: 'off' }, granted.decision.semanticVersion - 1)).toBeUndefined();
  });

  test('a granted approval outlives one of its two rules, and a pending one does not', async () => {
    const both = await opened({ context: { risk: 9 } });
    const complete = approve(both, ['m1', 'manager'], ['m2', 'manager'], ['l', 'legal']);
    expect([await after(both, { mode: 'off' }), await after(complete, { mode: 'off' })]).toEqual([
      'order-large',
      undefined,
    ]);
  });
});
