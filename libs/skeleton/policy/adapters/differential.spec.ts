import fc from 'fast-check';
import { explain, printExpression, parseExpression, verdictOf } from '#language';
import { describeWith, opaPath } from '#testing';
import { BuiltinEngineFactory, OpaCompiler, OpaWasmEngineFactory } from './index.js';
import { conditions, generatedFacts } from './test/generators.js';
import { entity, rule, tryCondition } from './test/programs.js';

const seed = Number(process.env.BYLAW_TEST_SEED ?? 20260131);
const RULES = 400;
const INPUTS = 150;

const wellTyped = conditions.filter((text) => typeof tryCondition(text) !== 'string');
const texts = fc.sample(wellTyped, { seed, numRuns: RULES });
const inputs = fc.sample(generatedFacts, { seed, numRuns: INPUTS });
const program = entity(
  'generated',
  texts.map((text, index) => rule(`r${index}`, text)),
);

describeWith('opa', `generated rules and inputs (seed ${seed})`, () => {
  test(`both engines give the same verdict on ${RULES * INPUTS} pairs`, async () => {
    const compiled = [{ program, wasm: await new OpaCompiler(opaPath()).compile(program) }];
    const builtin = await new BuiltinEngineFactory().create(compiled);
    const wasm = await new OpaWasmEngineFactory().create(compiled);
    const seen = { true: 0, false: 0, unknown: 0 };
    const differences = [];
    for (const facts of inputs) {
      const input = { program: program.name, rules: program.rules, facts };
      const [ours, opas] = [(await builtin.evaluate(input)).verdicts, (await wasm.evaluate(input)).verdicts];
      for (const [index, { fires }] of program.rules.entries()) {
        seen[`${ours[index]}`]++;
        if (ours[index] === opas[index]) continue;
        const read = JSON.stringify(explain(fires, facts).because.map(({ path, value }) => [path, value]));
        differences.push(`${fires.text} on ${read}: built-in ${ours[index]}, WASM ${opas[index]}`);
      }
    }
    expect(differences.sort((a, b) => a.length - b.length).slice(0, 10)).toEqual([]);
    for (const count of Object.values(seen)) expect(count / (RULES * INPUTS)).toBeGreaterThan(0.15);
  });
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

test('the canonical spelling means the same, and is its own canonical spelling', () => {
  for (const { fires } of program.rules) {
    const parsed = parseExpression(fires.text);
    expect(parsed.ok && printExpression(parsed.expression)).toBe(fires.text);
    const again = rule('again', fires.text).fires;
    for (const facts of inputs.slice(0, 5)) expect(verdictOf(again, facts)).toBe(verdictOf(fires, facts));
  }
});
