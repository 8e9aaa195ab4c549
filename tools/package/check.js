// `node tools/package/check.js [--git] [--scripts]` installs the package into an empty folder and uses it there.
// By default it is the tarball of `npm pack`, with install scripts skipped. `--git` takes the last commit instead.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import ts from 'typescript';
import { ROOT, tool } from '../workspace/run.js';

const CONSUMER = `import { BylawClient } from 'bylaw/client';

const bylaw = new BylawClient();
const record = { amount: 150, category: 'meals' };
const { outcome } = await bylaw.decide({ entity: 'expense', action: 'create', record });
// @ts-expect-error: the answer has its types
void (outcome === 'maybe');
console.log(outcome);
`;
/** The application has a Nest of its own, which Bylaw must start beside, and which the SDK must work in. */
const HOST_PACKAGES = ['common', 'core', 'platform-express'].map((name) => `@nestjs/${name}@10.4.20`);
const NEST_HOST = `require('reflect-metadata');
const { Controller, Get, Inject, Module } = require('@nestjs/common');
const { NestFactory } = require('@nestjs/core');
const { BylawClient } = require('bylaw/client');
const { BylawExceptionFilter, BylawModule } = require('bylaw/client/nest');

class Expenses {
  constructor(bylaw) { this.bylaw = bylaw; }
  add() { return this.bylaw.enforce({ entity: 'expense', action: 'create', record: {} }); }
}
Inject(BylawClient)(Expenses, undefined, 0);
Get()(Expenses.prototype, 'add', Object.getOwnPropertyDescriptor(Expenses.prototype, 'add'));
Controller()(Expenses);
class Root {}
Module({ imports: [BylawModule.forRoot({ anonymous: { id: 'guest' } })], controllers: [Expenses] })(Root);

NestFactory.create(Root, { logger: false }).then(async (app) => {
  await app.useGlobalFilters(new BylawExceptionFilter()).listen(0, '127.0.0.1');
  const response = await fetch(await app.getUrl());
  console.log(String(response.status), (await response.json()).outcome);
  await app.close();
});
`;
const DECISION_RECORD =
  '# ADR-001: Keep rules in Bylaw\n\n## Status\n\nAccepted\n\n## Decision\n\nRules live in one model.\n';

const { values: flags } = parseArgs({ options: { git: { type: 'boolean' }, scripts: { type: 'boolean' } } });
const scratch = mkdtempSync(join(tmpdir(), 'bylaw-package-'));
const app = join(scratch, 'my app');
const installed = join(app, 'node_modules/bylaw');
const isPersonal = (name) => /^(PORT|HOST|DATABASE_URL|KAFKA_.*|BYLAW_.*|NODE_PATH)$/.test(name);
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !isPersonal(name))),
  // Or else a machine with Go and no OPA would set about building it.
  BYLAW_ENGINE: process.env.BYLAW_ENGINE ?? 'builtin',
};

const execute = ([command, ...args], cwd = app) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
const bylaw = (...args) => execute(['npx', '--no-install', 'bylaw', ...args]);

function install() {
  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), '{ "private": true, "type": "module" }\n');
  if (!flags.git) execute(['npm', 'pack', '--loglevel=error', '--pack-destination', scratch], ROOT);
  const tarball = readdirSync(scratch).find((name) => name.endsWith('.tgz'));
  const source = flags.git ? `git+${pathToFileURL(ROOT)}` : join(scratch, tarball);
  execute([
    'npm',
    'install',
    source,
    ...HOST_PACKAGES,
    '--prefer-offline',
    '--no-audit',
    '--loglevel=error',
    `--ignore-scripts=${!flags.scripts}`,
  ]);
}

function checkContents() {
  const files = readdirSync(installed, { recursive: true }).filter((path) => !path.startsWith('node_modules'));
  const isForTests = (path) => /\.spec\.|(^|\/)(test|testing|e2e|bench)\//.test(path);
  assert.deepEqual(files.filter(isForTests), [], 'Tests are in the package.');

  const { dependencies } = JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8'));
  const imports = files
    .filter((path) => /^dist\/(?!apps\/console\/).*\.(m?js|d\.ts)$/.test(path))
    .flatMap((path) => ts.preProcessFile(readFileSync(join(installed, path), 'utf8')).importedFiles)
    .flatMap(({ fileName }) => (isBuiltin(fileName) ? [] : (/^(@[^/]+\/)?\w[^/]*/.exec(fileName)?.[0] ?? [])));
  const undeclared = [...new Set(imports)].filter((name) => name !== 'bylaw' && !(name in dependencies));
  assert.deepEqual(undeclared, [], 'The build imports packages that are not dependencies.');
}

async function checkServer(url) {
  env.BYLAW_URL = url;
  assert.match(bylaw('publish', 'rules'), /Published version 3/);
  env.BYLAW_TOKEN = bylaw('token').trim();

  writeFileSync(join(app, 'main.ts'), CONSUMER);
  execute(tool('tsc', '--strict', '--module', 'nodenext', '--target', 'es2023', 'main.ts'));
  assert.equal(execute([process.execPath, 'main.js']), 'warn\n');
  writeFileSync(join(app, 'host.cjs'), NEST_HOST);
  assert.equal(execute([process.execPath, 'host.cjs']), '422 block\n');

  const get = async (path) => {
    const response = await fetch(new URL(path, url), { headers: { authorization: `Bearer ${env.BYLAW_TOKEN}` } });
    assert.equal(response.status, 200, `GET ${path}`);
    return response.text();
  };
  await get(/<script[^>]* src="([^"]+)"/.exec(await get('/'))[1]);
  await Promise.all(['/docs', '/api/v1/analytics/recommendations'].map(get));

  mkdirSync(join(app, 'rules/docs'));
  writeFileSync(join(app, 'rules/docs/ADR-001.md'), DECISION_RECORD);
  bylaw('docs', 'generate', 'rules', '--type', 'architecture', '--format', 'all', '--out', join(app, 'out'));
  assert.match(readFileSync(join(app, 'out/ARCHITECTURE.pdf'), 'latin1'), /^%PDF/);
}

async function whileServing(work) {
  // In a group of its own, so that the signal reaches the server and not only npx.
  const args = ['--no-install', 'bylaw', 'serve', '--examples', '--port', '0'];
  const options = {
    cwd: app,
    env: { ...env, BYLAW_LOG_LEVEL: 'warn' },
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
  };
  const server = spawn('npx', args, options);
  const ended = once(server, 'close');
  const stop = () => server.exitCode === null && process.kill(-server.pid, 'SIGTERM');
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, stop);
  try {
    const url = await new Promise((resolve, reject) => {
      server.stdout.on('data', (text) => /ready at (\S+)/.test(text) && resolve(/ready at (\S+)/.exec(text)[1]));
      ended.then(() => reject(new Error('The server ended before it was ready.')));
    });
    await work(url);
  } finally {
    stop();
    await ended;
  }
}

try {
  install();
  bylaw('init', 'rules');
  checkContents();
  bylaw('check', 'rules', '--strict');
  bylaw('test', 'rules', join(installed, 'examples'));
  await whileServing(checkServer);
  console.log('The installed package works.');
} catch (error) {
  console.error(error.message, error.stdout ?? '');
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
