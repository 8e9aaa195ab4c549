import type { Json } from '../../json.js';
import type { CheckedExpression } from '../checked.js';
import type { Facts } from '../facts.js';
import { placesIn, placesReadBy, type Place } from '../places.js';
import type { Step } from './compile.js';
import { jsonOf, valueOf } from './evaluate.js';
import { listsAt, type Position } from './position.js';

/** What a named value, or a side of a comparison, came to. Whoever may not see one of its places may not see it. */
export interface Computed {
  /** Its name, or else its text. */
  readonly label: string;
  readonly value: Json;
  readonly places: readonly Place[];
}

const MAX_COMPUTED = 20;

function labelledIn(step: Step): Step[] {
  if (step.term.kind === 'each') return [];
  return [...(step.term.kind === 'apply' && step.term.label ? [step] : []), ...step.parts.flatMap(labelledIn)];
}

/** The sides of the comparisons in `step` that are worked out and known, but for those in its loops. */
export function computedSides(step: Step, position: Position): Computed[] {
  const byLabel = new Map<string, Computed>();
  for (const side of labelledIn(step)) {
    const label = side.term.kind === 'apply' ? side.term.label : undefined;
    if (!label || byLabel.has(label.text) || byLabel.size >= MAX_COMPUTED) continue;
    const value = jsonOf(side, label.type, position.frames, position.facts);
    if (value === undefined) continue;
    byLabel.set(label.text, { label: label.text, value, places: placesIn(side.term, listsAt(position)) });
  }
  return [...byLabel.values()];
}

/** The named values that the expression uses and that are known. Those that it names itself come first. */
export function namedValues({ values = [] }: CheckedExpression, facts: Facts): Computed[] {
  return values.slice(0, MAX_COMPUTED).flatMap((named) => {
    const value = valueOf(named, facts);
    return value === undefined ? [] : [{ label: named.text, value, places: placesReadBy(named) }];
  });
}
