import type { Test, Verdicts } from './formula.js';
import type { Landmarks } from './samples.js';
import type { Sample, Variable } from './variable.js';

interface Choice {
  readonly sample: Sample;
  readonly verdicts: readonly Verdicts[];
}

/** The samples of a variable that some tests can tell apart, each with the verdicts of those tests. */
export interface Domain {
  readonly tests: readonly Test[];
  readonly choices: readonly Choice[];
  /** For each test, the verdicts that any choice gives it. */
  readonly possible: readonly Verdicts[];
}

/** What making a sample costs, in tests looked at. */
const SAMPLE_EFFORT = 4;

const known = new WeakMap<Variable, Map<string, Domain>>();

/** Undefined if working it out cannot be afforded. With `wellTyped`, a field of the record holds only its type. */
export function domainOf(
  variable: Variable,
  tests: readonly Test[],
  wellTyped: boolean,
  afford: (effort: number) => boolean,
): Domain | undefined {
  const mustFit = wellTyped && variable.path?.source === 'record';
  const key = tests.reduce((text, { id }) => `${text} ${id}`, String(mustFit));
  let domains = known.get(variable);
  if (!domains) known.set(variable, (domains = new Map<string, Domain>()));
  if (domains.has(key)) return domains.get(key);

  const landmarks = landmarksOf(tests);
  const size = landmarks.texts.length + 6 * (landmarks.numbers.length + landmarks.instants.length) + 16;
  // A test against a list takes as long as the list is.
  if (!afford(size * (SAMPLE_EFFORT + tests.length + size / 10))) return undefined;

  const distinct = new Map<string, Choice>();
  for (const sample of variable.samples(landmarks)) {
    if (mustFit && !sample.isWellTyped) continue;
    const verdicts = tests.map((test) => test.verdictOn(sample));
    const signature = String.fromCharCode(...verdicts);
    if (!distinct.has(signature)) distinct.set(signature, { sample, verdicts });
  }
  const choices = [...distinct.values()];
  const possible = tests.map((_, index) => choices.reduce((all, { verdicts }) => all | (verdicts[index] ?? 0), 0));
  const domain = { tests, choices, possible };
  domains.set(key, domain);
  return domain;
}

function landmarksOf(tests: readonly Test[]): Landmarks {
  const [texts, numbers, instants]: [string[], number[], number[]] = [[], [], []];
  for (const test of tests) {
    for (const text of test.texts) texts.push(text);
    for (const number of test.numbers) numbers.push(number);
    for (const instant of test.instants) instants.push(instant);
  }
  return { texts, numbers, instants };
}
