import { jest } from '@jest/globals';
import { notFound, Refusal, routes } from '#contracts';
import { compileSources } from '#language';
import { createLogger, Health, readSettings, sha256, noMetrics, VersionHints } from '#skeleton/runtime';
import { ModelLoader } from './model-loader.js';
import { RegistryModel } from './registry-model.js';

/** A registry whose faults a test can choose. */
class Registry {
  state: 'up' | 'down' | 'corrupt' | 'stalled' = 'up';
  version = 0;
  downloads = 0;
  beforeDownload = () => undefined as void;
  resume = () => undefined as void;
  private parts = new Map<string, string>();
  private manifest = {};

  publish(version: number, entities: Record<string, string>) {
    const content = JSON.stringify(
      Object.entries(entities).map(([entity, field]) => ({ entity, fields: { [field]: 'text' } })),
    );
    const plan = compileSources([{ path: 'model.json', content }]);
    if (!plan.ok) throw new Error('The model is refused.');
    this.parts = new Map();
    const add = (part: unknown) => {
      const text = JSON.stringify(part);
      this.parts.set(sha256(text), text);
      return sha256(text);
    };
    const programs = Object.keys(entities).map((name) => ({ name, program: add(plan.model.program(name)) }));
    this.version = version;
    this.manifest = { semanticVersion: version, compiled: false, world: add({}), programs };
  }

  async call(route: unknown, input: { params: { hash: string } }) {
    if (this.state === 'stalled') await new Promise<void>((resolve) => (this.resume = resolve));
    if (this.state === 'down') throw new Refusal('UNAVAILABLE', 'The registry is down.');
    if (route !== routes.modelPart) return this.manifest;
    this.beforeDownload();
    const content = this.parts.get(input.params.hash);
    if (content === undefined) throw notFound('part', input.params.hash);
    this.downloads += 1;
    return { content: this.state === 'corrupt' ? `${content} ` : content };
  }
}

let registry: Registry;
let current: RegistryModel;
let health: Health;
let hints: VersionHints;
const gauges = new Map();
const metrics = { ...noMetrics, gauge: ({ name }, read) => void gauges.set(name, () => read()[0][1]) };
let announce: (version: number) => Promise<void>;

async function start(engine = 'auto') {
  const subscribe = ({ handle }) => (announce = (currentVersion) => handle([{ data: { currentVersion } }]));
  const loader = new ModelLoader(registry as never, readSettings({ BYLAW_ENGINE: engine }));
  health = new Health();
  hints = new VersionHints();
  current = new RegistryModel(loader, { subscribe } as never, health, createLogger('test', 'silent'), metrics, hints);
  current.onModuleInit();
  await current.onApplicationBootstrap();
}

const version = async (pinned?: number) => (await current.read(pinned)).book.semanticVersion;

beforeEach(() => {
  jest.useFakeTimers();
  registry = new Registry();
  registry.publish(2, { a: 'x', b: 'x' });
});

afterEach(async () => {
  await current.onModuleDestroy();
  jest.useRealTimers();
});

test('it starts without the registry, is not ready, and recovers', async () => {
  registry.state = 'down';
  await start();
  await expect(version()).rejects.toMatchObject({ code: 'UNAVAILABLE' });
  expect((await health.report()).status).toBe('down');
  registry.state = 'up';
  await jest.advanceTimersByTimeAsync(1000);
  expect([await version(), (await health.report()).status]).toEqual([2, 'up']);
});

test('an announcement loads only what changed', async () => {
  await start();
  registry.downloads = 0;
  registry.publish(3, { a: 'x', b: 'y' });
  await announce(3);
  expect([await version(), registry.downloads]).toEqual([3, 1]);
});

test('a missed announcement heals, and no version is ever left for an older one', async () => {
  await start();
  for (const published of [4, 3]) {
    registry.publish(published, { a: `v${published}` });
    await jest.advanceTimersByTimeAsync(1000);
    expect(await version()).toBe(4);
  }
  expect((await health.report()).checks['evaluator.registry']?.detail).toMatch(/gone back to v3/);
});

test('a model that moves on during a load is read again', async () => {
  registry.beforeDownload = () => registry.publish(3, { a: 'z' });
  await start();
  expect(await version()).toBe(3);
});

test.each(['down', 'corrupt'] as const)('with the registry %s it stays on its last version', async (state) => {
  await start();
  registry.publish(3, { a: 'z' });
  registry.state = state;
  await announce(3);
  expect([await version(), (await health.report()).status]).toEqual([2, 'degraded']);
  expect([gauges.get('bylaw_model_version')(), gauges.get('bylaw_model_version_lag')()]).toEqual([2, 1]);
  await expect(version(3)).rejects.toMatchObject({ code: 'UNAVAILABLE' });
  await expect(version(1)).rejects.toMatchObject({ code: 'CONFLICT' });
});

test('a registry that hangs is waited for once, and not by each decision', async () => {
  await start();
  registry.state = 'stalled';
  const announced = announce(3);
  const waiting = version();
  await jest.advanceTimersByTimeAsync(3000);
  expect([await waiting, await version()]).toEqual([2, 2]);
  registry.state = 'up';
  registry.resume();
  await announced;
});

test('a pinned version is judged only after asking the registry', async () => {
  await start();
  registry.publish(3, { a: 'z' });
  expect(await version(3)).toBe(3);
  await expect(version(4)).rejects.toMatchObject({ code: 'VALIDATION_ERROR' });
  await expect(version(2)).rejects.toThrow('Semantic model has advanced to v3');
});

test('opa-wasm does not fall back to the built-in engine', async () => {
  await start('opa-wasm');
  await expect(version()).rejects.toThrow(/does not fall back/);
});

test("a request with the gateway's hint waits for that version, and a false hint does no lasting harm", async () => {
  await start();
  hints.hear(1000);
  expect(await version()).toBe(2);
  registry.publish(3, { a: 'y' });
  hints.hear(3);
  expect(await version()).toBe(3);
});

test('a hint that the registry is too slow to follow up costs one wait, not one for each request', async () => {
  await start();
  registry.state = 'stalled';
  hints.hear(3);
  const first = version();
  await jest.advanceTimersByTimeAsync(3000);
  expect(await first).toBe(2);
  hints.hear(3);
  expect(await version()).toBe(2);
  registry.state = 'up';
  registry.resume();
});
