import type { Json } from '../../json.js';
import { factsOf, type CheckedExpression, type FactTerm } from '../checked.js';
import type { Facts, Read } from '../facts.js';
import { onlyIf } from '../operators/aggregates.js';
import { choose } from '../operators/choice.js';
import { primitiveNamed } from '../operators/index.js';
import { memberAt } from '../operators/member.js';
import { isBoolean } from '../operators/operator.js';
import { printRead } from '../print.js';
import type { Value } from '../values/value.js';
import { prepare, type Step } from './compile.js';
import { computedSides, namedValues, type Computed } from './computed.js';
import { endOf, nameOf } from './layout.js';
import { atEachItem, kept, pathAt, type Position } from './position.js';
import { shapeOf } from './sharing.js';
import { valueAsSent } from './views.js';

export interface Explanation {
  /** The values that the expression reads, as the caller sent them. */
  readonly because: { readonly path: string; readonly value: Json; readonly read: Read }[];
  /** What its named values and the sides of its comparisons came to. */
  readonly computed: Computed[];
  /** The paths that made it unknown, by being absent, null or of a wrong type. */
  readonly missing: string[];
}

/** A list with a fault in every item is explained by its first few. */
const MAX_MISSING = 20;

const firstOf = (paths: readonly string[]): string[] => [...new Set(paths)].slice(0, MAX_MISSING);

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

/** Finds the paths that make an expression unknown. */
class Blame {
  readonly #ofSharedLoops = new Map<Step, string[] | undefined>();

  /** The paths to blame where `step` gives its parent a value that the parent cannot use. */
  culprits(step: Step, position: Position, accepts: Accepts): string[] {
    const { term, parts } = step;
    if (term.kind === 'array') return parts.flatMap((part) => this.culprits(part, position, accepts));
    if (term.kind === 'each') return this.amongItems(step, position, accepts) ?? [pathAt(term.list, position)];
    const [first, second, third] = parts;
    if (term.kind === 'apply' && [onlyIf.name, choose.name].includes(term.primitive) && first) {
      const holds = first.evaluate(position.frames);
      if (!isBoolean(holds)) return this.culprits(first, position, isBoolean);
      const taken = holds ? second : third;
      return taken ? this.culprits(taken, position, accepts) : [];
    }
    const value = step.evaluate(position.frames);
    if (accepts(value)) return [];
    if (term.kind === 'fact') return term.reach ? unreachedBy(term, position) : [pathAt(term, position)];
    return term.kind === 'apply' && value === undefined ? this.amongOperands(term.primitive, parts, position) : [];
  }

  private amongItems(each: Step, position: Position, accepts: Accepts): string[] | undefined {
    const among = (start: Position): string[] | undefined =>
      atEachItem(each, start, (body, at) => this.culprits(body, at, accepts))?.flat();
    if (shapeOf(each.term).items.length > 0) return among(position);
    // A loop that reads no enclosing item has the same faults for all of them.
    if (!this.#ofSharedLoops.has(each)) {
      const paths = among(kept(position));
      this.#ofSharedLoops.set(each, paths && firstOf(paths));
    }
    return this.#ofSharedLoops.get(each);
  }

  private amongOperands(primitive: string, parts: readonly Step[], position: Position): string[] {
    const { accepts } = primitiveNamed(primitive);
    const unusable = parts.flatMap((part) => this.culprits(part, position, accepts ?? isKnown));
    if (unusable.length > 0) return unusable;
    // Each operand is of the right type, so a later one is out of range, as a divisor of zero is.
    if (accepts) return parts.slice(1).flatMap((part) => pathsIn(part, position));
    if (primitive === memberAt.name) return parts.flatMap((part) => pathsIn(part, position));
    // Each operand is known, so they clash: the fault is with those whose type the model does not vouch for.
    return parts.flatMap(({ term }) => {
      if (term.kind === 'each') return [pathAt(term.list, position)];
      return term.kind === 'fact' && term.type.kind === 'any' ? [pathAt(term, position)] : [];
    });
  }
}

function pathsIn({ term }: Step, position: Position): string[] {
  return factsOf(term)
    .filter(({ root }) => typeof root !== 'number' || position.items[root])
    .map((fact) => pathAt(fact, position));
}

export function explain(checked: CheckedExpression, facts: Facts): Explanation {
  const { step, frames } = prepare(checked, facts);
  const isCondition = checked.type.kind === 'boolean' || checked.type.kind === 'any';
  const blamed = new Blame().culprits(
    step,
    { facts, frames, items: [] },
    isCondition ? (value) => typeof value === 'boolean' : isKnown,
  );
  const missing = firstOf(blamed);
  const because = checked.reads.flatMap((read) => {
    const [path, value] = [printRead(read), valueAsSent(read, facts)];
    return value === undefined && missing.includes(path) ? [] : [{ path, value: value ?? null, read }];
  });
  const computed = [...namedValues(checked, facts), ...computedSides(step, { facts, frames, items: [] })];
  return { because, computed, missing };
}
