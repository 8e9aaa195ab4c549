import { DatabaseOutage } from '#skeleton/database';
import { Health, noMetrics } from '#skeleton/runtime';
import { GroupCommit, LONGEST_QUEUE } from './group-commit.js';

function queueWith(fault: (ids: string[]) => Error | undefined = () => undefined) {
  const groups: string[][] = [];
  const write = async (submissions) => {
    const ids = submissions.map(({ decision }) => decision.id);
    groups.push(ids);
    const error = fault(ids);
    if (error) throw error;
    return new Set(ids.filter((id) => id !== 'repeat'));
  };
  const queue = new GroupCommit({ write } as never, noMetrics, new Health());
  const commit = (ids: string[]) =>
    Promise.all(ids.map((id) => queue.commit({ decision: { id, hits: [] } } as never).catch(({ code }) => code)));
  return { groups, commit };
}

test('decisions that arrive together share a transaction', async () => {
  const { groups, commit } = queueWith();
  expect(await commit(['a', 'repeat', 'b'])).toEqual([true, false, true]);
  expect(groups).toHaveLength(1);
});

test('a row that the database refuses fails alone', async () => {
  const { commit } = queueWith((ids) => (ids.includes('bad') ? new Error('invalid input') : undefined));
  expect(await commit(['a', 'b', 'bad', 'c', 'd'])).toEqual([true, true, 'UNAVAILABLE', true, true]);
});

test('an outage fails the group after one try, and the next group goes through', async () => {
  const outage = new DatabaseOutage('refused');
  const { groups, commit } = queueWith((ids) => (ids.includes('a') ? outage : undefined));
  expect([await commit(['a', 'b']), await commit(['c'])]).toEqual([['UNAVAILABLE', 'UNAVAILABLE'], [true]]);
  expect(groups).toHaveLength(2);
});

test('a full queue turns the rest away', async () => {
  const results = await queueWith().commit(Array.from({ length: LONGEST_QUEUE + 2 }, (_, index) => String(index)));
  expect(results.slice(LONGEST_QUEUE - 1)).toEqual([true, 'UNAVAILABLE', 'UNAVAILABLE']);
});

test('a plain decision does not wait for one that notifies', async () => {
  let unlock;
  const locked = new Promise((resolve) => (unlock = resolve));
  const write = async (submissions) => {
    if (submissions.some(({ decision }) => decision.hits.length > 0)) await locked;
    return new Set(submissions.map(({ decision }) => decision.id));
  };
  const queue = new GroupCommit({ write } as never, noMetrics, new Health());
  const hits = [{ outcome: 'notify', message: [] }];
  const decision = { id: 'notifies', hits, request: {}, actor: {}, restrictions: [] };
  const notifying = queue.commit({ decision, entity: { escalations: [] } } as never);

  expect(await queue.commit({ decision: { id: 'plain', hits: [] } } as never)).toBe(true);
  unlock();
  expect(await notifying).toBe(true);
});
