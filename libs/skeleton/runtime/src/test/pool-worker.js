// Plain JavaScript that uses the build, since a thread is out of Jest's reach.
import { Refusal } from '#contracts';
import { threadEntry } from '#skeleton/runtime';

export default threadEntry(async (task, ask) => {
  if (task === 'refuse') throw new Refusal('CONFLICT', 'No.');
  if (task === 'fail') throw new Error('Broken.');
  const answer = await ask(task);
  while (task === 'spin');
  return answer;
});
