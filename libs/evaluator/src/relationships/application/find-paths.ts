import { keyOfPath, type AskedPath, type PathQuestion } from '#language';
import { openQuestions, tracesOf, withTraces, type TracedFacts } from '../domain/trace.js';
import { answerFrom, staysPut, walkOf, type PathAnswer } from '../domain/walk.js';
import type { RelationshipGraph } from './ports.js';

const MOST_PATHS = 1000;
const WIDEST_SEARCH = 10_000;
/** The relationships that the paths of one request may read together, in each attempt. */
const SHARED_BOUND = 100_000;
/** So many paths can be asked at once, and each still gets the widest search. */
export const UNHURRIED_PATHS = SHARED_BOUND / WIDEST_SEARCH;

/** A path is often narrow from one end only, so each end gets a short try before either gets a long one. */
const ATTEMPTS = [
  { direction: 'forward', most: 250 },
  { direction: 'backward', most: 250 },
  { direction: 'forward', most: WIDEST_SEARCH },
  { direction: 'backward', most: WIDEST_SEARCH },
] as const;

/** An answer to each question, in order. One that passes the bound from both ends is unknown. */
export async function findPaths(
  graph: RelationshipGraph,
  questions: readonly PathQuestion[],
  now: string,
): Promise<PathAnswer[]> {
  const answers = new Map<string, PathAnswer>();
  for (const question of questions.filter(staysPut)) {
    answers.set(keyOfPath(question), { ...question, found: true, steps: [] });
  }
  for (const { direction, most } of ATTEMPTS) {
    const open = questions.filter((question) => !answers.has(keyOfPath(question)));
    if (open.length === 0) break;
    const bound = Math.min(most, Math.floor(SHARED_BOUND / open.length));
    const searches = open.map((question) => ({ question, walk: walkOf(question, direction) }));
    const results = await graph.walk(
      searches.map(({ walk }) => walk),
      now,
      bound,
    );
    for (const [index, { question, walk }] of searches.entries()) {
      const crossings = results[index];
      const answer = crossings && answerFrom(question, walk, crossings, bound);
      if (answer) answers.set(keyOfPath(question), answer);
    }
  }
  return questions.map((question) => answers.get(keyOfPath(question)) ?? { ...question, found: null, steps: [] });
}

/** The facts, with answers to what is asked of them. Without a graph they keep just those that they have. */
export async function lookUp(
  graph: RelationshipGraph | undefined,
  asked: readonly AskedPath[],
  facts: TracedFacts,
): Promise<TracedFacts> {
  const questions = openQuestions(asked, facts).slice(0, MOST_PATHS);
  if (!graph || questions.length === 0) return facts;
  return withTraces(facts, tracesOf(await findPaths(graph, questions, facts.now), facts));
}
