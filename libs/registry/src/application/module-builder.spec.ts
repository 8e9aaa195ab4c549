import { compileSources } from '#language';
import { Database } from '#skeleton/database';
import { createLogger, readSettings } from '#skeleton/runtime';
import { createDatabase } from '#testing';
import { migrations } from '../adapters/migrations.js';
import { PostgresModuleStore } from '../adapters/postgres-module-store.js';
import { ModuleBuilder } from './module-builder.js';

const logger = createLogger('test', 'silent');
let server, database, store, builder, builds;

function programOf(entity, limit = 0, ruleCount = 1) {
  const rules = Array.from({ length: ruleCount }, (_, index) => ({
    id: `${entity}-${index}`,
    scope: 'action',
    trigger: 'before_commit',
    when: `total > ${limit}`,
    outcome: 'block',
    message: 'Too much.',
  }));
  const content = JSON.stringify({ entity, fields: { total: 'integer' }, governance: { rules } });
  return compileSources([{ path: 'model.json', content }]).model.program(entity);
}

const compiler = {
  async compile(...programs) {
    const names = programs.map(({ name }) => name);
    builds.push(names);
    if (names.includes('faulty')) throw new Error('It is no good.');
    return Buffer.from(JSON.stringify(programs));
  },
};
const modelOf = (programs) => ({ read: async () => ({ model: { programs: () => programs } }) });

beforeAll(async () => {
  server = await createDatabase();
  database = await Database.connect({ url: server.url, schema: 'registry', migrations, poolSize: 4, logger });
  store = new PostgresModuleStore(database);
  builder = new ModuleBuilder({ compiler }, store, modelOf([]), readSettings({}), logger);
  await builder.onModuleInit();
  // Its upkeep would prune in the middle of a test.
  await builder.onModuleDestroy();
});
beforeEach(async () => {
  builds = [];
  await database.rows('TRUNCATE registry.modules');
});
afterAll(async () => {
  await database.close();
  await server.drop();
});

test('programs that come together share modules of a bounded size', async () => {
  const many = Array.from({ length: 51 }, (_, index) => programOf(`e${index}`));
  await builder.build([programOf('large', 0, 600), programOf('larger', 0, 1001), ...many]);
  expect(builds.map((names) => names.length)).toEqual([1, 1, 50, 1]);
});

test('an edit builds its program alone, and going back builds nothing', async () => {
  const [order, vendor, edited] = [programOf('order'), programOf('vendor'), programOf('order', 5)];
  await builder.build([order, vendor]);
  await builder.build([edited, vendor]);
  await builder.build([order, vendor]);
  expect(builds).toEqual([['order', 'vendor'], ['order']]);
  const [shared, ofVendor, own] = await builder.wasmHashes([order, vendor, edited]);
  expect(ofVendor).toBe(shared);
  expect(own).not.toBe(shared);
});

test('a shared module stays until each of its programs has eight later builds, and while the model uses it', async () => {
  const [order, vendor] = [programOf('order'), programOf('vendor')];
  const modulesAfterUpkeep = async (...programs) => {
    const settings = readSettings({ BYLAW_ENGINE: 'opa-wasm' });
    const replica = new ModuleBuilder({ compiler }, store, modelOf(programs), settings, logger);
    builds = [];
    await replica.onModuleInit();
    await replica.onModuleDestroy();
    expect(builds).toEqual([]);
    return (await database.rows('SELECT FROM registry.modules')).length;
  };
  await builder.build([order, vendor]);
  for (let limit = 1; limit <= 10; limit++) await builder.build([programOf('order', limit)]);
  expect(await modulesAfterUpkeep(programOf('order', 10))).toBe(9);
  for (let limit = 1; limit <= 8; limit++) await builder.build([programOf('vendor', limit)]);
  expect(await modulesAfterUpkeep(order, programOf('vendor', 8))).toBe(17);
  expect(await modulesAfterUpkeep(programOf('order', 10), programOf('vendor', 8))).toBe(16);
});

test('a failed build names the program at fault, and not its neighbours', async () => {
  await expect(builder.build(['order', 'faulty', 'vendor'].map((name) => programOf(name)))).rejects.toThrow(
    'OPA could not compile "faulty", so nothing changed: It is no good.',
  );
});
