// Decision tables: a look-up against zen-engine's on the same table, and the publish of a large one.
import { deepStrictEqual, ok } from 'node:assert';
import { ZenEngine } from '@gorules/zen-engine';
import { stringify } from 'csv-stringify/sync';
import { compileSources, NO_FACTS } from '#language';
import { BuiltinEngineFactory, OpaCompiler, OpaWasmEngineFactory } from '#skeleton/policy/adapters';
import { clientOf } from './support/client.js';
import { requireOpa } from './support/opa.js';
import { rateOf } from './support/rate.js';
import { withServer } from './support/server.js';
import { interleaved, median, ratioOf, timings } from './support/statistics.js';

const range = (length) => Array.from({ length }, (_, index) => index);

/** Every combination of a band of grades, two regions, a band of amounts and a category: 200 rows for each grade. */
function rowsOf(count) {
  return range(count).map((row) => {
    const [grade, region, band, category] = [
      Math.floor(row / 200),
      Math.floor(row / 25) % 8,
      Math.floor(row / 5) % 5,
      row % 5,
    ];
    return [
      `[${grade * 3}..${grade * 3 + 2}]`,
      `"R${2 * region}", "R${2 * region + 1}"`,
      band === 4 ? '>= 4000' : `[${band * 1000}..${band * 1000 + 1000})`,
      `"C${category}"`,
      100 + ((row * 37) % 900),
    ];
  });
}

const INPUTS = { grade: 'integer', region: 'text', spent: 'decimal', category: 'text' };

/** With these options, the rows cover every valid input. */
const coveredBy = (count) => ({
  grade: { type: 'integer', options: `[0..${(count / 200) * 3})` },
  region: { type: 'text', options: range(16).map((n) => `R${n}`) },
  spent: { type: 'decimal', options: '>= 0' },
  category: { type: 'text', options: range(5).map((n) => `C${n}`) },
});

function modelOf(rows, hit, inputs = INPUTS) {
  const when = "amount > table('limits', grade, region, spent, category)";
  const rules = [{ id: 'over', scope: 'form', trigger: 'before_commit', outcome: 'block', when }];
  return [
    { table: 'limits', hit, inputs, outputs: { limit: 'decimal' }, rows },
    { entity: 'expense', fields: { amount: 'decimal', ...INPUTS }, governance: { rules } },
  ];
}

const RECORDS = range(500).map((n) => ({
  amount: 100 + ((n * 53) % 900),
  grade: (n * 7) % 15,
  region: `R${(n * 11) % 16}`,
  spent: ((n * 131) % 5000) + 0.25 * (n % 4),
  category: `C${(n * 3) % 5}`,
}));

async function ourEngines(rows) {
  const plan = compileSources([{ path: 'model.json', content: JSON.stringify(modelOf(rows, 'first')) }]);
  const program = plan.model.program('expense');
  const wasm = await new OpaCompiler(await requireOpa()).compile(program);
  const rules = program.rules.filter(({ id }) => id === 'over');
  const setUpOf = async (factory) => {
    const engine = await factory.create([{ program, wasm }]);
    return {
      inputs: RECORDS.map((record) => ({ ...NO_FACTS, record })),
      decide: (facts) => engine.evaluate({ program: program.name, rules, facts }),
      verdictOf: ({ verdicts }) => verdicts[0],
    };
  };
  return {
    'Bylaw built-in': await setUpOf(new BuiltinEngineFactory()),
    'Bylaw OPA WASM': await setUpOf(new OpaWasmEngineFactory()),
  };
}

/** It stops at the first match, and leaves the comparison with the amount to the caller, outside the timing. */
function zenEngines(rows) {
  const columns = [...Object.keys(INPUTS), 'limit'];
  const declared = columns.map((field) => ({ id: field, name: field, field }));
  const content = {
    hitPolicy: 'first',
    inputs: declared.slice(0, -1),
    outputs: declared.slice(-1),
    rules: rows.map((row, index) => ({
      _id: String(index),
      ...Object.fromEntries(columns.map((id, column) => [id, String(row[column])])),
    })),
  };
  const node = (id, type, more) => ({ id, name: id, type, position: { x: 0, y: 0 }, ...more });
  const edge = (sourceId, targetId) => ({ id: sourceId, type: 'edge', sourceId, targetId });
  const decision = new ZenEngine().createDecision({
    nodes: [node('in', 'inputNode'), node('table', 'decisionTableNode', { content }), node('out', 'outputNode')],
    edges: [edge('in', 'table'), edge('table', 'out')],
  });
  const setUp = {
    inputs: RECORDS,
    decide: (record) => decision.evaluate(record),
    verdictOf: ({ result }, index) => RECORDS[index].amount > result.limit,
  };
  return { 'zen-engine': setUp, 'zen-engine with 50 at once': { ...setUp, atOnce: 50 } };
}

async function requireAgreement(engines) {
  let expected;
  for (const [name, { inputs, decide, verdictOf }] of Object.entries(engines)) {
    const given = [];
    for (const [index, input] of inputs.entries()) given.push(verdictOf(await decide(input), index));
    deepStrictEqual(given, (expected ??= given), `${name} disagrees with the other engines.`);
  }
  ok(expected.includes(true) && expected.includes(false), 'The inputs do not vary the verdicts.');
}

async function lookUps() {
  const rows = rowsOf(1000);
  const engines = { ...(await ourEngines(rows)), ...zenEngines(rows) };
  await requireAgreement(engines);
  const rates = await interleaved(
    Object.fromEntries(Object.entries(engines).map(([name, setUp]) => [name, () => rateOf(setUp)])),
  );
  const zen = rates['zen-engine'].map((rate, round) => Math.max(rate, rates['zen-engine with 50 at once'][round]));
  return [
    { name: 'tableOpaWasmVsZen', value: ratioOf(rates['Bylaw OPA WASM'], zen), unit: 'ratio', atLeast: 2 },
    ...Object.keys(rates).map((name) => ({
      name: `${name}, 1,000 rows`,
      value: 1e6 / median(rates[name]),
      unit: 'µs',
    })),
  ];
}

/** Over HTTP, as CSV, until the answer with the analysis has come. Each round leaves another row out. */
function publishes() {
  const publish = async (client, round) => {
    const rows = rowsOf(10_000).toSpliced(round + 1, 1);
    const files = [
      { path: 'model.json', content: JSON.stringify(modelOf('limits.csv', 'unique', coveredBy(10_000))) },
      { path: 'limits.csv', content: stringify([[...Object.keys(INPUTS), 'limit'], ...rows]) },
    ];
    const { diagnostics } = await client.publish(files);
    const codes = diagnostics.map(({ code }) => code);
    ok(codes.includes('TABLE_GAP') && !codes.includes('ANALYSIS_INCOMPLETE'), 'The analysis did not finish.');
  };
  return withServer({ BYLAW_ENGINE: 'opa-wasm' }, async (server) => {
    const client = clientOf(server);
    const taken = await timings(3, (round) => publish(client, round));
    return [{ name: 'slowest publish of 10,000 rows', value: Math.max(...taken) / 1000, unit: 's', atMost: 10 }];
  });
}

export async function measure() {
  return [...(await lookUps()), ...(await publishes())];
}
