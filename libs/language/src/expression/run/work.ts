import { isJsonArray, type Json } from '../../json.js';
import { subterms, type CheckedExpression, type EachTerm, type FactTerm, type Term } from '../checked.js';
import type { Facts } from '../facts.js';
import { follow, SOURCES, type Found } from './views.js';

/** What an engine spends on an item before it looks at it, measured in terms. */
const STEPS_AN_ITEM = 8;
const CHARACTERS_A_STEP = 128;

function loopsIn(term: Term): EachTerm[] {
  return term.kind === 'each' ? [term] : subterms(term).flatMap(loopsIn);
}

/**
 * Tells whether judging the expressions on some facts would take more than `limit` steps, without judging them.
 * Only lists count: they alone let a small request multiply the work. It stops counting at the limit.
 */
export function workGauge(expressions: readonly CheckedExpression[], limit: number): (facts: Facts) => boolean {
  const loops = expressions.flatMap(({ term }) => loopsIn(term));
  if (loops.length === 0) return () => false;

  return (facts) => {
    let steps = 0;
    const items: Json[] = [];
    const read = ({ root, segments }: FactTerm): Found =>
      follow(typeof root === 'number' ? items[root] : SOURCES[root](facts), segments);

    const exceeds = (term: Term): boolean => {
      steps += 1;
      if (term.kind === 'each') return exceedsOver(term);
      if (term.kind !== 'fact') return subterms(term).some(exceeds);
      const value = read(term);
      if (typeof value === 'string') steps += value.length / CHARACTERS_A_STEP;
      return false;
    };
    const exceedsOver = ({ list, depth, body }: EachTerm): boolean => {
      const all = read(list);
      if (typeof all === 'symbol' || !isJsonArray(all)) return false;
      const shadowed = items[depth] ?? null;
      const isOver = all.some((item) => {
        items[depth] = item;
        steps += STEPS_AN_ITEM;
        return exceeds(body) || steps > limit;
      });
      items[depth] = shadowed;
      return isOver;
    };
    return loops.some(exceedsOver);
  };
}
