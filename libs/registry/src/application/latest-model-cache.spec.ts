import { Database } from '#skeleton/database';
import { createLogger } from '#skeleton/runtime';
import { createDatabase } from '#testing';
import { migrations } from '../adapters/migrations.js';
import { TypeOrmModelHistory, versionEntity } from '../adapters/typeorm-model-history.js';
import { LatestModelCache } from './latest-model-cache.js';

let database;

beforeAll(async () => {
  const { url } = await createDatabase();
  const logger = createLogger('test', 'silent');
  const entities = [versionEntity];
  database = await Database.connect({ url, schema: 'registry', migrations, entities, poolSize: 4, logger });
});
afterAll(() => database.close());

test('a version that is read and then rolled back is not taken for the one that another replica publishes', async () => {
  const history = new TypeOrmModelHistory(database);
  const cache = new LatestModelCache(history, database);
  const { version: first } = await cache.read();
  const publish = (name) =>
    history.append(
      { ...first, semanticVersion: 2 },
      { upserted: [{ name, type: 'Entity', attributes: { fields: { n: 'integer' } } }], removed: [] },
    );
  const namesRead = async () => [...(await cache.read()).model.concepts.keys()];

  // The last approval of a proposal reads the model for its answer, in the transaction that publishes it.
  const failing = database.transaction(async () => {
    await publish('lost');
    expect(await namesRead()).toEqual(['lost']);
    throw new Error('The commit failed.');
  });
  await expect(failing).rejects.toThrow('The commit failed.');
  await publish('kept');

  expect(await namesRead()).toEqual(['kept']);
});
