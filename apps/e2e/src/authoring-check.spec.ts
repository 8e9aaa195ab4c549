import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, itemWhen } from './test/model-folder.js';

describe('bylaw init', () => {
  it('writes a model without warnings, tests that cover it, and the schemas that they link', async () => {
    const { cwd, bylaw, json } = folderWith();
    expect((await bylaw(['init', 'my rules'])).code).toBe(0);
    expect(await json(['check', '--strict'])).toMatchObject({ code: 0, body: { diagnostics: [], leftOut: [] } });
    expect((await bylaw(['test', '--require-coverage'])).code).toBe(0);
    const read = (name) => readFileSync(join(cwd, 'my rules', name), 'utf8');
    const linked = (name) => read(/\$schema=(\S+)/.exec(read(name))[1]);
    expect(linked('model.yaml')).toBe((await bylaw(['schema'])).stdout);
    expect(JSON.parse(linked('model.test.yaml')).properties).toHaveProperty('cases');
  });

  it('overwrites nothing', async () => {
    const { cwd, json } = folderWith({ 'model.yaml': 'mine' });
    expect(await json(['init'])).toMatchObject({ code: 1, body: { error: { code: 'FILE_EXISTS' } } });
    expect(readFileSync(join(cwd, 'model.yaml'), 'utf8')).toBe('mine');
  });
});

describe('bylaw check', () => {
  it('underlines the fault in its line, without colour in a pipe', async () => {
    const { code, stdout } = await folderWith({ 'a.yaml': itemWhen("qty > 'many'") }).bylaw(['check']);
    expect(code).toBe(1);
    expect(stdout).toMatch(/^a\.yaml:10:19: error TYPE_MISMATCH: /);
    expect(stdout).toContain("  10 |       when: qty > 'many'\n     |                   ^^^^^^\n");
    expect(stdout).not.toContain('\x1b');
  });

  it('fails on a warning only when asked to, and can pass one over', async () => {
    const { bylaw, json } = folderWith({ 'a.yaml': itemWhen('qty > 5 or qty < 9') });
    const { code, body } = await json(['check']);
    expect([code, body.diagnostics]).toMatchObject([0, [{ code: 'RULE_ALWAYS_FIRES' }]]);
    expect((await bylaw(['check', '--strict'])).code).toBe(1);
    expect((await bylaw(['check', '--strict', '--ignore', 'RULE_ALWAYS_FIRES'])).code).toBe(0);
    const shown = await json(['eval'], JSON.stringify(body.diagnostics[0].example));
    expect(shown.body.findings).toMatchObject([{ rule: 'too-many', indeterminate: false }]);
  });

  it('finds the models of a folder however they were saved, and says what it left out', async () => {
    const { json } = folderWith({
      'the model/wide.YAML': Buffer.from('\ufeffentity: größe\r\n', 'utf16le'),
      'the model/old.yml': Buffer.from('entity: caf\xe9\n', 'latin1'),
      'the model/misspelt.yaml': 'entty: crate\n',
      'the model/item.test.yaml': 'cases: []',
      'compose.yaml': 'services:\n  app:\n    policy: always\n',
      'request.json': '{"entity": "item", "action": "create", "record": {}}',
      'node_modules/other/model.yaml': 'entity: [',
    });
    const { body } = await json(['check', '.', 'the model/old.yml']);
    expect(body.files).toEqual(['the model/misspelt.yaml', 'the model/old.yml', 'the model/wide.YAML']);
    expect(body.leftOut).toEqual(['compose.yaml', 'request.json']);
    expect(body.diagnostics.filter(({ severity }) => severity === 'error')).toMatchObject([
      { code: 'UNKNOWN_DOCUMENT' },
    ]);
  });

  it('reads what a SEA file imports', async () => {
    const { json } = folderWith({
      'app/main.sea': 'import { Bank } from "../lib/the parties.sea"\ninstance b of "Bank"\n',
      'lib/the parties.sea': 'export Entity "Bank"\n',
    });
    expect(await json(['check', 'app/main.sea'])).toMatchObject({
      code: 0,
      body: { files: ['app/main.sea', 'lib/the parties.sea'] },
    });
  });

  it('lets no text of a file or its name drive the terminal', async () => {
    const { bylaw } = folderWith({ 'a\x1b[2J.yaml': 'entity: x # \x1b]0;title\x07\n"\\e[31m\\x9b\\u202e": 1\n' });
    for (const flags of [[], ['--json']]) {
      const { stdout } = await bylaw(['check', ...flags]);
      expect(stdout).toContain('\\u001b[2J');
      expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
    }
  });

  it('writes SARIF that places each finding', async () => {
    const { code, stdout } = await folderWith({ 'my rules/a#1.yaml': itemWhen("qty > 'many'") }).bylaw([
      'check',
      '--sarif',
    ]);
    const { version, runs } = JSON.parse(stdout);
    expect([code, version, runs[0].tool.driver.rules]).toMatchObject([1, '2.1.0', [{ id: 'TYPE_MISMATCH' }]]);
    const physicalLocation = {
      artifactLocation: { uri: 'my%20rules/a%231.yaml' },
      region: { startLine: 10, startColumn: 19, endColumn: 25 },
    };
    expect(runs[0].results).toMatchObject([
      { ruleId: 'TYPE_MISMATCH', ruleIndex: 0, level: 'error', locations: [{ physicalLocation }] },
    ]);
  });

  it.each([
    [['check', 'nowhere'], 'no file or folder "nowhere"'],
    [['check'], 'no model file'],
    [['check', '--stritc'], 'Did you mean --strict'],
    [['publish', '--version', '7'], "unknown option '--version'"],
  ])('%j is bad usage, also in JSON', async (args, cause) => {
    const error = { code: 'BAD_USAGE', message: expect.stringContaining(cause) };
    expect(await folderWith().json(args)).toEqual({ code: 2, body: { error } });
  });
});
