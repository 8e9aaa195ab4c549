import type { CheckedExpression, Term } from '../checked.js';
import type { Facts, Verdict } from '../facts.js';
import { primitiveNamed } from '../operators/index.js';
import { constantValue, toVerdict } from '../run/compile.js';
import { depthOf, Layout, Layouts } from '../run/layout.js';
import { mapItems } from '../run/loops.js';
import type { Evaluate } from '../values/value.js';

function closureOf(term: Term, layouts: Layouts): Evaluate {
  const all = (terms: readonly Term[]) => terms.map((part) => closureOf(part, layouts));
  if (term.kind === 'apply') return primitiveNamed(term.primitive).closure(...all(term.args));
  if (term.kind === 'array') {
    const items = all(term.items);
    return (frames) => items.map((item) => item(frames));
  }
  if (term.kind === 'each') {
    const [list, body] = [closureOf(term.list, layouts), closureOf(term.body, layouts.inside(term))];
    return (frames) => mapItems(term, list(frames), frames, body);
  }
  if (term.kind !== 'fact') return () => constantValue(term);
  const slot = layouts.slotOf(term);
  return (frames) => frames[depthOf(term)].at(slot);
}

/** Judges without sharing, hashing lists or ending a loop early. Both engines do these alike, so could err alike. */
export function referenceJudge({ term }: CheckedExpression): (facts: Facts) => Verdict {
  const layout = new Layout();
  const evaluate = closureOf(term, new Layouts([layout]));
  return (facts) => toVerdict(evaluate([layout.frameOf(facts)]));
}
