import type { EachTerm, Term } from '../checked.js';
import { counting, onlyIf } from '../operators/aggregates.js';
import { equals } from '../operators/equality.js';
import { primitiveNamed } from '../operators/index.js';
import { negation } from '../operators/logic.js';
import { forOne } from '../operators/quantifiers.js';
import { shapeOf } from './sharing.js';

/**
 * A loop within a loop, in which only those items matter whose `keys` equal the `probes` of the outer item, as in
 * `a.sku in skus` or `count(b in lines where b.sku == a.sku)`. Engines hash the list once and visit only those.
 */
export interface Join {
  readonly keys: readonly Term[];
  readonly probes: readonly Term[];
}

/** The equalities of which any one, by being false, makes the condition come to `outcome`. */
function equalitiesSettling(condition: Term, outcome: boolean): (readonly Term[])[] {
  if (condition.kind !== 'apply') return [];
  const { primitive, args } = condition;
  if (primitive === equals.name) return outcome ? [] : [args];
  if (primitive === negation.name) return args.flatMap((arg) => equalitiesSettling(arg, !outcome));
  return primitiveNamed(primitive).decisive === outcome ? args.flatMap((arg) => equalitiesSettling(arg, outcome)) : [];
}

/** Those that, by being false, make an item count for nothing in the quantifier or aggregate. */
function filtersOf(fold: string, body: Term): (readonly Term[])[] {
  const { decisive } = primitiveNamed(fold);
  if (decisive !== undefined) return equalitiesSettling(body, !decisive);
  if (body.kind === 'apply' && body.primitive === onlyIf.name && body.args[0]) {
    return equalitiesSettling(body.args[0], false);
  }
  return fold === forOne.name || fold === counting.name ? equalitiesSettling(body, false) : [];
}

/** The loop of a quantifier or an aggregate. */
export function loopOf(term: Term): EachTerm | undefined {
  const [only, other] = term.kind === 'apply' ? term.args : [];
  return only?.kind === 'each' && !other ? only : undefined;
}

export function joinOf(term: Term): Join | undefined {
  const loop = loopOf(term);
  if (term.kind !== 'apply' || !loop || typeof loop.list.root === 'number') return undefined;
  const isKey = (side: Term): boolean => shapeOf(side).items.join() === String(loop.depth);
  const isProbe = (side: Term): boolean => {
    const { items } = shapeOf(side);
    return items.length > 0 && !items.includes(loop.depth);
  };
  const [keys, probes]: [Term[], Term[]] = [[], []];
  for (const sides of filtersOf(term.primitive, loop.body)) {
    const [key, probe] = [sides.find(isKey), sides.find(isProbe)];
    if (!key || !probe) continue;
    keys.push(key);
    probes.push(probe);
  }
  return keys.length > 0 ? { keys, probes } : undefined;
}
