import { emptyModel, loadModel, planRestore, planSources, type ChangePlan, type Concept } from '#language';
import { threadEntry, type Ask } from '#skeleton/runtime';
import type { PlanningMessage, PlanningTask, PlanSummary } from './protocol.js';

const CONCEPTS_A_PIECE = 20;
const RULES_A_PIECE = 200;

let held = { key: '', concepts: new Map<number, Concept>(), model: emptyModel };

function piecesOf<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, n) => items.slice(n * size, (n + 1) * size));
}

async function conceptsOf(numbers: readonly number[], ask: Ask<PlanningMessage>): Promise<Map<number, Concept>> {
  const known = new Map(held.concepts);
  for (const wanted of piecesOf(
    numbers.filter((number) => !known.has(number)),
    CONCEPTS_A_PIECE,
  )) {
    for (const [number, concept] of await ask<[number, Concept][]>({ wanted })) known.set(number, concept);
  }
  const entryOf = (number: number): [number, Concept] => {
    const concept = known.get(number);
    if (!concept) throw new Error(`The concept ${number} was not sent.`);
    return [number, concept];
  };
  return new Map(numbers.map(entryOf));
}

async function planOf({ model: numbers, job }: PlanningTask, ask: Ask<PlanningMessage>): Promise<ChangePlan> {
  const key = numbers.join();
  if (key !== held.key) {
    const concepts = await conceptsOf(numbers, ask);
    held = { key, concepts, model: loadModel([...concepts.values()]) };
  }
  if ('files' in job) return planSources(held.model, job.files, job.options);
  return planRestore(held.model, [...(await conceptsOf(job.restore, ask)).values()]);
}

export default threadEntry<PlanningTask, PlanningMessage>(async (task, ask): Promise<PlanSummary> => {
  const plan = await planOf(task, ask);
  if (!plan.ok) return plan;
  const { model, upserted: concepts, removed, ...summary } = plan;
  for (const upserted of piecesOf(concepts, CONCEPTS_A_PIECE)) await ask({ upserted });
  for (const program of model.programs(new Set([...plan.changedPrograms, ...concepts.map(({ name }) => name)]))) {
    await ask({ program: { ...program, rules: [] } });
    for (const rules of piecesOf(program.rules, RULES_A_PIECE)) await ask({ rules });
  }
  return { ...summary, removed: removed.map(({ name }) => name) };
});
