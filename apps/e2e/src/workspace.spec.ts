import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchFolder, startProcess, until, WORKSPACE } from '#testing';
import { isUnitTest } from '../../../tools/jest/spec-kind.js';
import { isInstalled } from '../../../tools/workspace/installed.js';
import { circlesIn, IMPORTS, readJson } from './test/sources.js';

const node = (args, options) => startProcess(process.execPath, args, { cwd: WORKSPACE, ...options }).ended;

function folderWith(files) {
  const folder = scratchFolder();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return folder;
}

describe('the lint boundaries', () => {
  const BETWEEN_PROJECTS = '@nx/enforce-module-boundaries';
  const BETWEEN_LAYERS = 'no-restricted-imports';
  const cases = [
    ['libs/evaluator/src/adapters/probe.ts', '#registry', [BETWEEN_PROJECTS]],
    ['libs/evaluator/src/adapters/probe.ts', '../../../registry/src/index.js', [BETWEEN_PROJECTS]],
    ['libs/registry/src/adapters/probe.ts', '#testing', [BETWEEN_PROJECTS]],
    ['libs/registry/src/domain/probe.ts', '../adapters/migrations.js', [BETWEEN_LAYERS]],
    ['libs/registry/src/domain/probe.ts', '../application/ports.js', [BETWEEN_LAYERS]],
    ['libs/registry/src/domain/probe.ts', '@nestjs/common', [BETWEEN_LAYERS]],
    ['libs/registry/src/domain/probe.ts', '#skeleton/database', [BETWEEN_LAYERS]],
    ['libs/registry/src/application/probe.ts', '../adapters/migrations.js', [BETWEEN_LAYERS]],
    ['libs/language/src/probe.ts', 'node:fs', [BETWEEN_LAYERS]],
    ['libs/registry/src/domain/probe.ts', '#language', []],
    ['libs/registry/src/adapters/probe.ts', '#skeleton/database', []],
  ];
  // The workspace's own configuration, less the rules that need types: the probes are not on disk.
  const LINT = `
    import { ESLint } from 'eslint';
    import typescript from 'typescript-eslint';
    const eslint = new ESLint({ overrideConfig: typescript.configs.disableTypeChecked });
    const broken = [];
    for (const [filePath, target] of JSON.parse(process.env.CASES)) {
      const [{ messages }] = await eslint.lintText("import '" + target + "';\\n", { filePath });
      broken.push(messages.map(({ ruleId }) => ruleId));
    }
    console.log(JSON.stringify(broken));`;

  it('reject imports across contexts and outward, and no others', async () => {
    const env = { NX_WORKSPACE_DATA_DIRECTORY: scratchFolder(), NX_ISOLATE_PLUGINS: 'false' };
    expect(await node(['node_modules/.bin/nx', 'show', 'projects'], { env })).toMatchObject({ code: 0 });
    const { stdout } = await node(['--input-type=module'], {
      input: LINT,
      env: { ...env, CASES: JSON.stringify(cases) },
    });
    const broken = JSON.parse(stdout);
    expect(cases.map(([file, target], index) => [file, target, broken[index]])).toEqual(cases);
  });
});

describe('the imports', () => {
  it('are searched for circles', () => {
    const graph = new Map(Object.entries({ a: ['b', 'd'], b: ['c', 'd'], c: ['b'], d: [] }));
    expect(circlesIn(graph)).toEqual(['b -> c -> b']);
  });

  it('make no circle of files, not even through types', () => {
    expect(IMPORTS.get('apps/cli/src/main.ts')).toContain('apps/cli/src/failure.ts');
    expect(circlesIn(IMPORTS)).toEqual([]);
  });

  it('lead to the same file for TypeScript and for Node', () => {
    const sources = Object.entries(readJson('tsconfig.base.json').compilerOptions.paths)
      .filter(([alias]) => alias.startsWith('#') && alias !== '#testing')
      .map(([alias, [path]]) => [alias, path.replace('./', './dist/').replace(/\.ts$/, '.js')]);
    const { '#chevrotain': _vendored, ...built } = readJson('package.json').imports;
    expect(built).toEqual(Object.fromEntries(sources));
  });
});

describe('a unit test', () => {
  const helpers = {
    'src/test/server.ts': "import { startBylaw } from '#testing';",
    'src/test/data.ts': "import { exampleFile } from '#testing';",
  };

  it.each([
    ["import { scratchFolder, until as wait, type Api } from '#testing';", true],
    ["import { a } from './test/data.js';", true],
    ["import {\n  until,\n  createDatabase,\n} from '#testing';", false],
    ["import * as testing from '#testing';", false],
    ["import { a } from './test/server.js';", false],
    ["import { spawn } from 'node:child_process';", false],
  ])('may say %j: %s', (text, expected) => {
    expect(isUnitTest(join(folderWith({ ...helpers, 'src/a.spec.ts': text }), 'src/a.spec.ts'))).toBe(expected);
  });

  it('runs alone under `npm run test:unit`, and is refused a database', async () => {
    const suites = folderWith({
      'package.json': { type: 'module' },
      'unit.spec.ts': "it('passes', () => {});",
      'integration.spec.ts': "import { createDatabase } from '#testing';\nit('is left out', createDatabase);",
      'hidden.spec.ts': "it('is refused', async () => (await import('#testing')).createDatabase());",
    });
    const { stdout, stderr } = await node(['tools/test.js', '--unit', '--runInBand', `--roots=${suites}`]);
    expect(stdout).toBe('1 passed, 1 failed\n');
    expect(stderr).toContain('This spec counts as a unit test');
  });
});

describe('npm start', () => {
  it('passes a signal on to what it runs', async () => {
    const { scripts } = JSON.parse(readFileSync(join(WORKSPACE, 'package.json'), 'utf8'));
    const cwd = folderWith({
      'package.json': { scripts },
      'tools/start.js': `const alive = setTimeout(() => {}, 600_000);
        process.on('SIGTERM', () => (console.log('stopping'), clearTimeout(alive)));
        console.log('waiting');`,
    });
    const npm = startProcess('npm', ['start', '--no-update-notifier'], { cwd });
    await until('the script to run', () => npm.output().includes('waiting'));
    expect((await npm.stop('SIGTERM')).stdout).toContain('stopping');
  });
});

describe('the check whether to install', () => {
  const packages = {
    '': {},
    'node_modules/a': { version: '1.0.0' },
    'node_modules/b': { version: '1.0.0', optional: true },
  };
  const lock = { 'package-lock.json': { packages } };
  const finished = { 'node_modules/.package-lock.json': {} };
  const a = (version) => ({ 'node_modules/a/package.json': { version } });

  it.each([
    ['a fresh clone', {}, false],
    ['an install that was cut short', a('1.0.0'), false],
    ['a missing package', finished, false],
    ['another version', { ...finished, ...a('0.9.0') }, false],
    ["all but another platform's package", { ...finished, ...a('1.0.0') }, true],
  ])('takes %s for what it is', (_, files, expected) => {
    expect(isInstalled(folderWith({ ...lock, ...files }))).toBe(expected);
  });
});

describe('the totals', () => {
  const suites = folderWith({
    'package.json': { type: 'module' },
    'good.spec.ts': `import { describeWith } from '#testing';
      it('passes', () => {});
      describeWith('opa', 'compiling', () => it('compiles', () => {}));`,
    'bad.spec.ts': `it('fails', () => expect(1).toBe(2));`,
    'broken.spec.ts': `import './missing.js';`,
  });

  function totals(pattern, CI) {
    const args = JSON.stringify([pattern, '--runInBand', `--roots=${suites}`]);
    const input = `import { finish, runJest } from './tools/workspace/suite.js'; finish(await runJest(${args}));`;
    return node(['--input-type=module'], { input, env: { CI, PATH: '', XDG_CACHE_HOME: suites, BYLAW_OPA: '' } });
  }

  it('says which suites were skipped, and why', async () => {
    const { code, stdout } = await totals('good', undefined);
    expect(stdout).toMatch(
      /because OPA is not installed.*\n.*good.spec.ts: compiling\n+1 passed, 0 failed, 1 skipped\n$/,
    );
    expect(code).toBe(0);
  });

  it('counts a file that does not load as failed, and in CI a missing need too', async () => {
    expect(await totals('spec', 'true')).toMatchObject({ code: 1, stdout: '1 passed, 3 failed\n' });
  });
});
