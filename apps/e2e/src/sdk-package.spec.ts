import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { exampleFile, runCli, scratchFolder, startBylaw, startProcess, WORKSPACE } from '#testing';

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

let bylaw;
beforeAll(async () => {
  bylaw = await startBylaw();
  await bylaw.publish([exampleFile('purchasing.yaml'), ODD_MODEL].join('\n---\n'));
});

describe('a CommonJS host with its own Nest', () => {
  const HOST = `
    require('reflect-metadata');
    const { Controller, Get, Inject, Module, UseGuards } = require('@nestjs/common');
    const { NestFactory } = require('@nestjs/core');
    const { FastifyAdapter } = require('@nestjs/platform-fastify');
    const { BylawClient } = require('bylaw/client');
    const { BylawModule } = require('bylaw/client/nest');
    const { withBylaw } = require('bylaw/client/typeorm');
    const [url, token] = process.argv.slice(2);
    const QUESTION = { action: 'delete', resource: 'purchase_order' };

    class Orders {
      constructor(bylaw) { this.bylaw = bylaw; }
      async mayDelete() {
        await new Promise((resolve) => setTimeout(resolve, 20));
        return this.bylaw.isAllowed(QUESTION);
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
    const useFactory = async (url) => ({ url, token, actor: (request) => request.user });
    class Root {}
    Module({ imports: [BylawModule.forRootAsync({ imports: [settings], inject: ['URL'], useFactory })], controllers: [Orders] })(Root);

    (async () => {
      const app = await (await NestFactory.create(Root, new FastifyAdapter(), { logger: false })).init();
      const answers = await Promise.all(['manager', 'clerk', ''].map((role) => app.inject('/?role=' + role)));
      const job = await withBylaw({ actor: { id: 'job', roles: ['manager'] } }, () => app.get(BylawClient).isAllowed(QUESTION));
      console.log(JSON.stringify([...answers.map((answer) => (answer.statusCode === 200 ? answer.json() : answer.statusCode)), job]));
      await app.close();
    })();`;

  it('needs nothing of the server, the parser, Nest or TypeORM from the package, and acts for each request', async () => {
    const [pared, host] = [scratchFolder(), scratchFolder()];
    const language = ['language/src/constants.js', 'language/src/shared.js'];
    for (const path of ['package.json', ...['client', 'contracts', ...language].map((part) => `dist/libs/${part}`)]) {
      cpSync(join(WORKSPACE, path), join(pared, path), { recursive: true });
    }
    for (const name of ['zod', 'uuid']) link(pared, name);
    for (const name of ['@nestjs', 'reflect-metadata']) link(host, name);
    link(host, 'bylaw', pared);
    writeFileSync(join(host, 'main.cjs'), HOST);
    const token = bylaw.token({ id: 'shop', roles: ['bylaw:service', 'manager'] });
    expect(await node(['main.cjs', bylaw.url, token], host)).toMatchObject({
      code: 0,
      stdout: '[true,false,500,true]\n',
    });
  });
});

describe('bylaw types', () => {
  const CONSUMER = `
    import { BylawClient } from 'bylaw/client';
    import { BylawModule } from 'bylaw/client/nest';
    import { BylawSubscriber } from 'bylaw/client/typeorm';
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
    BylawSubscriber.attach({ isInitialized: true, subscribers: [] }, bylaw, { entities: [] });`;
  const cwd = scratchFolder();
  const types = (...args) => runCli(['types', ...args], { cwd });

  beforeAll(async () => {
    writeFileSync(join(cwd, 'odd.yaml'), ODD_MODEL);
    writeFileSync(join(cwd, 'main.ts'), CONSUMER);
    link(cwd, 'bylaw', WORKSPACE);
    const results = await Promise.all([
      types('odd.yaml', join(WORKSPACE, 'examples/purchasing.yaml'), '--out', 'records.ts'),
      node(['tools/client-types/emit.js'], WORKSPACE),
    ]);
    expect(results).toMatchObject([{ code: 0 }, { code: 0 }]);
  });

  it.each([
    ['nodenext', 'nodenext'],
    ['esnext', 'bundler'],
  ])("compile with the package's own types, as %s modules under %s resolution", async (module, resolution) => {
    const flags = ['--strict', '--noEmit', '--skipLibCheck', '--module', module, '--moduleResolution', resolution];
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
