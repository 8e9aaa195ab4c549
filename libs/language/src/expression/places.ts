import { subterms, type CheckedExpression, type FactTerm, type Term } from './checked.js';
import type { Read } from './facts.js';

/** A place that an expression reads. It passes through lists: `lines.price` is the price of every line. */
export interface Place extends Read {
  /** Whether only its kind or its length is read, and nothing that lies in it. */
  readonly isShallow: boolean;
}

/** `lists` has the place of the list at each depth. */
export function placeOf({ root, segments, member = [] }: FactTerm, lists: readonly (Read | undefined)[]): Read {
  const start = typeof root === 'number' ? lists[root] : { source: root, segments: [] };
  if (!start) throw new Error('The rule reads an item outside its list.');
  return { source: start.source, segments: [...start.segments, ...segments, ...member] };
}

const known = new WeakMap<CheckedExpression, Place[]>();

/** Where `reads` has a list, this has the members that are read of its items. */
export function placesReadBy(checked: CheckedExpression): readonly Place[] {
  let places = known.get(checked);
  if (!places) known.set(checked, (places = placesIn(checked.term)));
  return places;
}

export function placesIn(whole: Term, enclosing: readonly (Read | undefined)[] = []): Place[] {
  const places = new Map<string, Place>();
  const gather = (term: Term, lists: readonly (Read | undefined)[]): void => {
    if (term.kind === 'each') {
      gather(term.list, lists);
      gather(term.body, Object.assign([...lists], { [term.depth]: placeOf(term.list, lists) }));
    } else if (term.kind !== 'fact') for (const part of subterms(term)) gather(part, lists);
    else if (term.reach) for (const end of [term.reach.from, term.reach.to]) gather(end, lists);
    else {
      const place = {
        ...placeOf(term, lists),
        isShallow: ['items', 'kind', 'presence'].includes(term.view) && !term.keyed,
      };
      places.set(JSON.stringify(place), place);
    }
  };
  gather(whole, enclosing);
  return [...places.values()];
}
