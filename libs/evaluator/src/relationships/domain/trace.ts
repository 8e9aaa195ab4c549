import type { PathTrace } from '#contracts';
import { idOfNode, isJsonArray, isJsonObject, keyOfPath, touchesSecret, type Secret } from '#language';
import type { AskedPath, Facts, Json, PathQuestion, Read } from '#language';
import type { PathAnswer } from './walk.js';

/** A path with nothing concealed yet, and the places whose values its nodes would give away. */
export interface Trace extends Omit<PathTrace, 'summary' | 'masked'> {
  readonly reads: readonly Read[];
  /** Its ends are known, but nobody asked the relationships. */
  readonly skipped?: true;
}

export type AnsweredTrace = Trace & PathQuestion;

/** Facts, with what was learnt about each path that they answer. */
export interface TracedFacts extends Facts {
  readonly traces?: ReadonlyMap<string, AnsweredTrace>;
}

export function withTraces(facts: TracedFacts, more: readonly AnsweredTrace[]): TracedFacts {
  const traces = new Map([...(facts.traces ?? []), ...more.map((trace) => [keyOfPath(trace), trace] as const)]);
  const paths = new Map([...traces].flatMap(([key, { found }]) => (found === null ? [] : [[key, found] as const])));
  return { ...facts, traces, paths };
}

export function questionOf({ from, via, to }: AskedPath): PathQuestion | undefined {
  return from === undefined || to === undefined ? undefined : { from, via, to };
}

/** The distinct questions that the facts do not answer yet. */
export function openQuestions(asked: readonly AskedPath[], { traces }: TracedFacts): PathQuestion[] {
  const questions = new Map(asked.flatMap((path) => questionOf(path) ?? []).map((one) => [keyOfPath(one), one]));
  return [...questions].filter(([key]) => !traces?.has(key)).map(([, question]) => question);
}

export function traceOf(asked: AskedPath, { traces }: TracedFacts): Trace {
  const { from = null, via, to = null, reads } = asked;
  const question = questionOf(asked);
  const trace = question && traces?.get(keyOfPath(question));
  if (trace) return { ...trace, reads: [...reads, ...trace.reads] };
  return { from, via, to, found: null, steps: [], reads, ...(question && { skipped: true }) };
}

/** A node anywhere on a path gives away a value that equals its id, whether or not the rule reads that value. */
export function tracesOf(answers: readonly PathAnswer[], { record, previous, context }: Facts): AnsweredTrace[] {
  const places = new Map<string, Map<string, Read>>();
  const enter = (value: Json | undefined, read: Read): void => {
    if (isJsonArray(value)) value.forEach((item) => enter(item, read));
    else if (isJsonObject(value)) {
      for (const [name, member] of Object.entries(value))
        enter(member, { ...read, segments: [...read.segments, name] });
    } else if (typeof value === 'string' || typeof value === 'number') {
      const key = spellingOf(String(value));
      places.set(key, (places.get(key) ?? new Map<string, Read>()).set(JSON.stringify(read), read));
    }
  };
  enter([record, previous ?? null], { source: 'record', segments: [] });
  enter(context, { source: 'context', segments: [] });
  return answers.map((answer) => {
    const nodes = [answer.from, answer.to, ...answer.steps.flatMap(({ from, to }) => [from, to])];
    const spellings = new Set(nodes.flatMap((node) => [node, spellingOf(idOfNode(node))]));
    return { ...answer, reads: [...spellings].flatMap((text) => [...(places.get(text)?.values() ?? [])]) };
  });
}

/** A number field holds the id 7 as 7 or as "7.0". */
function spellingOf(text: string): string {
  return /^[+-]?\d[\d.eE+-]*$/.test(text) && Number.isSafeInteger(Number(text)) ? String(Number(text)) : text;
}

export function isSecret({ reads }: Pick<Trace, 'reads'>, secrets: readonly Secret[]): boolean {
  return reads.some((read) => touchesSecret(read, secrets));
}

/** A secret hides every node, since a node's neighbours say nearly as much as its id. */
export function shownTrace(trace: Trace, secrets: readonly Secret[]): PathTrace {
  const { reads: _reads, skipped: _skipped, ...open } = trace;
  if (!isSecret(trace, secrets)) return { ...open, summary: summaryOf(trace) };
  const { via, found } = trace;
  const outcome = found === null ? 'could not be followed' : found ? 'was found' : 'was not found';
  const summary = `The path '${via}' ${outcome}. Its nodes are restricted.`;
  return { from: null, via, to: null, found, steps: [], summary, masked: true };
}

function summaryOf({ from, via, to, found, steps, endsAt, skipped }: Trace): string {
  if (from === null || to === null) return `The path '${via}' lacks the id of its ${from === null ? 'start' : 'end'}.`;
  if (found) return [from, ...steps.map((link) => `-${link.relation}-> ${link.to}`)].join(' ');
  if (!endsAt) {
    const cause = skipped ? 'it was not looked up' : 'the search met its limit of relationships';
    return `It is not known whether ${from} reaches ${to} by '${via}': ${cause}.`;
  }
  const { step, relation, node, direction } = endsAt;
  const isLast = step === (direction === 'forward' ? via.split(' ').length : 1);
  const gap =
    direction === 'forward' ? `from ${node}${isLast ? ` to ${to}` : ''}` : `${isLast ? `from ${from} ` : ''}to ${node}`;
  return `${from} does not reach ${to} by '${via}'. It ends at step ${step}: no ${relation} leads ${gap}.`;
}
