// Other engines, each prepared once. A set-up is `{ decide(input), verdicts(answer) }`, and only `decide` is timed.
// Where an engine has several ordinary set-ups, all are measured and its best counts. One that cannot state the
// conditions, as those without loops cannot for an invoice, has none.
import cedar from '@cedar-policy/cedar-wasm/nodejs';
import { ZenEngine } from '@gorules/zen-engine';
import { Environment } from '@marcbachmann/cel-js';
import { Engine as RulesEngine } from 'json-rules-engine';

const among = (conditions, keys) => conditions.map(({ key }) => keys.includes(key));

function handWritten({ conditions }) {
  return [{ decide: new Function('it', `return [${conditions.map(({ js }) => js).join()}]`) }];
}

function celJs({ conditions, celTypes }) {
  const environment = new Environment();
  for (const [name, type] of Object.entries(celTypes)) environment.registerVariable(name, type);
  const each = conditions.map(({ cel }) => environment.parse(cel));
  return [
    { decide: (input) => each.map((condition) => condition(input)) },
    { decide: environment.parse(`[${conditions.map(({ cel }) => cel).join()}]`) },
  ];
}

function zenDecision(type, content) {
  const position = { x: 0, y: 0 };
  const node = (id, more) => ({ id, name: id, position, ...more });
  return new ZenEngine().createDecision({
    nodes: [node('in', { type: 'inputNode' }), node('rules', { type, content }), node('out', { type: 'outputNode' })],
    edges: [
      { id: 'a', type: 'edge', sourceId: 'in', targetId: 'rules' },
      { id: 'b', type: 'edge', sourceId: 'rules', targetId: 'out' },
    ],
  });
}

function zenEngine({ conditions }) {
  const list = zenDecision('expressionNode', {
    expressions: [{ id: 'all', key: 'verdicts', value: `[${conditions.map(({ zen }) => zen).join()}]` }],
  });
  const table = zenDecision('decisionTableNode', {
    hitPolicy: 'collect',
    inputs: [{ id: 'when', name: 'when' }],
    outputs: [{ id: 'key', name: 'key', field: 'key' }],
    rules: conditions.map(({ key, zen }) => ({ _id: key, when: zen, key: JSON.stringify(key) })),
  });
  const keysIn = (rows) => rows.map(({ key }) => key);
  return [
    { decide: (input) => list.evaluate(input), verdicts: ({ result }) => result.verdicts },
    { decide: (input) => table.evaluate(input), verdicts: ({ result }) => among(conditions, keysIn(result)) },
  ];
}

function cedarWasm({ name, conditions }) {
  if (!conditions.every((condition) => condition.cedar)) return [];
  const staticPolicies = Object.fromEntries(
    conditions.map(({ key, cedar: condition }) => [key, `forbid (principal, action, resource) when { ${condition} };`]),
  );
  const parsed = cedar.preparsePolicySet(name, { staticPolicies });
  if (parsed.type !== 'success') throw new Error(`Cedar refuses the policies: ${JSON.stringify(parsed)}`);
  const call = {
    principal: { type: 'User', id: 'bench' },
    action: { type: 'Action', id: 'save' },
    resource: { type: 'Record', id: 'any' },
    entities: [],
    preparsedPolicySetId: name,
  };
  return [
    {
      decide: (context) => cedar.statefulIsAuthorized({ ...call, context }),
      verdicts: ({ response }) => among(conditions, response.diagnostics.reason),
    },
  ];
}

function jsonRulesEngine({ conditions }) {
  if (!conditions.every((condition) => condition.facts)) return [];
  const rules = conditions.map(({ key, facts }) => ({ conditions: { all: facts }, event: { type: key } }));
  const engine = new RulesEngine(rules, { pathResolver: (object, path) => object[path.slice('$.'.length)] });
  const typesOf = (events) => events.map(({ type }) => type);
  return [{ decide: (input) => engine.run(input), verdicts: ({ events }) => among(conditions, typesOf(events)) }];
}

export const PEERS = {
  'hand-written JavaScript': handWritten,
  'cel-js': celJs,
  'zen-engine': zenEngine,
  // It works on threads of its own, so this way it has every core, where the others have one.
  'zen-engine with 50 at once': (workload) => zenEngine(workload).map((setUp) => ({ ...setUp, atOnce: 50 })),
  'cedar-wasm': cedarWasm,
  'json-rules-engine': jsonRulesEngine,
};
