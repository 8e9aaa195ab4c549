import type { PathTrace } from '#contracts';
import { parsePath, usualNode, type PathQuestion, type PathStep } from '#language';

export type Direction = 'forward' | 'backward';

/** A way on from a state. One that `arrives` looks only for the goal, however many others there are. */
export interface Move {
  readonly relation: string;
  readonly next: number;
  readonly arrives: boolean;
}

/** A path as an automaton, to be run over the relationships breadth first. A state is the step that was taken last. */
export interface Walk {
  readonly direction: Direction;
  readonly start: string;
  readonly goal: string;
  /** By state. State 0 is the start. */
  readonly moves: readonly (readonly Move[])[];
}

/** A relationship that a walk has read. One that is not `live` has expired, and leads nowhere. */
export interface Crossing {
  readonly parent: string;
  readonly parentState: number;
  readonly node: string;
  readonly state: number;
  readonly live: boolean;
  readonly arrived: boolean;
}

export interface PathAnswer extends PathQuestion, Pick<PathTrace, 'found' | 'steps' | 'endsAt'> {}

function stepsOf(via: string, direction: Direction): PathStep[] {
  const path = parsePath(via);
  if ('fault' in path) throw new Error(path.fault);
  const steps = path.steps.map(({ relation, repeat }) => ({ relation: relation.normalize(), repeat }));
  return direction === 'forward' ? steps : steps.toReversed();
}

const mayBeSkipped = ({ repeat }: PathStep): boolean => repeat === '*';

/** A path of only optional steps leads from every node to itself. */
export function staysPut({ from, via, to }: PathQuestion): boolean {
  return usualNode(from) === usualNode(to) && stepsOf(via, 'forward').every(mayBeSkipped);
}

export function walkOf({ from, via, to }: PathQuestion, direction: Direction): Walk {
  const steps = stepsOf(via, direction);
  const movesFrom = (state: number): Move[] =>
    steps.flatMap(({ relation, repeat }, index) => {
      const next = index + 1;
      const follows = next === state ? repeat !== '' : next > state && steps.slice(state, index).every(mayBeSkipped);
      const mayEnd = steps.slice(next).every(mayBeSkipped);
      const mayGoOn = next < steps.length || repeat !== '';
      return [
        ...(follows && mayEnd ? [{ relation, next, arrives: true }] : []),
        ...(follows && mayGoOn ? [{ relation, next, arrives: false }] : []),
      ];
    });
  const [start, goal] = direction === 'forward' ? [from, to] : [to, from];
  const moves = Array.from({ length: steps.length + 1 }, (_, state) => movesFrom(state));
  return { direction, start: usualNode(start), goal: usualNode(goal), moves };
}

export function placeOf(state: number, node: string): string {
  return `${state} ${node}`;
}

/** What the crossings of a walk show, in the order that it made them. Nothing, if it was cut short at `bound`. */
export function answerFrom(
  question: PathQuestion,
  { direction, start }: Walk,
  crossings: readonly Crossing[],
  bound: number,
): PathAnswer | undefined {
  const arrival = crossings.find(({ arrived }) => arrived);
  if (!arrival && crossings.length > bound) return undefined;

  const steps = stepsOf(question.via, direction);
  const live = crossings.filter((crossing) => crossing.live);
  const furthest = live.reduce((most, { state }) => Math.max(most, state), 0);
  const last = arrival ?? live.findLast(({ state }) => state === furthest);
  const links = trailTo(last, live).map(({ parent, node, state }) => {
    const [from, to] = direction === 'forward' ? [parent, node] : [node, parent];
    return { from, relation: steps[state - 1]?.relation ?? '', to };
  });
  const answer = {
    ...question,
    found: arrival !== undefined,
    steps: direction === 'forward' ? links.reverse() : links,
  };
  if (arrival) return answer;

  const needed = steps.findIndex((step, index) => index >= furthest && !mayBeSkipped(step));
  const index = needed < 0 ? steps.length - 1 : needed;
  const step = direction === 'forward' ? index + 1 : steps.length - index;
  return { ...answer, endsAt: { step, relation: steps[index]?.relation ?? '', node: last?.node ?? start, direction } };
}

/** From `last` back to the start. The first crossing into a place lies on a shortest way to it. */
function trailTo(last: Crossing | undefined, crossings: readonly Crossing[]): Crossing[] {
  const firstInto = new Map(
    crossings.toReversed().map((crossing) => [placeOf(crossing.state, crossing.node), crossing]),
  );
  const trail: Crossing[] = [];
  for (let at = last; at; at = firstInto.get(placeOf(at.parentState, at.parent))) trail.push(at);
  return trail;
}
