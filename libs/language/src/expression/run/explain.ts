import type { Json } from '../../json.js';
import { factsOf, type CheckedExpression, type FactTerm } from '../checked.js';
import type { Facts, Read } from '../facts.js';
import { onlyIf } from '../operators/aggregates.js';
import { primitiveNamed } from '../operators/index.js';
import { printRead } from '../print.js';
import type { Value } from '../values/value.js';
import { prepare, type Step } from './compile.js';
import { endOf, nameOf } from './layout.js';
import { atEachItem, pathAt, type Position } from './position.js';
import { valueAsSent } from './views.js';

export interface Explanation {
  /** The values that the expression reads, as the caller sent them. */
  readonly because: { readonly path: string; readonly value: Json; readonly read: Read }[];
  /** The paths that made it unknown, by being absent, null or of a wrong type. */
  readonly missing: string[];
}

/** A list with a fault in every item is explained by its first few. */
const MAX_MISSING = 20;

type Accepts = (value: Value) => boolean;

const isKnown: Accepts = (value) => value !== undefined;

/** The ends of a `reaches` that name no node. Where both do, it is the look-up that gave no answer. */
function unreachedBy(term: FactTerm, position: Position): string[] {
  const itemAt = ({ root }: FactTerm): Json | undefined =>
    typeof root === 'number' ? position.items[root]?.value : undefined;
  const ends = [term.reach?.from, term.reach?.to].filter((end) => end?.kind === 'fact');
  const faulty = ends.filter((end) => endOf(end)(position.facts, itemAt(end)) === undefined);
  return faulty.length > 0 ? faulty.map((end) => pathAt(end, position)) : [nameOf(term)];
}

/** The paths to blame where `step` gives its parent a value that the parent cannot use. */
function culprits(step: Step, position: Position, accepts: Accepts): string[] {
  const { term, parts } = step;
  const [first, second] = parts;
  if (term.kind === 'array') return parts.flatMap((part) => culprits(part, position, accepts));
  if (term.kind === 'each') {
    return (
      atEachItem(step, position, (body, at) => culprits(body, at, accepts))?.flat() ?? [pathAt(term.list, position)]
    );
  }
  if (term.kind === 'apply' && term.primitive === onlyIf.name && first && second) {
    if (first.evaluate(position.frames) === true) return culprits(second, position, accepts);
    return culprits(first, position, (wanted) => wanted === false);
  }
  const value = step.evaluate(position.frames);
  if (accepts(value)) return [];
  if (term.kind === 'fact') return term.reach ? unreachedBy(term, position) : [pathAt(term, position)];
  if (term.kind !== 'apply' || value !== undefined) return [];
  const primitive = primitiveNamed(term.primitive);
  const unusable = parts.flatMap((part) => culprits(part, position, primitive.accepts ?? isKnown));
  if (unusable.length > 0) return unusable;
  // Each operand is of the right type, so it is a divisor of zero that has no answer, if anything.
  if (primitive.accepts) return second?.evaluate(position.frames) === 0 ? pathsIn(second, position) : [];
  // Each operand is known, so they clash: the fault is with those whose type the model does not vouch for.
  return parts.flatMap((part) =>
    part.term.kind === 'fact' && part.term.type.kind === 'any' ? [pathAt(part.term, position)] : [],
  );
}

function pathsIn({ term }: Step, position: Position): string[] {
  return factsOf(term)
    .filter(({ root }) => typeof root !== 'number' || position.items[root])
    .map((fact) => pathAt(fact, position));
}

export function explain(checked: CheckedExpression, facts: Facts): Explanation {
  const { step, frames } = prepare(checked, facts);
  const isCondition = checked.type.kind === 'boolean' || checked.type.kind === 'any';
  const blamed = culprits(
    step,
    { facts, frames, items: [] },
    isCondition ? (value) => typeof value === 'boolean' : isKnown,
  );
  const missing = [...new Set(blamed)].slice(0, MAX_MISSING);
  const because = checked.reads.flatMap((read) => {
    const [path, value] = [printRead(read), valueAsSent(read, facts)];
    return value === undefined && missing.includes(path) ? [] : [{ path, value: value ?? null, read }];
  });
  return { because, missing };
}
