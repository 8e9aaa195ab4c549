import { spawnSync } from 'node:child_process';
import { dirname } from 'node:path';
import { explain, parseExpression, printExpression, regoOf, verdictOf } from '#language';
import { describeWith, oldestOpaPath, opaPath } from '#testing';
import { Coverage } from '../../../language/src/expression/test/coverage.js';
import { referenceJudge } from '../../../language/src/expression/test/reference.js';
import { BuiltinEngineFactory, findOpa } from './index.js';
import { compareEngines, describePair, RULES, sampleOf } from './test/differential.js';
import { rule } from './test/programs.js';
import { strictFaultsOf } from './test/strict.js';

const seed = Number(process.env.BYLAW_TEST_SEED ?? 20260131);
const INPUTS = 120;

const sample = sampleOf(seed, INPUTS);
const { program, inputs } = sample;

test('every operator, function and primitive is exercised', () => {
  const coverage = new Coverage();
  expect(coverage.unexercised).toEqual(expect.arrayContaining(['function round', 'operator %', 'primitive distinct']));
  for (const { fires } of program.rules) coverage.add(fires, inputs);
  expect(coverage.unexercised).toEqual([]);
});

test('the Rego shares terms, hashes lists and skips operands', () => {
  const stems = regoOf(program).match(/^[a-z_]+(?=_\d+\b)/gm);
  expect(stems).toEqual(expect.arrayContaining(['shared', 'options', 'list', 'index', 'and_then', 'or_else']));
});

describeWith('opa', `generated rules and inputs (seed ${seed})`, () => {
  test(`both engines give the same verdict on ${RULES * INPUTS} pairs`, async () => {
    const { seen, differences } = await compareEngines(opaPath(), sample);
    expect(differences).toEqual([]);
    for (const count of Object.values(seen)) expect(count / (RULES * INPUTS)).toBeGreaterThan(0.15);
  });

  test('the Rego passes opa check --strict', () => {
    expect(strictFaultsOf(regoOf(program))).toBe('');
  });
});

describeWith('oldestOpa', 'with the oldest supported OPA on the PATH', () => {
  test('it is found before the pinned one, and its modules give the same verdicts', async () => {
    const opa = await findOpa({ ...process.env, BYLAW_OPA: '', PATH: dirname(oldestOpaPath()) });
    expect(spawnSync(opa, ['version'], { encoding: 'utf8' }).stdout).toMatch(/^Version: 0\.68\./m);
    // This build is not optimised, and compiles slowly.
    const some = { ...program, rules: program.rules.filter((_, index) => index % 4 === 0) };
    expect((await compareEngines(opa, { ...sample, program: some })).differences).toEqual([]);
  });
});

test('sharing, hashing and ending loops early change no verdict', async () => {
  const engine = await new BuiltinEngineFactory().create([{ program }]);
  const judges = program.rules.map(({ fires }) => referenceJudge(fires));
  for (const facts of inputs) {
    const { verdicts } = await engine.evaluate({ program: program.name, rules: program.rules, facts });
    const differing = program.rules.filter((_, index) => judges[index](facts) !== verdicts[index]);
    expect(differing.map((one) => describePair(one, facts))).toEqual([]);
  }
});

test('a rule judged alone agrees with the engine, and only an unknown one has missing paths', async () => {
  const engine = await new BuiltinEngineFactory().create([{ program }]);
  for (const facts of inputs.slice(0, 20)) {
    const { verdicts } = await engine.evaluate({ program: program.name, rules: program.rules, facts });
    expect(program.rules.map(({ fires }) => verdictOf(fires, facts))).toEqual(verdicts);
    const known = program.rules.filter((_, index) => verdicts[index] !== 'unknown');
    expect(known.flatMap(({ fires }) => explain(fires, facts).missing)).toEqual([]);
  }
});

test('the canonical spelling is its own canonical spelling, and means the same', () => {
  for (const text of sample.texts) {
    const { fires } = rule('first', text);
    const parsed = parseExpression(fires.text);
    expect(parsed.ok && printExpression(parsed.expression)).toBe(fires.text);
    const again = rule('again', fires.text).fires;
    for (const facts of inputs.slice(0, 5)) expect(verdictOf(again, facts)).toBe(verdictOf(fires, facts));
  }
});
