import { isConstant, type CheckedExpression, type ConstantTerm, type EachTerm, type Term } from '../checked.js';
import type { Facts, Verdict } from '../facts.js';
import { primitiveNamed } from '../operators/index.js';
import { parseDecimal } from '../values/decimal.js';
import { identityOf } from '../values/typed.js';
import { Tagged, type Evaluate, type Frames, type Scalar, type Value } from '../values/value.js';
import { joinOf, loopOf } from './join.js';
import { depthOf, Layout, Layouts } from './layout.js';
import { candidates, mapItems, once, quantified } from './loops.js';
import { isShared, keyOf } from './sharing.js';

type Application = Extract<Term, { kind: 'apply' }>;

/** A term as a closure. Its parts are kept so that an explanation can ask each of them again. */
export interface Step {
  readonly term: Term;
  readonly evaluate: Evaluate;
  readonly parts: readonly Step[];
}

export function constantValue(term: ConstantTerm): Scalar | undefined {
  if (term.kind === 'table') return term.index;
  if (term.kind === 'collection') return new Tagged('list', identityOf(term.value, term.type));
  return term.kind === 'number' ? parseDecimal(term.digits) : term.value;
}

/** Turns terms into closures over one layout, so that they share the facts that they read and the loops that they run. */
export class Compiler {
  readonly layout = new Layout();
  readonly top = new Layouts([this.layout]);
  readonly #shared = new Map<string, Step>();

  compile(term: Term, layouts = this.top): Step {
    switch (term.kind) {
      case 'fact': {
        const [depth, slot] = [depthOf(term), layouts.slotOf(term)];
        return { term, parts: [], evaluate: (frames) => frames[depth]?.at(slot) };
      }
      case 'each':
        return this.loop(term, term, layouts);
      case 'array': {
        const parts = term.items.map((item) => this.compile(item, layouts));
        const evaluate: Evaluate = (frames) => parts.map((part) => part.evaluate(frames));
        return { term, parts, evaluate: term.items.every(isConstant) ? always(evaluate([])) : evaluate };
      }
      case 'apply':
        return isShared(term, layouts !== this.top) ? this.shared(term) : this.application(term, layouts);
      default:
        return { term, parts: [], evaluate: always(constantValue(term)) };
    }
  }

  /** The items that a quantifier or an aggregate has to visit. */
  itemsOf(fold: Term, loop: EachTerm, layouts: Layouts): Evaluate {
    const closures = (terms: readonly Term[], within: Layouts): Evaluate[] =>
      terms.map((term) => this.compile(term, within).evaluate);
    const list = this.compile(loop.list, layouts).evaluate;
    const join = joinOf(fold);
    return join
      ? candidates(loop, list, closures(join.keys, layouts.inside(loop)), closures(join.probes, layouts))
      : list;
  }

  private shared(term: Application): Step {
    const key = keyOf(term);
    let step = this.#shared.get(key);
    if (!step) {
      const { evaluate, parts } = this.application(term, this.top);
      this.#shared.set(key, (step = { term, parts, evaluate: once(term, evaluate) }));
    }
    return { ...step, term };
  }

  /** Its first part gives only the items that matter to `fold`, so that an explanation visits no more than an engine. */
  private loop(fold: Term, loop: EachTerm, layouts: Layouts): Step & { readonly parts: readonly [Step, Step] } {
    const list = { term: loop.list, parts: [], evaluate: this.itemsOf(fold, loop, layouts) };
    const body = this.compile(loop.body, layouts.inside(loop));
    return {
      term: loop,
      parts: [list, body],
      evaluate: (frames) => mapItems(loop, list.evaluate(frames), frames, body.evaluate),
    };
  }

  private application(term: Application, layouts: Layouts): Step {
    const { closure, shortcut, decisive } = primitiveNamed(term.primitive);
    const loop = loopOf(term);
    if (loop) {
      const each = this.loop(term, loop, layouts);
      const [list, body] = each.parts;
      const evaluate =
        decisive === undefined ? closure(each.evaluate) : quantified(loop, list.evaluate, body.evaluate, decisive);
      return { term, parts: [each], evaluate };
    }
    const parts = term.args.map((arg) => this.compile(arg, layouts));
    const general = closure(...parts.map((part) => part.evaluate));
    const [left, right] = term.args;
    if (!shortcut || left?.kind !== 'fact' || !right || !isConstant(right)) return { term, parts, evaluate: general };
    return { term, parts, evaluate: shortcut(depthOf(left), layouts.slotOf(left), constantValue(right), general) };
  }
}

function always(value: Value): Evaluate {
  return () => value;
}

export const toVerdict = (value: Value): Verdict => (typeof value === 'boolean' ? value : 'unknown');

/** Judges many conditions at once. A fact is read when a condition first needs it. */
export function compileVerdicts(conditions: readonly CheckedExpression[]): (facts: Facts) => Verdict[] {
  const compiler = new Compiler();
  const closures = conditions.map(({ term }) => compiler.compile(term).evaluate);
  const { layout } = compiler;
  return (facts) => {
    const frames = [layout.frameOf(facts)];
    const verdicts = new Array<Verdict>(closures.length);
    let index = 0;
    for (const evaluate of closures) verdicts[index++] = toVerdict(evaluate(frames));
    return verdicts;
  };
}

const compiled = new WeakMap<CheckedExpression, { step: Step; layout: Layout }>();

/** One expression with its facts in place, ready to be evaluated. */
export function prepare(checked: CheckedExpression, facts: Facts): { step: Step; frames: Frames } {
  let entry = compiled.get(checked);
  if (!entry) {
    const compiler = new Compiler();
    entry = { layout: compiler.layout, step: compiler.compile(checked.term) };
    compiled.set(checked, entry);
  }
  return { step: entry.step, frames: [entry.layout.frameOf(facts)] };
}
