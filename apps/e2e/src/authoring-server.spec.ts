import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, person, startBylaw, WORKSPACE } from '#testing';
import { folderWith, itemWhen } from './test/model-folder.js';

const AWKWARD = `entity: "no: #1"
description: "two\\nlines,  \\ta tab, and \\e"
fields:
  "<<": { type: select, options: ['010', 'null', 'true', '1e3', ' a', '*b'] }
  __proto__: decimal
`;

let server;
let folder;
beforeAll(async () => {
  server = await startBylaw({ BYLAW_JWT_SECRET: undefined, BYLAW_ENGINE: 'builtin' });
  // No token is given, so the commands make one from the key in the server's data folder.
  folder = folderWith(
    { 'model/item.yaml': itemWhen('qty > 10') },
    { PORT: new URL(server.url).port, BYLAW_DATA_DIR: server.dataDir },
  );
});

const names = ({ changes }) => changes.map(({ change, name }) => `${change} ${name}`);

it('publishes to the local server once, and shows a later edit before it is published', async () => {
  const { bylaw, json, write } = folder;
  expect(await bylaw(['publish', 'model'])).toMatchObject({
    code: 0,
    stdout: '+ Entity item (added)\nPublished version 2.\n',
  });
  expect(await json(['publish', 'model'])).toMatchObject({ code: 0, body: { created: false, semanticVersion: 2 } });
  expect((await bylaw(['diff', 'model', '--exit-code'])).code).toBe(0);

  write('model/item.yaml', Buffer.from(`\ufeff${itemWhen('qty > 20')}`, 'utf16le'));
  expect(await bylaw(['diff', 'model', '--exit-code'])).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('governance.rules[too-many].when\n      - "qty > 10"\n      + "qty > 20"\n'),
  });
});

it('refuses to publish over a version that the author has not seen', async () => {
  await server.publish('entity: crate');
  const publish = (version) => folder.json(['publish', 'model', '--if-version', version]);
  expect(await publish('2')).toMatchObject({
    code: 4,
    body: { error: { message: 'Semantic model has advanced to v3' } },
  });
  expect(await publish('3')).toMatchObject({ code: 0, body: { semanticVersion: 4, changedPolicies: ['too-many'] } });
});

it('shows what pruning would remove, prunes, and restores', async () => {
  const { json } = folder;
  expect((await json(['diff', 'model'])).body).toMatchObject({ changes: [], kept: ['crate'] });
  expect(names((await json(['publish', 'model', '--prune', '--dry-run'])).body)).toEqual(['removed crate']);
  const { body: pruned } = await json(['publish', 'model', '--prune']);
  expect([pruned.semanticVersion, names(pruned)]).toEqual([5, ['removed crate']]);

  const { body: restored } = await json(['restore', '4', '--if-version', '5']);
  expect([restored.semanticVersion, names(restored)]).toEqual([6, ['added crate']]);
  expect((await json(['diff', '--from', '4'])).body).toEqual({ from: 4, to: 6, changes: [] });
  expect((await folder.bylaw(['versions', '--limit', '1'])).stdout).toMatch(
    /\n6 +\S+Z +admin +\(restores 4\) crate\n1 of 6/,
  );
});

it("underlines the server's complaints in the author's file, and analyses on a dry run only", async () => {
  const { bylaw, json, write } = folder;
  write('draft/item.yaml', itemWhen("qty > 'many'"));
  expect(await bylaw(['publish', 'draft'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^draft\/item\.yaml:10:19: error[^]*\^{6}/),
  });
  write('draft/item.yaml', itemWhen('qty > 5 or qty < 9'));
  expect((await json(['publish', 'draft', '--dry-run'])).body.diagnostics).toMatchObject([
    { code: 'RULE_ALWAYS_FIRES', example: { entity: 'item' } },
  ]);
  expect((await json(['publish', 'draft'])).body).toMatchObject({ created: true, diagnostics: [] });
});

it('exports a model whose publication changes nothing, as YAML and as JSON', async () => {
  const { bylaw, json, write } = folder;
  write('more/awkward.yaml', AWKWARD);
  write('more/depot.sea', readFileSync(join(WORKSPACE, 'libs/language/src/sea/test/depot.sea')));
  expect((await bylaw(['publish', 'more', join(WORKSPACE, 'examples')])).code).toBe(0);
  write('out/piped.yaml', (await bylaw(['export'])).stdout);
  await bylaw(['export', '--out', 'out/all.json']);
  for (const file of ['out/piped.yaml', 'out/all.json']) {
    expect(await json(['publish', file, '--prune'])).toMatchObject({ code: 0, body: { created: false } });
  }
  expect((await json(['export', '--at', '2'])).body).toMatchObject([{ entity: 'item' }]);
});

it('tells a server that is absent or refuses the token from a change that is refused', async () => {
  const { json } = folder;
  const reader = ['--url', server.url, '--token', server.token(person('rita'))];
  expect((await json(['diff', 'model', ...reader])).code).toBe(0);
  expect(await json(['publish', 'model', ...reader])).toMatchObject({
    code: 3,
    body: { error: { code: 'FORBIDDEN' } },
  });
  expect(await json(['restore', '99'])).toMatchObject({ code: 1, body: { error: { code: 'NOT_FOUND' } } });
  const absent = await json(['versions', '--url', `http://127.0.0.1:${await freePort()}`]);
  expect(absent).toMatchObject({ code: 3, body: { error: { code: 'UNREACHABLE' } } });
});
