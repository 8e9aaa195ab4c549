import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { regoInput, regoOf, regoOfRule } from '#language';
import { describeWith, opaPath } from '#testing';
import { OpaCompiler, regoBundle } from '../index.js';
import { MEANINGS, MEANINGS_PROGRAM } from '../test/meanings.js';
import { entity, facts, rule } from '../test/programs.js';
import { strictFaultsOf } from '../test/strict.js';

const folder = mkdtempSync(join(tmpdir(), 'bylaw-test-'));
afterAll(() => rmSync(folder, { recursive: true }));

const order = entity('Purchase order', [rule('large', 'total > 100'), rule('named', 'len(name) > 3')]);

test('a bundle depends on its programs and revision alone', async () => {
  const bundle = await regoBundle([order, MEANINGS_PROGRAM], '7');
  expect(await regoBundle([MEANINGS_PROGRAM, order], '7')).toEqual(bundle);
  expect(await regoBundle([order, MEANINGS_PROGRAM], '8')).not.toEqual(bundle);
});

test('a compiler that cannot run is an error that names the program', async () => {
  await expect(new OpaCompiler(join(folder, 'none')).compile(order)).rejects.toThrow(/"Purchase order".*ENOENT/);
});

describeWith('opa', 'stock OPA', () => {
  function evaluate(flag: string, file: string, content: string | Uint8Array, query: string, input: string) {
    writeFileSync(join(folder, file), content);
    const args = ['eval', flag, file, '--stdin-input', '--strict-builtin-errors', '--format=raw', query];
    return JSON.parse(execFileSync(opaPath(), args, { cwd: folder, input, encoding: 'utf8' }));
  }

  test('gives the same verdicts from a bundle', async () => {
    const meanings = MEANINGS.filter(({ isPortable }) => isPortable);
    const cases = meanings.map(({ rule, facts }) => `["${rule.key}", ${regoInput(MEANINGS_PROGRAM, facts)}]`);
    const query =
      '[v | [key, given] := input[_]; all := data.bylaw.meanings.verdicts with input as given; v := all[key]]';
    const bundle = await regoBundle([MEANINGS_PROGRAM, order, entity('purchase order', [])], '1');
    const verdicts = evaluate('--bundle', 'bundle.tar.gz', bundle, query, `[${cases.join()}]`);
    expect(meanings.filter(({ verdict }, index) => verdicts[index] !== verdict).map(({ title }) => title)).toEqual([]);
  });

  test("runs one rule's module, and finds it unknown without input", () => {
    const ask = (input: string) =>
      evaluate('--data', 'one.rego', regoOfRule(order, 'large'), 'data.bylaw[_].verdicts', input);
    expect(ask(regoInput(order, facts({ record: { total: '100.01' } })))).toEqual({ large: true });
    expect(ask('{}')).toEqual({ large: 'unknown' });
  });

  test('finds nothing in the Rego that OPA 0.68 lacks', () => {
    writeFileSync(join(folder, 'all.rego'), regoOf(MEANINGS_PROGRAM));
    const args = ['check', '--v0-compatible', '--capabilities', 'v0.68.0', 'all.rego'];
    expect(spawnSync(opaPath(), args, { cwd: folder, encoding: 'utf8' })).toMatchObject({ status: 0, stderr: '' });
  });

  test('finds no fault in strict mode, also in a module of one rule or of none', () => {
    const constant = entity('constant', [rule('always', 'true')]);
    const modules = [regoOf(MEANINGS_PROGRAM), regoOfRule(constant, 'always'), regoOf(entity('empty', []))];
    expect(modules.map(strictFaultsOf)).toEqual(['', '', '']);
  });

  test('is stopped when a build takes too long', async () => {
    await expect(new OpaCompiler(opaPath(), 1).compile(MEANINGS_PROGRAM)).rejects.toThrow(/took more than/);
  });
});
