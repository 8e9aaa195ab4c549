import { GRAPH_NAME_RULE, isGraphName } from './names.js';

export interface PathStep {
  readonly relation: string;
  /** `*` takes the relation any number of times, and `+` at least once. */
  readonly repeat: '' | '*' | '+';
}

/** Whether relationships lead from one node to another along the path `via`. */
export interface PathQuestion {
  readonly from: string;
  readonly via: string;
  readonly to: string;
}

const MOST_STEPS = 64;

export function parsePath(text: string): { steps: PathStep[]; via: string } | { fault: string } {
  const words = text.split(/\s+/).filter(Boolean);
  if (words.length === 0) return { fault: 'The path is empty.' };
  if (words.length > MOST_STEPS) return { fault: `The path has more than ${MOST_STEPS} steps.` };
  const steps = words.map((word): PathStep => {
    const last = word.at(-1);
    return last === '*' || last === '+'
      ? { relation: word.slice(0, -1), repeat: last }
      : { relation: word, repeat: '' };
  });
  const bad = words[steps.findIndex(({ relation }) => !isGraphName(relation))];
  if (bad === undefined) return { steps, via: words.join(' ') };
  return { fault: `"${bad}" is not a step of a path: a relation has ${GRAPH_NAME_RULE}.` };
}

export const PATH_ADVICE = "Write relations in order, each with an optional * or +: 'member_of* may_approve'.";

export function keyOfPath({ from, via, to }: PathQuestion): string {
  return JSON.stringify([from, via, to]);
}
