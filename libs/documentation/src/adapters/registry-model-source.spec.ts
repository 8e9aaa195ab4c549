import { pageOf, Refusal, requireVersion, routes } from '#contracts';
import { RegistryModelSource } from './registry-model-source.js';

/** A registry in which someone publishes just after each of the first few reads of the version. */
function registry({ version = 1, races = 0, isDown = false }) {
  const asked = { snapshots: 0, diffs: 0 };
  const call = async (route, { query, params }) => {
    if (route === routes.currentVersion) return { semanticVersion: races-- > 0 ? version++ : version };
    if (route === routes.queryConcepts) {
      asked.snapshots++;
      if (isDown) throw new Refusal('UNAVAILABLE', 'The registry is down.');
      requireVersion(query.version, version);
      return { semanticVersion: version, concepts: [] };
    }
    if (route === routes.diffVersion) {
      asked.diffs++;
      const change = { name: `e${params.version}`, type: 'Entity', change: 'added', differences: [] };
      return { attributes: { changes: [change] } };
    }
    const versions = Array.from({ length: version }, (_, index) => ({ attributes: { semanticVersion: index + 1 } }));
    return pageOf(versions, { ...query, sort: [] });
  };
  return { asked, models: new RegistryModelSource({ call, has: () => true }) };
}

test('a model that has advanced between the two reads is fetched again', async () => {
  const { models, asked } = registry({ races: 2 });
  expect(await models.current()).toMatchObject({ semanticVersion: 3 });
  expect(asked.snapshots).toBe(3);
});

test.each([
  [{ races: Infinity }, 'CONFLICT', 6],
  [{ isDown: true }, 'UNAVAILABLE', 1],
])('%p is left to the next attempt of the job, as %s', async (state, code, snapshots) => {
  const { models, asked } = registry(state);
  await expect(models.current()).rejects.toMatchObject({ code });
  expect(asked.snapshots).toBe(snapshots);
});

test('the history is the 200 versions up to that of the snapshot, and each difference is read once', async () => {
  const { models, asked } = registry({ version: 450 });
  await models.history(410);
  const history = await models.history(411);
  expect(history.map(({ changes }) => changes[0].name)).toEqual(
    Array.from({ length: 200 }, (_, back) => `e${411 - back}`),
  );
  expect(asked.diffs).toBe(201);
});
