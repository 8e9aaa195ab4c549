import { emptyModel, planRestore, planSources, regoOf } from '#language';
import { shared } from '#testing';

let planner;
const rule = (id, when) => ({ id, scope: 'action', trigger: 'before_commit', when, outcome: 'block' });
const fileOf = (entity, count, when = (n) => `n > ${n} and code startswith 'A'`) => ({
  path: `${entity}.json`,
  content: JSON.stringify({
    entity,
    fields: { n: 'integer', code: 'text' },
    governance: { rules: Array.from({ length: count }, (_, n) => rule(`${entity}-${n}`, when(n))) },
  }),
});
const many = Array.from({ length: 45 }, (_, n) => fileOf(`e${n}`, n === 0 ? 450 : 2));

/** Without prototypes, since what a thread sends is made outside the test's realm. */
const outcomeOf = ({ model, named, namedByFile, ...plan }) =>
  JSON.parse(JSON.stringify([plan, [...(model?.concepts ?? [])], model?.programs().map((one) => regoOf(one))]));

// A thread runs built code, which it finds beside the built planner.
beforeAll(async () => {
  await shared('build');
  const built = `${process.cwd()}/dist/libs/registry/src/adapters/planning/threaded-planner.js`;
  planner = new (await import(built)).ThreadedPlanner();
});
afterAll(() => planner.onModuleDestroy());

test('a model that travels in pieces is planned as it would be on the main thread', async () => {
  const first = await planner.planFiles(emptyModel, many, {});
  expect(outcomeOf(first)).toEqual(outcomeOf(planSources(emptyModel, many)));
  expect(first.named.size).toBe(45);

  const [edit, options] = [[fileOf('e1', 3, () => 'n > 1 or n < 5')], { analyse: true, remove: ['e2'] }];
  const second = await planner.planFiles(first.model, edit, options);
  expect(outcomeOf(second)).toEqual(outcomeOf(planSources(first.model, edit, options)));
  expect(second.diagnostics).not.toHaveLength(0);

  const concepts = [...first.model.concepts.values()];
  const restored = await planner.planRestore(second.model, concepts);
  expect(outcomeOf(restored)).toEqual(outcomeOf(planRestore(second.model, concepts)));
});

test('a refusal comes back with its diagnostics', async () => {
  const files = [...many, fileOf('broken', 1, () => 'n >')];
  const plan = await planner.planFiles(emptyModel, files, {});
  expect(plan.ok).toBe(false);
  expect(outcomeOf(plan)).toEqual(outcomeOf(planSources(emptyModel, files)));
});
