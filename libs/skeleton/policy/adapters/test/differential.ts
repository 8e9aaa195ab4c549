import fc from 'fast-check';
import { explain, valueOf, type CheckedRule, type EntityProgram, type Facts } from '#language';
import { BuiltinEngineFactory, OpaCompiler, OpaWasmEngineFactory } from '../index.js';
import { computations, conditions, generatedFacts, timeZones } from './generators.js';
import { entity, rule, SCOPE, tryCondition } from './programs.js';

export const RULES = 600;
const COMPUTATIONS = 200;

const TYPES = {
  number: { type: { kind: 'number', integer: false }, anyValue: 0 },
  text: { type: { kind: 'text' }, anyValue: '' },
  instant: { type: { kind: 'instant', dateOnly: false }, anyValue: '2026-01-01' },
};

export interface Sample {
  readonly program: EntityProgram;
  /** The generated conditions, as they were written. */
  readonly texts: readonly string[];
  readonly inputs: readonly Facts[];
}

/**
 * Rules and inputs for one seed. A generated comparison would hide most wrong results, so a third of the rules say
 * that an expression equals a fact, which is set to what the built-in engine makes of that expression.
 */
export function sampleOf(seed: number, inputCount: number): Sample {
  const scopeOf = (timeZone, kind = 'text') => ({
    ...SCOPE,
    timeZone,
    facts: { ...SCOPE.facts, expected: TYPES[kind].type },
  });
  const wellTyped = fc
    .tuple(conditions, timeZones)
    .filter(([text, zone]) => typeof tryCondition(text, scopeOf(zone)) !== 'string');
  const zoned = fc.sample(wellTyped, { seed, numRuns: RULES - COMPUTATIONS });
  const written = zoned.map(([text, zone], index) => rule(`r${index}`, text, {}, scopeOf(zone)));

  const equations = fc
    .tuple(computations, timeZones)
    .filter(([[text, kind], zone]) => typeof tryCondition(`${text} == expected`, scopeOf(zone, kind)) !== 'string');
  const expectations = fc.sample(equations, { seed, numRuns: COMPUTATIONS }).map(([[text, kind], timeZone], index) => {
    const [name, { type, anyValue }] = [`expected${index}`, TYPES[kind]];
    const equation = rule(
      name,
      `${text} == ${name}`,
      {},
      { ...SCOPE, timeZone, facts: { ...SCOPE.facts, [name]: type } },
    );
    const left = { ...equation.fires, type, term: equation.fires.term.args[0] };
    return { equation, factFor: (facts) => [name, valueOf(left, facts) ?? anyValue] };
  });

  const inputs = fc.sample(generatedFacts, { seed, numRuns: inputCount }).map((facts) => ({
    ...facts,
    context: { ...facts.context, ...Object.fromEntries(expectations.map(({ factFor }) => factFor(facts))) },
  }));
  return {
    program: entity('generated', [...written, ...expectations.map(({ equation }) => equation)]),
    texts: zoned.map(([text]) => text),
    inputs,
  };
}

export function describePair({ fires }: CheckedRule, facts: Facts): string {
  return `${fires.text} on ${JSON.stringify(explain(fires, facts).because.map(({ path, value }) => [path, value]))}`;
}

/** How often each verdict was given, and the shortest of the pairs on which the engines differ. */
export async function compareEngines(opa: string, { program, inputs }: Sample) {
  const compiled = [{ program, wasm: await new OpaCompiler(opa).compile(program) }];
  const builtin = await new BuiltinEngineFactory().create(compiled);
  const wasm = await new OpaWasmEngineFactory().create(compiled);
  const seen = { true: 0, false: 0, unknown: 0 };
  const differences = [];
  for (const facts of inputs) {
    const input = { program: program.name, rules: program.rules, facts };
    const [ours, opas] = [(await builtin.evaluate(input)).verdicts, (await wasm.evaluate(input)).verdicts];
    program.rules.forEach((one, index) => {
      seen[`${ours[index]}`]++;
      if (ours[index] === opas[index]) return;
      differences.push(`${describePair(one, facts)}: built-in ${ours[index]}, WASM ${opas[index]}`);
    });
  }
  return { seen, differences: differences.sort((a, b) => a.length - b.length).slice(0, 10) };
}
