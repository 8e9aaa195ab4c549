import { setImmediate as nextTurn } from 'node:timers/promises';
import { RequestBatcher } from './request-batcher.js';

test('lets all go on in their order, a batch each turn, also those who join meanwhile', async () => {
  const batcher = new RequestBatcher(2);
  const gone = [];
  const join = (name) => batcher.join().then(() => gone.push(name));
  const first = ['a', 'b', 'c'].map(join);
  await nextTurn();
  expect(gone).toEqual(['a', 'b']);
  await Promise.all([...first, join('d'), join('e').then(() => join('f'))]);
  expect(gone.join('')).toBe('abcdef');
});
