import fc from 'fast-check';
import { explain, printExpression, parseExpression, regoOf, verdictOf } from '#language';
import { describeWith, opaPath } from '#testing';
import { BuiltinEngineFactory, OpaCompiler, OpaWasmEngineFactory } from './index.js';
import { conditions, generatedFacts } from './test/generators.js';
import { entity, facts, rule, tryCondition } from './test/programs.js';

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

describeWith('opa', `rules that wait for a threshold (seed ${seed})`, () => {
  const limits = { '>': ['2', '3', '2.5', '9007199254740993'], '<': ['0', '0.1'] };
  const threshold = fc
    .tuple(fc.constantFrom('total', 'n'), fc.constantFrom('>', '<'), fc.constantFrom('', '='), fc.nat())
    .map(([fact, sign, orEqual, at]) => `${fact} ${sign}${orEqual} ${limits[sign][at % limits[sign].length]}`);
  const condition = fc.oneof(
    threshold,
    threshold.map((text) => `urgent and ${text}`),
    threshold.map((text) => `urgent or ${text}`),
  );
  const values = [-1, 0, 0.05, 0.1, 1, 2, 2.2, 2.5, 3, 4, 1e21, null, 'x', undefined];

  test('are cleared as a group only where each of them is false', async () => {
    // Rules of one form are one occasion. Small ones leave each limit a chance to be the tightest; the last is split.
    const occasions = [
      ...fc.sample(fc.array(condition, { minLength: 2, maxLength: 5 }), { seed, numRuns: 30 }),
      fc.sample(threshold, { seed, numRuns: 70 }),
    ].map((texts, form) => texts.map((text, index) => ({ ...rule(`r${form}-${index}`, text), form: `f${form}` })));
    const bounded = entity('bounded', occasions.flat());
    expect(regoOf(bounded).match(/^group_\d+ := false if/gm).length).toBeGreaterThan(15);
    const wasm = await new OpaWasmEngineFactory().create([
      { program: bounded, wasm: await new OpaCompiler(opaPath()).compile(bounded) },
    ]);
    for (const [total, n] of values.flatMap((one) => values.map((other) => [one, other]))) {
      const given = facts({ record: { total, urgent: true }, context: { n } });
      for (const rules of occasions) {
        const { verdicts } = await wasm.evaluate({ program: 'bounded', rules, facts: given });
        const shown = (all) => `${total}, ${n}: ${rules.map(({ fires }, index) => `${fires.text} is ${all[index]}`)}`;
        expect(shown(verdicts)).toBe(shown(rules.map(({ fires }) => verdictOf(fires, given))));
      }
    }
  });
});
