import type { CheckedExpression, ConstantTerm, EachTerm, Term } from '../checked.js';
import type { Facts, Verdict } from '../facts.js';
import { primitiveNamed } from '../operators/index.js';
import type { Primitive } from '../operators/operator.js';
import { parseDecimal } from '../values/decimal.js';
import { identityOf } from '../values/typed.js';
import { isValues, Tagged, type Evaluate, type Frames, type Value } from '../values/value.js';
import { depthOf, Layout, Layouts } from './layout.js';

/** One request must not stall the process. The WASM engine meets its memory limit at about the same size. */
const MAX_COMBINATIONS = 10_000_000;

/** A term as a closure. Its parts are kept so that an explanation can ask each of them again. */
export interface Step {
  readonly term: Term;
  readonly evaluate: Evaluate;
  readonly parts: readonly Step[];
}

export function constantValue(term: ConstantTerm): Value {
  if (term.kind === 'collection') return new Tagged('list', identityOf(term.value, term.type));
  return term.kind === 'number' ? parseDecimal(term.digits) : term.value;
}

/** Calls `visit` with each item in its place among the frames. Unknown where `items` is no list. */
export function mapItems<Result>(
  { depth }: EachTerm,
  items: Value,
  frames: Frames,
  visit: (frames: Frames, index: number) => Result,
): Result[] | undefined {
  if (!isValues(items)) return undefined;
  const combinations = (frames.combinations ?? 1) * items.length;
  if (combinations > MAX_COMBINATIONS) {
    throw new RangeError(`nested lists make more than ${MAX_COMBINATIONS} combinations of items`);
  }
  const inner = Object.assign([...frames], { combinations });
  return items.map((item, index) => {
    inner[depth] = isValues(item) ? item : [];
    return visit(inner, index);
  });
}

export function compile(term: Term, layouts: Layouts): Step {
  switch (term.kind) {
    case 'fact': {
      const [depth, { index }] = [depthOf(term), layouts.slotOf(term)];
      return { term, parts: [], evaluate: (frames) => frames[depth]?.[index] };
    }
    case 'each': {
      const [list, body] = [compile(term.list, layouts), compile(term.body, layouts.inside(term))];
      const evaluate: Evaluate = (frames) => mapItems(term, list.evaluate(frames), frames, body.evaluate);
      return { term, parts: [list, body], evaluate };
    }
    case 'array': {
      const parts = term.items.map((item) => compile(item, layouts));
      const evaluate: Evaluate = (frames) => parts.map((part) => part.evaluate(frames));
      const isFixed = term.items.every(({ kind }) => kind === 'constant' || kind === 'number');
      return { term, parts, evaluate: isFixed ? always(evaluate([])) : evaluate };
    }
    case 'apply': {
      const parts = term.args.map((arg) => compile(arg, layouts));
      return { term, parts, evaluate: closureOf(primitiveNamed(term.primitive), parts, layouts) };
    }
    default:
      return { term, parts: [], evaluate: always(constantValue(term)) };
  }
}

function closureOf({ closure, shortcut }: Primitive, parts: readonly Step[], layouts: Layouts): Evaluate {
  const general = closure(...parts.map((part) => part.evaluate));
  const [left, right] = parts.map((part) => part.term);
  if (!shortcut || left?.kind !== 'fact' || depthOf(left) > 0) return general;
  if (right?.kind !== 'constant' && right?.kind !== 'number') return general;
  return shortcut(layouts.slotOf(left).index, constantValue(right), general);
}

function always(value: Value): Evaluate {
  return () => value;
}

export const toVerdict = (value: Value): Verdict => (typeof value === 'boolean' ? value : 'unknown');

/** Judges many conditions at once, reading each fact that they share only once. */
export function compileVerdicts(conditions: readonly CheckedExpression[]): (facts: Facts) => Verdict[] {
  const layout = new Layout();
  const closures = conditions.map(({ term }) => compile(term, new Layouts([layout])).evaluate);
  return (facts) => {
    const frames = [layout.frameOf(facts)];
    return closures.map((evaluate) => toVerdict(evaluate(frames)));
  };
}

const compiled = new WeakMap<CheckedExpression, { step: Step; layout: Layout }>();

/** One expression with its facts in place, ready to be evaluated. */
export function prepare(checked: CheckedExpression, facts: Facts): { step: Step; frames: Frames } {
  let entry = compiled.get(checked);
  if (!entry) {
    const layout = new Layout();
    entry = { layout, step: compile(checked.term, new Layouts([layout])) };
    compiled.set(checked, entry);
  }
  return { step: entry.step, frames: [entry.layout.frameOf(facts)] };
}
