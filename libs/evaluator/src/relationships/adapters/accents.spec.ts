import { relationshipSchema } from '#contracts';
import { judge } from '../../decisions/application/judge.js';
import { modelOf, NOW, person, rule } from '../../test/support.js';
import { MemoryGraph } from './memory-graph.js';

async function finds(when: string, stored: string[], record: object) {
  const rules = [rule('banned', { when })];
  const model = await modelOf({ entity: 'visit', fields: { place: 'text' }, governance: { rules } });
  const [from, relation, to] = stored;
  const request = { entity: 'visit', action: 'create', checkpoint: 'before_commit', record };
  const graph = new MemoryGraph([relationshipSchema.parse({ from, relation, to })]);
  const [{ hits }] = await judge(model, { request, actor: person('ann'), now: NOW }, graph);
  return hits.some(({ paths }) => paths[0].found);
}

describe.each([
  ['NFC', 'NFD'],
  ['NFD', 'NFC'],
  ['NFD', 'NFD'],
])('asked in %s and stored in %s', (asked, stored) => {
  test.each([
    ['a relation', "reaches('u:1', 'évincé+', 's:1')", ['u:1', 'évincé', 's:1'], ''],
    ['a type', "reaches(node('employé', actor.id), 'r', node('dépôt', place))", ['employé:ann', 'r', 'dépôt:1'], '1'],
    ['the type in a value', "reaches('u:1', 'r', place)", ['u:1', 'r', 'dépôt:1'], 'dépôt:1'],
  ])('%s is the same', async (_, when, link, place) => {
    const kept = link.map((part) => part.normalize(stored));
    expect(await finds(when.normalize(asked), kept, { place: place.normalize(asked) })).toBe(true);
  });

  test('a node reaches itself by optional steps', async () => {
    const when = `reaches('${'dépôt:1'.normalize(stored)}', 'in*', place)`;
    expect(await finds(when, ['u:1', 'r', 's:1'], { place: 'dépôt:1'.normalize(asked) })).toBe(true);
  });

  test('an id is compared exactly', async () => {
    const link = ['u:1', 'r', 's:é'.normalize(stored)];
    expect(await finds("reaches('u:1', 'r', place)", link, { place: 's:é'.normalize(asked) })).toBe(asked === stored);
  });
});
