import { isJsonArray, type Json } from '../../json.js';
import type { CheckedExpression, FactTerm } from '../checked.js';
import type { Facts, Read } from '../facts.js';
import { onlyIf } from '../operators/aggregates.js';
import { primitiveNamed } from '../operators/index.js';
import { printPath } from '../parse/spelling.js';
import { printRead } from '../print.js';
import type { Frames, Value } from '../values/value.js';
import { mapItems, prepare, type Step } from './compile.js';
import { endOf, nameOf } from './layout.js';
import { follow, SOURCES, valueAsSent } from './views.js';

export interface Explanation {
  /** The values that the expression reads, as the caller sent them. */
  readonly because: { readonly path: string; readonly value: Json; readonly read: Read }[];
  /** The paths that made it unknown, by being absent, null or of a wrong type. */
  readonly missing: string[];
}

/** A list with a fault in every item is explained by its first few. */
const MAX_MISSING = 20;

interface Place {
  readonly facts: Facts;
  readonly frames: Frames;
  /** The path of the current item at each depth, such as `lines[2]`. */
  readonly items: readonly string[];
  /** The current item at each depth, as it was sent. */
  readonly sent: readonly (Json | undefined)[];
}

type Accepts = (value: Value) => boolean;

const isKnown: Accepts = (value) => value !== undefined;

function pathOf({ root, segments }: FactTerm, { items }: Place): string {
  if (typeof root !== 'number') return printRead({ source: root, segments });
  return [items[root], printPath(segments)].filter(Boolean).join('.');
}

/** The ends of a `reaches` that name no node. Where both do, it is the look-up that gave no answer. */
function unreachedBy(term: FactTerm, place: Place): string[] {
  const ends = [term.reach?.from, term.reach?.to].filter((end) => end?.kind === 'fact');
  const faulty = ends.filter((end) => endOf(end)(place.facts, itemAt(end.root, place)) === undefined);
  return faulty.length > 0 ? faulty.map((end) => pathOf(end, place)) : [nameOf(term)];
}

function itemAt(root: FactTerm['root'], { sent }: Place): Json | undefined {
  return typeof root === 'number' ? sent[root] : undefined;
}

/** The paths to blame where `step` gives its parent a value that the parent cannot use. */
function culprits(step: Step, place: Place, accepts: Accepts): string[] {
  const { term, parts } = step;
  const [first, second] = parts;
  if (term.kind === 'array') return parts.flatMap((part) => culprits(part, place, accepts));
  if (term.kind === 'each' && first && second) {
    const list = pathOf(term.list, place);
    const { root, segments } = term.list;
    const all = follow(typeof root === 'number' ? place.sent[root] : SOURCES[root](place.facts), segments);
    const inItems = mapItems(term, first.evaluate(place.frames), place.frames, (frames, index) => {
      const items = Object.assign([...place.items], { [term.depth]: `${list}[${index}]` });
      const sent = Object.assign([...place.sent], { [term.depth]: isJsonArray(all) ? all[index] : undefined });
      return culprits(second, { ...place, frames, items, sent }, accepts);
    });
    return inItems?.flat() ?? [list];
  }
  if (term.kind === 'apply' && term.primitive === onlyIf.name && first && second) {
    if (first.evaluate(place.frames) === true) return culprits(second, place, accepts);
    return culprits(first, place, (wanted) => wanted === false);
  }
  const value = step.evaluate(place.frames);
  if (accepts(value)) return [];
  if (term.kind === 'fact') return term.reach ? unreachedBy(term, place) : [pathOf(term, place)];
  if (term.kind !== 'apply' || value !== undefined) return [];
  const unusable = parts.flatMap((part) => culprits(part, place, primitiveNamed(term.primitive).accepts ?? isKnown));
  if (unusable.length > 0 || primitiveNamed(term.primitive).accepts) return unusable;
  // Each operand is known, so they clash: the fault is with those whose type the model does not vouch for.
  return parts.flatMap((part) =>
    part.term.kind === 'fact' && part.term.type.kind === 'any' ? [pathOf(part.term, place)] : [],
  );
}

export function explain(checked: CheckedExpression, facts: Facts): Explanation {
  const { step, frames } = prepare(checked, facts);
  const isCondition = checked.type.kind === 'boolean' || checked.type.kind === 'any';
  const blamed = culprits(
    step,
    { facts, frames, items: [], sent: [] },
    isCondition ? (value) => typeof value === 'boolean' : isKnown,
  );
  const missing = [...new Set(blamed)].slice(0, MAX_MISSING);
  const because = checked.reads.flatMap((read) => {
    const [path, value] = [printRead(read), valueAsSent(read, facts)];
    return value === undefined && missing.includes(path) ? [] : [{ path, value: value ?? null, read }];
  });
  return { because, missing };
}
