import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith, hasNeed, oldestOpaPath, opaPath, runCli, startProcess, WORKSPACE } from '#testing';
import { folderWith, itemWhen } from './test/model-folder.js';

const EXAMPLES = join(WORKSPACE, 'examples');
const item = (files = {}) => folderWith({ 'item.yaml': itemWhen('qty > 10'), ...files });
const create = (record) => JSON.stringify({ entity: 'item', action: 'create', record });
const cases = (...lines) =>
  `defaults: { entity: item, action: create }\ncases:\n${lines.map((line) => `  - ${line}\n`).join('')}`;

async function passesTheExamples(engine) {
  const { code, stdout } = await runCli(['test', EXAMPLES, '--engine', engine, '--require-coverage', '--json']);
  expect({ code, ...JSON.parse(stdout) }).toMatchObject({ code: 0, engine, failed: 0, coverage: { uncovered: [] } });
}

describe('bylaw eval', () => {
  it('explains its decision, and exits by it', async () => {
    const { bylaw } = item({ 'few.yaml': 'entity: item\naction: create\nrecord: { qty: 1 }\n' });
    expect(await bylaw(['eval'], create({ qty: 11 }))).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('block too-many: Too many.\n  Because: qty is 11\n'),
    });
    expect(await bylaw(['eval', '--request', 'few.yaml'])).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^allow/),
    });
  });

  it('judges a Policy at a given time', async () => {
    const { json } = item({ 'fresh.yaml': 'policy: fresh\nexpression: expires after now\n' });
    const at = (now) => json(['eval'], JSON.stringify({ policy: 'fresh', data: { expires: '2030-01-01' }, now }));
    expect(await at('2029-12-31T23:00:00Z')).toMatchObject({ code: 0, body: { valid: true } });
    expect(await at('2029-12-31T23:00:00-02:00')).toMatchObject({ code: 1, body: { valid: false } });
  });

  it.each([
    ['an unknown entity', create({}).replace('item', 'itme'), 'Did you mean \\"item'],
    ['a misspelt key', create({}).replace('{"entity"', '{"contxt":{},"entity"'), 'contxt is not known'],
    ['a number that would be rounded', create({ qty: 1 }).replace('1', '9007199254740993'), 'INEXACT_NUMBER'],
    ['nothing', '', 'Give one request'],
  ])('refuses %s', async (_, input, cause) => {
    expect(await item().bylaw(['eval', '--json'], input)).toMatchObject({
      code: 2,
      stdout: expect.stringContaining(cause),
    });
  });
});

describe('bylaw test', () => {
  it("passes the examples' tests, which cover every rule", () => passesTheExamples('builtin'));

  it('shows where a case stands and how it differs', async () => {
    const tests = cases(
      '{ name: eleven, record: { qty: 11 }, expect: { outcome: allow, findings: { too-many: { message: Plenty. } } } }',
    );
    const { code, stdout } = await item({ 'item.test.yaml': tests }).bylaw(['test', 'item.yaml']);
    expect(code).toBe(1);
    expect(stdout).toContain(
      'item.test.yaml:3:13: FAIL eleven\n  outcome\n    expected  "allow"\n    actual    "block"\n',
    );
    expect(stdout).toContain('  findings.too-many.message\n    expected  "Plenty."\n    actual    "Too many."\n');
  });

  it('fails each kind of expectation that is not met', async () => {
    const wrong = [
      '{ allowed: false }',
      '{ rules: [too-many] }',
      '{ findings: { too-many: {} } }',
      '{ patches: { qty: 2 } }',
      '{ fields: { qty: { visible: true } } }',
      '{ record: {} }',
      '{ valid: true }',
      '{ error: FORBIDDEN }',
    ];
    const tests = cases(
      ...wrong.map((expected) => `{ name: a, record: { qty: 1 }, expect: ${expected} }`),
      '{ name: refused, action: explode, expect: { allowed: false } }',
    );
    expect(await item({ 'item.test.yaml': tests }).json(['test'])).toMatchObject({
      code: 1,
      body: { passed: 0, failed: 9 },
    });
  });

  it('names a rule that fired only for lack of a value', async () => {
    const tests = cases(
      '{ name: none, expect: { outcome: block } }',
      '{ name: one, record: { qty: 1 }, expect: { outcome: allow } }',
    );
    const { bylaw } = item({ 'item.test.yaml': tests });
    expect(await bylaw(['test'])).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('too-many was never seen firing\n'),
    });
    expect((await bylaw(['test', 'item.test.yaml', '--require-coverage'])).code).toBe(1);
  });

  it('runs nothing from a file with a misspelt or empty expectation, and does not pass without tests', async () => {
    const { write, json } = item();
    expect((await json(['test'])).code).toBe(2);
    write(
      'item.test.yaml',
      `${cases('{ name: a, expect: { outcom: allow } }')}---\n${cases('{ name: b, expect: {} }')}`,
    );
    const details = [
      { code: 'UNKNOWN_KEY', line: 3, suggestion: 'Did you mean "outcome"?' },
      { code: 'NO_EXPECTATION', line: 7 },
    ];
    expect(await json(['test'])).toMatchObject({ code: 1, body: { error: { details } } });
  });
});

it('bylaw rego prints the module of one rule, and how to ask it', async () => {
  const { bylaw } = item();
  const { stdout } = await bylaw(['rego', '--name', 'too-many']);
  expect(stdout).toMatch(/^# Query: data\.bylaw\["item"\]\.verdicts\n.*\n# {3}qty\n[^]*\npackage bylaw\.item\n/);
  expect(await bylaw(['rego', '--name', 'to-many'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('"too-many"'),
  });
});

describeWith('opa', 'with OPA', () => {
  it("the examples' tests pass on its engine too", () => passesTheExamples('opa-wasm'));

  it('bylaw rego --out writes one file for each package, and they pass its strict check', async () => {
    const { cwd, json } = item();
    const { body } = await json(['rego', '.', EXAMPLES, '--out', 'policy']);
    expect(readdirSync(join(cwd, 'policy'))).toHaveLength(body.modules.length);
    expect(body.modules).toContainEqual(expect.objectContaining({ name: 'item', file: join('policy', 'item.rego') }));
    expect(await startProcess(opaPath(), ['check', '--strict', 'policy'], { cwd }).ended).toMatchObject({ code: 0 });
  });

  it('stock OPA runs what bylaw build writes, on the input that bylaw eval gives', async () => {
    const { cwd, bylaw, json } = item();
    const { body } = await json(['build', '.', EXAMPLES, '--out', 'out/rules.tar.gz']);
    const { query } = body.modules.find(({ name }) => name === 'item');
    for (const [record, verdict] of [
      [{ qty: 11 }, true],
      [{ qty: 10 }, false],
      [{ qty: 'x' }, 'unknown'],
    ]) {
      const { stdout: input } = await bylaw(['eval', '--opa-input'], create(record));
      for (const opa of hasNeed('oldestOpa') ? [opaPath(), oldestOpaPath()] : [opaPath()]) {
        const args = ['eval', '--bundle', 'out/rules.tar.gz', '--stdin-input', '--format=raw', query];
        expect(JSON.parse((await startProcess(opa, args, { cwd, input }).ended).stdout)).toEqual({
          'too-many': verdict,
        });
      }
    }
  });
});
