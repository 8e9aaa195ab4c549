import { execFileSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { announcedUrl, createDatabase, scratchFolder, startProcess, until, WORKSPACE } from '#testing';
import { isInstalled } from '../../../tools/workspace/installed.js';
import { NX_ENV } from '../../../tools/workspace/prepare.js';
import { circlesIn, IMPORTS } from './test/sources.js';

// These tests edit sources, so they work in a copy, which has an Nx cache of its own.
const copy = scratchFolder();
const env = {
  ...Object.fromEntries(
    Object.keys(process.env).flatMap((name) => (name.startsWith('NX_') ? [[name, undefined]] : [])),
  ),
  ...NX_ENV,
  NX_CACHE_DIRECTORY: join(copy, '.nx/cache'),
  NO_COLOR: '1',
};

beforeAll(() => {
  const isSource = (path) => !/^(node_modules|dist|coverage|\.git|\.nx|\.bylaw)$/.test(relative(WORKSPACE, path));
  cpSync(WORKSPACE, copy, { recursive: true, filter: isSource });
  symlinkSync(join(WORKSPACE, 'node_modules'), join(copy, 'node_modules'));
  execFileSync('git', ['init', '--quiet'], { cwd: copy });
});

async function nx(...args) {
  const { code, stdout, stderr } = await startProcess(process.execPath, ['node_modules/.bin/nx', ...args], {
    cwd: copy,
    env,
  }).ended;
  if (code !== 0) throw new Error(`nx ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout;
}

/** Gives the line that it changed. */
function edit(path, from, to) {
  const text = readFileSync(join(copy, path), 'utf8');
  expect(text).toContain(from);
  writeFileSync(join(copy, path), text.replace(from, to));
  return text.slice(0, text.indexOf(from)).split('\n').length;
}

describe('the project graph', () => {
  let nodes, edges;
  beforeAll(async () => {
    await nx('graph', '--file=.nx/graph.json');
    const { graph } = JSON.parse(readFileSync(join(copy, '.nx/graph.json'), 'utf8'));
    nodes = Object.values(graph.nodes);
    edges = new Map(nodes.map(({ name }) => [name, graph.dependencies[name].map(({ target }) => target)]));
  });

  it('has an edge for every import between projects, those of tests included', () => {
    const projectOf = (file) => nodes.find(({ data }) => file.startsWith(`${data.root}/`))?.name;
    const imports = [...IMPORTS]
      .flatMap(([file, targets]) => targets.map((target) => [projectOf(file), projectOf(target)]))
      .filter(([from, to]) => from && to && from !== to && from !== 'testing');
    expect(imports).toContainEqual(['console', 'contracts']);
    expect(imports.filter(([from, to]) => !edges.get(from).includes(to))).toEqual([]);
  });

  it('has no circle, which would stop every build', () => {
    expect(circlesIn(edges)).toEqual([]);
  });

  it('gives every project a way to lint and test it, and every app a way to serve it', () => {
    const lacking = (target, wanted) =>
      nodes.filter(({ data }) => wanted.test(data.root) && !data.targets[target]).map(({ name }) => name);
    expect([lacking('lint', /./), lacking('test', /^(apps|libs)\//)]).toEqual([[], []]);
    expect(lacking('serve', /^apps\//)).toEqual(['e2e']);
  });

  it('finds what a change affects', async () => {
    const affected = await nx('show', 'projects', '--affected', '--files=libs/registry/src/index.ts', '--json');
    expect(JSON.parse(affected)).toEqual(
      expect.arrayContaining(['registry-context', 'semantic-registry', 'cli', 'e2e']),
    );
    expect(JSON.parse(affected)).not.toContain('language');
  });
});

test('the console comes from the cache until a route in a library changes', async () => {
  const assets = join(copy, 'dist/apps/console/assets');
  const bundleHas = (text) => readdirSync(assets).some((name) => readFileSync(join(assets, name)).includes(text));
  const isFromCache = async () => (await nx('build', 'console')).includes('[local cache]');

  await nx('build', 'console');
  expect(await isFromCache()).toBe(true);
  expect(bundleHas('/moved-decisions')).toBe(false);

  edit('libs/contracts/src/routes/decisions.ts', "v1/decisions'", "v1/moved-decisions'");
  expect(await isFromCache()).toBe(false);
  expect(bundleHas('/moved-decisions')).toBe(true);
  edit('libs/contracts/src/routes/decisions.ts', '/moved-decisions', '/decisions');
}, 400_000);

test('`npm run dev` restarts on a save, outlives broken code, and names the TypeScript line', async () => {
  // Or else it would install into the folder that the copy shares with this workspace.
  expect(isInstalled(copy)).toBe(true);
  const dev = startProcess(process.execPath, ['tools/dev.js', '--port', '0'], {
    cwd: copy,
    env: { ...env, DATABASE_URL: (await createDatabase()).url, BYLAW_ENGINE: 'builtin' },
    ownGroup: true,
  });
  const says = (text) => until(`"${text}"`, () => dev.output().includes(text));
  const url = await announcedUrl(dev);
  const greeting = 'apps/cli/src/serve/greeting.ts';
  const statement = 'const lines = [';

  const line = edit(greeting, statement, `const = ; ${statement}`);
  await says('The build failed');
  expect((await fetch(`${url}/health/ready`)).status).toBe(200);

  edit(greeting, 'const = ;', "throw new Error('Planted');");
  await says('The server has ended');
  expect(dev.output()).toMatch(new RegExp(`Error: Planted\\n +at .*${greeting}:${line}:`));

  edit(greeting, "throw new Error('Planted');", "console.log('Mended');");
  await says('Mended');
  expect(await dev.stop()).toMatchObject({ code: 0 });
}, 400_000);
