// Our two engines against others, in one process: a record in, a verdict for each rule out.
import { deepStrictEqual, ok } from 'node:assert';
import { BuiltinEngineFactory, OpaCompiler, OpaWasmEngineFactory } from '#skeleton/policy/adapters';
import { requireOpa } from './support/opa.js';
import { PEERS } from './support/peers.js';
import { rateOf } from './support/rate.js';
import { figureOf, interleaved, median, ratioOf, withWorstRatios } from './support/statistics.js';
import { factsOf, programOf, WORKLOADS } from './workloads/index.js';

/** Through the port, as a decision asks them. They hold the rules that the peers hold, and no others. */
async function ourEngines(workload) {
  const whole = programOf(workload);
  const rules = workload.conditions.map(({ key }) => whole.rules.find((rule) => rule.key === key));
  const program = { ...whole, rules };
  const wasm = await new OpaCompiler(await requireOpa()).compile(program);
  const inputs = workload.requests.map(factsOf);
  const setUpOf = async (factory) => {
    const engine = await factory.create([{ program, wasm }]);
    const decide = (facts) => engine.evaluate({ program: program.name, rules, facts });
    return [{ inputs, decide, verdicts: ({ verdicts }) => verdicts }];
  };
  return {
    'Bylaw built-in': await setUpOf(new BuiltinEngineFactory()),
    'Bylaw OPA WASM': await setUpOf(new OpaWasmEngineFactory()),
  };
}

function otherEngines(workload) {
  const inputs = workload.requests.map(workload.inputOf);
  const prepared = Object.entries(PEERS).map(([name, prepare]) => [
    name,
    prepare(workload).map((setUp) => ({ ...setUp, inputs })),
  ]);
  return Object.fromEntries(prepared.filter(([, setUps]) => setUps.length > 0));
}

async function requireAgreement(engines) {
  let expected;
  for (const [name, setUps] of Object.entries(engines)) {
    for (const { inputs, decide, verdicts = (answer) => answer } of setUps) {
      const given = [];
      for (const input of inputs) given.push(verdicts(await decide(input)));
      deepStrictEqual(given, (expected ??= given), `${name} disagrees with the other engines.`);
    }
  }
  ok(expected.flat().includes(true) && expected.flat().includes(false), 'The inputs do not vary the verdicts.');
}

async function bestRateOf(setUps) {
  let best = 0;
  for (const setUp of setUps) best = Math.max(best, await rateOf(setUp));
  return best;
}

export async function measure() {
  const figures = [];
  for (const workload of WORKLOADS) {
    const engines = { ...(await ourEngines(workload)), ...otherEngines(workload) };
    await requireAgreement(engines);
    const rates = await interleaved(
      Object.fromEntries(Object.entries(engines).map(([name, setUps]) => [name, () => bestRateOf(setUps)])),
    );
    const zen = ['zen-engine', 'zen-engine with 50 at once'].map((name) =>
      ratioOf(rates['Bylaw OPA WASM'], rates[name]),
    );
    const figure = figureOf(workload);
    figures.push(
      figure('opaWasmVsZen', Math.min(...zen), 'times'),
      figure('builtinVsCelJs', ratioOf(rates['Bylaw built-in'], rates['cel-js']), 'times'),
      ...Object.entries(rates).map(([name, values]) => figure(name, median(values), 'a second')),
    );
  }
  return withWorstRatios(figures, { opaWasmVsZen: 3, builtinVsCelJs: 1.5 });
}
