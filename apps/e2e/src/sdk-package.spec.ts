import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describeWith, exampleFile, runCli, scratchFolder, startBylaw, startProcess, WORKSPACE } from '#testing';
import { launchBrowser } from './test/browser.js';

const node = (args, cwd) => startProcess(process.execPath, args, { cwd }).ended;

function link(folder, name, target = join(WORKSPACE, 'node_modules', name)) {
  mkdirSync(dirname(join(folder, 'node_modules', name)), { recursive: true });
  symlinkSync(target, join(folder, 'node_modules', name));
}

const ODD_MODEL = String.raw`
entity: records
description: "Ends */ early, and says // @ts-nocheck\nor\u2028more"
fields:
  "it's odd": { type: select, options: ["a'b", 'c\d', 'e"f'], description: '*/ oops' }
  constructor: text
  __proto__: integer
  größe: { type: list, of: { unit price: decimal } }
---
entity: Records
fields: { seen: datetime }
---
entity: 2fa
`;

/** An application with the packed `bylaw-client`, what that depends on, and a Nest of its own. */
const host = scratchFolder();
const installed = join(host, 'node_modules/bylaw-client');
let bylaw, dependencies;

beforeAll(async () => {
  const packing = node([join(WORKSPACE, 'tools/package/pack-client.js'), host]);
  bylaw = await startBylaw();
  await bylaw.publish([exampleFile('purchasing.yaml'), ODD_MODEL].join('\n---\n'));
  const { code, stdout, stderr } = await packing;
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  mkdirSync(installed, { recursive: true });
  await startProcess('tar', ['-xzf', stdout.trim(), '--strip-components=1'], { cwd: installed }).ended;
  dependencies = Object.keys(JSON.parse(readFileSync(join(installed, 'package.json'), 'utf8')).dependencies);
  for (const name of [...dependencies, '@nestjs', 'reflect-metadata']) link(host, name);
}, 300_000);

it('brings at most 10 packages and 15 MB', async () => {
  const folders = dependencies.map((name) => join(host, 'node_modules', name));
  const further = folders.flatMap((folder) =>
    Object.keys(JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')).dependencies ?? {}),
  );
  expect([further, dependencies.length < 10]).toEqual([[], true]);
  const { stdout } = await startProcess('du', ['-skLc', installed, ...folders]).ended;
  expect(Number(/(\d+)\s+total/.exec(stdout)[1]) * 1024).toBeLessThan(15e6);
});

it('is one copy for `import` and for `require`, which needs no ES module', async () => {
  const script = `
    for (const path of ['', '/nest', '/typeorm', '/prisma', '/local']) {
      const required = require('bylaw-client' + path);
      import('bylaw-client' + path).then((imported) => {
        require('node:assert').deepStrictEqual({ ...imported }, { ...required });
        console.log(Object.keys(imported).length);
      });
    }`;
  const { stdout, stderr } = await node(['--no-experimental-require-module', '-e', script], host);
  expect([stdout.trim().split('\n').sort(), stderr]).toEqual([['1', '3', '3', '3', '6'], '']);
});

describeWith('chromium', 'in a browser', () => {
  it('decides locally, with nothing of Node', async () => {
    writeFileSync(join(host, 'form.mjs'), "export { LocalBylaw } from 'bylaw-client/local';");
    const flags = ['--platform', 'browser', '--format', 'iife', '--name', 'form', '--file', 'form.js'];
    const bundled = await node([join(WORKSPACE, 'node_modules/rolldown/bin/cli.mjs'), 'form.mjs', ...flags], host);
    expect(bundled).toMatchObject({ code: 0, stderr: '' });
    const question = {
      entity: 'purchase_order',
      action: 'create',
      checkpoint: 'before_validate',
      record: { total: 'x' },
    };
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      await page.addScriptTag({ path: join(host, 'form.js') });
      const [model, asked] = [exampleFile('purchasing.yaml'), question].map((value) => JSON.stringify(value));
      const answer = await page.evaluate(`form.LocalBylaw.fromFiles(${model}).then((rules) => rules.decide(${asked}))`);
      const { findings } = await bylaw.decide(question);
      expect(findings.length).toBeGreaterThan(1);
      expect(JSON.parse(JSON.stringify(answer))).toMatchObject({ allowed: false, logged: false, findings });
    } finally {
      await browser.close();
    }
  });
});

describe('a CommonJS host with its own Nest', () => {
  const HOST = `
    require('reflect-metadata');
    const { Controller, Get, Inject, Module, UseGuards } = require('@nestjs/common');
    const { NestFactory } = require('@nestjs/core');
    const { FastifyAdapter } = require('@nestjs/platform-fastify');
    const { ExpressAdapter } = require('@nestjs/platform-express');
    const { BylawClient } = require('bylaw-client');
    const { BylawExceptionFilter, BylawModule } = require('bylaw-client/nest');
    const { withBylaw } = require('bylaw-client/typeorm');
    const [url, token, platform, anonymous] = process.argv.slice(2);
    const QUESTION = { action: 'delete', entity: 'purchase_order', previous: {} };

    class Orders {
      constructor(bylaw) { this.bylaw = bylaw; }
      async mayDelete() {
        await new Promise((resolve) => setTimeout(resolve, 20));
        return this.bylaw.enforce(QUESTION);
      }
    }
    const signIn = (context) => {
      const request = context.switchToHttp().getRequest();
      request.user = request.query.role && { id: 'ana', roles: [request.query.role] };
      return true;
    };
    Inject(BylawClient)(Orders, undefined, 0);
    Get()(Orders.prototype, 'mayDelete', Object.getOwnPropertyDescriptor(Orders.prototype, 'mayDelete'));
    Reflect.decorate([Controller(), UseGuards({ canActivate: signIn })], Orders);

    const settings = { module: class Settings {}, providers: [{ provide: 'URL', useValue: url }], exports: ['URL'] };
    const useFactory = async (url) => ({ url, token, actor: (request) => request.user, anonymous: anonymous ? { id: 7 } : undefined });
    class Root {}
    Module({ imports: [BylawModule.forRootAsync({ imports: [settings], inject: ['URL'], useFactory })], controllers: [Orders] })(Root);

    (async () => {
      const app = await NestFactory.create(Root, platform === 'Express' ? new ExpressAdapter() : new FastifyAdapter(), { logger: false });
      await app.useGlobalFilters(new BylawExceptionFilter()).listen(0, '127.0.0.1');
      const ask = async (role) => {
        const response = await fetch((await app.getUrl()) + '/?role=' + role);
        return [response.status, ...((await response.json()).findings ?? []).map(({ rule }) => rule)].join();
      };
      const job = await withBylaw({ actor: { id: 'job', roles: ['manager'] } }, () => app.get(BylawClient).decide(QUESTION));
      console.log(...(await Promise.all(['manager', 'clerk', ''].map(ask))), job.allowed);
      await app.close();
    })();`;

  it.each([
    ['Express', 'anonymous', '422,purchase_order.access'],
    ['Fastify', '', '500'],
  ])('acts for each request, and explains a refusal, on %s', async (platform, anonymous, ofNobody) => {
    writeFileSync(join(host, 'main.cjs'), HOST);
    const token = bylaw.token({ id: 'shop', roles: ['bylaw:service', 'manager'] });
    expect(await node(['main.cjs', bylaw.url, token, platform, anonymous], host)).toMatchObject({
      code: 0,
      stdout: `200 422,purchase_order.access ${ofNobody} true\n`,
    });
  });
});

describe('bylaw types', () => {
  const CONSUMER = `
    import { BylawClient } from 'bylaw-client';
    import { BylawModule } from 'bylaw-client/nest';
    import { BylawSubscriber } from 'bylaw-client/typeorm';
    import { LocalBylaw } from 'bylaw-client/local';
    import { bylawExtension } from 'bylaw-client/prisma';
    import type { PurchaseOrder, Records } from './records.js';

    const bylaw = new BylawClient<Records>();
    const order: PurchaseOrder = { vendor_id: 1, total: '9.50', submitted_by: 'ana', lines: [{ quantity: 1 }] };
    const ask = { entity: 'purchase_order', action: 'create' } as const;
    void bylaw.decide({ ...ask, record: order }).then(({ findings }) => {
      // @ts-expect-error: the answer is typed all the way down
      findings[0].outcome = 'block';
    });
    void bylaw.decide({ entity: 'records', action: 'create', record: { "it's odd": 'c\\\\d', größe: [{ 'unit price': 1 }] } });
    void bylaw.decide({ entity: 'Records', action: 'create', record: { seen: new Date() } });
    // @ts-expect-error: no such state
    void bylaw.decide({ ...ask, record: { status: 'lost' } });
    // @ts-expect-error: no such field
    void bylaw.decide({ ...ask, record: { totl: 1 } });
    // @ts-expect-error: no such entity
    void bylaw.isAllowed({ action: 'delete', resource: 'order' });
    // @ts-expect-error: no such checkpoint
    void bylaw.decide({ ...ask, record: {}, checkpoint: 'later' });
    // @ts-expect-error: failing open needs its hook
    BylawModule.forRoot({ whenUnreachable: 'allow' });
    BylawModule.forRootAsync({ useFactory: (url: string) => ({ url, actor: (request: { user: { id: string } }) => request.user }) });
    BylawSubscriber.attach({ isInitialized: true, subscribers: [] }, bylaw, { entities: [] });
    void bylawExtension(bylaw, { entities: [{ model: 'Order', entity: 'order', context: ({ row }) => row }] }).ready;
    void LocalBylaw.follow<Records>(bylaw).then(async (local) => {
      // @ts-expect-error: only the server takes an approval
      await local.decide({ ...ask, record: {}, approvalId: 'a' });
      // @ts-expect-error: it logs nothing
      void ((await local.decide({ ...ask, record: order })).logged === true);
    });`;
  const cwd = host;
  const types = (...args) => runCli(['types', ...args], { cwd });

  beforeAll(async () => {
    writeFileSync(join(cwd, 'odd.yaml'), ODD_MODEL);
    writeFileSync(join(cwd, 'main.ts'), CONSUMER);
    expect(await types('odd.yaml', join(WORKSPACE, 'examples/purchasing.yaml'), '--out', 'records.ts')).toMatchObject({
      code: 0,
    });
  });

  it.each([
    ['nodenext', 'nodenext'],
    ['commonjs', 'node10'],
  ])("compile with the package's own types, as %s modules under %s resolution", async (module, resolution) => {
    const flags = [
      '--strict',
      '--noEmit',
      '--skipLibCheck',
      '--ignoreDeprecations',
      '6.0',
      '--module',
      module,
      '--moduleResolution',
      resolution,
    ];
    const compiled = await node([join(WORKSPACE, 'node_modules/typescript/bin/tsc'), ...flags, 'main.ts'], cwd);
    expect(compiled).toMatchObject({ code: 0, stdout: '' });
  });

  it('are the same from the server', async () => {
    const { stdout } = await types('--url', bylaw.url, '--token', bylaw.token());
    expect(stdout).toBe(readFileSync(join(cwd, 'records.ts'), 'utf8'));
  });

  it('can be checked for being current', async () => {
    const check = (...files) => types(...files, '--out', 'records.ts', '--check');
    expect(await check('odd.yaml')).toMatchObject({ code: 1, stderr: expect.stringContaining('out of date') });
    expect(await check('odd.yaml', join(WORKSPACE, 'examples/purchasing.yaml'))).toMatchObject({ code: 0 });
  });
});
