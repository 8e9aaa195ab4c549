import { subterms, type CheckedExpression, type FactTerm, type Term } from '../expression/checked.js';
import type { Facts, Read } from '../expression/facts.js';
import { endOf } from '../expression/run/layout.js';
import { follow, SOURCES } from '../expression/run/views.js';
import { isJsonArray, type Json } from '../json.js';

/** One use of `reaches` on some facts. An end whose id is absent, null or of a wrong type is left out. */
export interface AskedPath {
  readonly from?: string;
  readonly via: string;
  readonly to?: string;
  /** Where its ends were read. */
  readonly reads: readonly Read[];
}

/** The term that goes through each enclosing list, by depth. */
type Lists = readonly (FactTerm | undefined)[];

interface Use {
  readonly fact: FactTerm;
  readonly lists: Lists;
}

function usesIn(term: Term, lists: Lists): Use[] {
  if (term.kind === 'fact') return term.reach ? [{ fact: term, lists }] : [];
  const inner = term.kind === 'each' ? Object.assign([...lists], { [term.depth]: term.list }) : lists;
  return subterms(term).flatMap((part) => usesIn(part, inner));
}

const uses = new WeakMap<CheckedExpression, readonly Use[]>();

function usesOf(checked: CheckedExpression): readonly Use[] {
  const found = uses.get(checked) ?? usesIn(checked.term, []);
  uses.set(checked, found);
  return found;
}

/** All that a path can start from: a part of the facts, or every item of an enclosing list. */
function startsOf(root: FactTerm['root'], lists: Lists, facts: Facts): readonly (Json | undefined)[] {
  if (typeof root !== 'number') return [SOURCES[root](facts)];
  const list = lists[root];
  if (!list) return [];
  return startsOf(list.root, lists, facts).flatMap((start): readonly Json[] => {
    const items = follow(start, list.segments);
    return isJsonArray(items) ? items : [];
  });
}

function readsOf(term: Term | undefined, lists: Lists): Read[] {
  if (term?.kind !== 'fact') return [];
  const { root, segments } = term;
  if (typeof root !== 'number') return [{ source: root, segments }];
  return readsOf(lists[root], lists).map((list) => ({ ...list, segments: [...list.segments, ...segments] }));
}

export function asksForPaths(checked: CheckedExpression): boolean {
  return usesOf(checked).length > 0;
}

/** What must be looked up, and put into `facts.paths`, before an engine judges the expression. */
export function pathsAskedBy(checked: CheckedExpression, facts: Facts): AskedPath[] {
  return usesOf(checked).flatMap(({ fact: { root, reach }, lists }) => {
    if (!reach) return [];
    const [from, to] = [endOf(reach.from), endOf(reach.to)];
    const reads = [...readsOf(reach.from, lists), ...readsOf(reach.to, lists)];
    return startsOf(root, lists, facts).map((item) => ({
      from: from(facts, item),
      via: reach.via,
      to: to(facts, item),
      reads,
    }));
  });
}
