import type { Json } from '../../json.js';
import { isShownByTable, shownByTable } from '../../tables/primitives.js';
import type { CheckedExpression } from '../checked.js';
import type { Facts, Verdict } from '../facts.js';
import { choose } from '../operators/choice.js';
import type { ValueType } from '../value-type.js';
import { decimalToJson, isDecimal } from '../values/decimal.js';
import { printInstant } from '../values/instant.js';
import { itemType } from '../values/typed.js';
import { Frame, isMembers, isValues, Tagged, type Frames } from '../values/value.js';
import { prepare, toVerdict, type Step } from './compile.js';
import { valueAsSent } from './views.js';

export function verdictOf(checked: CheckedExpression, facts: Facts): Verdict {
  const { step, frames } = prepare(checked, facts);
  return toVerdict(step.evaluate(frames));
}

export function jsonOf(
  { term, evaluate, parts }: Step,
  type: ValueType,
  frames: Frames,
  facts: Facts,
): Json | undefined {
  if (term.kind === 'apply' && isShownByTable(term.primitive)) return shownByTable(parts, frames);
  const value = evaluate(frames);
  if (value === undefined || value instanceof Frame || isMembers(value)) return undefined;
  const branch = term.kind === 'apply' && term.primitive === choose.name && parts[parts[0]?.evaluate(frames) ? 1 : 2];
  if (branch) return jsonOf(branch, type, frames, facts);
  if (isValues(value)) {
    const items = parts.map((part) => jsonOf(part, itemType(type), frames, facts));
    return items.every((item) => item !== undefined) ? items : undefined;
  }
  if (value instanceof Tagged || (term.kind === 'fact' && term.type.kind === 'instant')) {
    if (term.kind !== 'fact' || typeof term.root === 'number') return undefined;
    return valueAsSent({ source: term.root, segments: term.segments }, facts) ?? null;
  }
  if (!isDecimal(value)) return value;
  return type.kind === 'instant' ? printInstant(value, type.dateOnly) : decimalToJson(value);
}

/** Undefined is unknown. A decimal is a JSON number where that is exact, else a decimal string; a date is ISO text. */
export function valueOf(checked: CheckedExpression, facts: Facts): Json | undefined {
  const { step, frames } = prepare(checked, facts);
  return jsonOf(step, checked.type, frames, facts);
}
