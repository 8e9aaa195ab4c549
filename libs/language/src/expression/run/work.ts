import { isConstant, subterms, type CheckedExpression, type EachTerm, type FactTerm, type Term } from '../checked.js';
import type { Facts } from '../facts.js';
import { primitiveNamed } from '../operators/index.js';
import { HASHING } from '../operators/operator.js';
import { printPath } from '../parse/spelling.js';
import { printRead } from '../print.js';
import { isMembers, isValues, Tagged, type Evaluate, type Frames, type Members, type Value } from '../values/value.js';
import { Compiler } from './compile.js';
import { joinOf, loopOf } from './join.js';
import type { Layouts } from './layout.js';
import { visitItems } from './loops.js';
import { isShared, keyOf, shapeOf } from './sharing.js';

/** What an engine spends on an item before it looks at it, measured in terms. */
const STEPS_AN_ITEM = 8;

/** An upper estimate of what judging some expressions takes. */
export interface Work {
  /** Exact up to the limit. Counting stops soon after that. */
  readonly steps: number;
  /** The position of the expression that takes most, and the path of the list or text that takes most in it. */
  readonly costliest?: { readonly index: number; readonly path: string };
}

/** The steps of one evaluation of a term, as far as they depend on the facts. It may stop counting past `room`. */
type Meter = (frames: Frames, room: number) => number;

interface Cost {
  readonly fixed: number;
  readonly meters: readonly { readonly path: string; readonly items: readonly number[]; readonly count: Meter }[];
}

interface Place {
  readonly layouts: Layouts;
  /** The path of the current item at each depth, such as `lines[]`. */
  readonly paths: readonly string[];
}

const fixed = (steps: number): Cost => ({ fixed: steps, meters: [] });

const total = (costs: readonly Cost[]): Cost => ({
  fixed: costs.reduce((sum, cost) => sum + cost.fixed, 0),
  meters: costs.flatMap(({ meters }) => meters),
});

function pathOf({ root, segments }: FactTerm, { paths }: Place): string {
  if (typeof root !== 'number') return printRead({ source: root, segments });
  return [paths[root], printPath(segments)].filter(Boolean).join('.');
}

/** The facts that may end up as text in the term's value. */
function textsIn(term: Term): FactTerm[] {
  if (term.kind !== 'fact') return term.kind === 'each' ? [] : subterms(term).flatMap(textsIn);
  const mayBeText = !['number', 'instant', 'boolean'].includes(term.type.kind);
  return mayBeText && ['value', 'comparable', 'identity'].includes(term.view) && !term.reach ? [term] : [];
}

const longestMembers = new WeakMap<Members, number>();

function lengthOf(value: Value): number {
  if (value instanceof Tagged) return lengthOf(value.content);
  if (!isMembers(value)) return typeof value === 'string' ? value.length : 0;
  const longest = longestMembers.get(value) ?? [...value.values()].map(lengthOf).reduce((a, b) => Math.max(a, b), 0);
  longestMembers.set(value, longest);
  return longest;
}

/** Follows what the engines do: a shared term and a hashed list are paid for once, and constants not at all. */
class Costing {
  readonly compiler = new Compiler();
  readonly top: Place = { layouts: this.compiler.top, paths: [] };
  readonly #shared = new Set<string>();
  #once: Cost[] = [];

  /** What the expression adds to those before it. */
  add({ term }: CheckedExpression): Cost {
    this.#once = [];
    const own = this.costOf(term, this.top);
    return total([own, ...this.#once]);
  }

  private costOf(term: Term, place: Place): Cost {
    if (term.kind === 'array' && term.items.every(isConstant)) return fixed(0);
    if (!isShared(term, place !== this.top)) return this.unshared(term, place);
    const key = keyOf(term);
    if (!this.#shared.has(key)) this.#once.push(this.unshared(term, this.top));
    this.#shared.add(key);
    return fixed(1);
  }

  private unshared(term: Term, place: Place): Cost {
    const loop = term.kind === 'each' ? term : loopOf(term);
    if (loop) return this.fold(term, loop, place);
    const parts = subterms(term).map((part) => this.costOf(part, place));
    const own = term.kind === 'apply' ? [this.ownCost(term, place), this.costOnOperands(term, place)] : [];
    return total([fixed(1), ...parts, ...own]);
  }

  /** Its meter comes after those of the operands, so it works them out only while they are within the limit. */
  private costOnOperands(term: Extract<Term, { kind: 'apply' }>, place: Place): Cost {
    const { stepsOn } = primitiveNamed(term.primitive);
    if (!stepsOn || place === this.top) return fixed(0);
    const operands = term.args.map((arg) => this.compiler.compile(arg, place.layouts).evaluate);
    const count: Meter = (frames, room) => (room < 0 ? 0 : stepsOn(...operands.map((operand) => operand(frames))));
    return { fixed: 0, meters: [{ path: place.paths.at(-1) ?? '', items: shapeOf(term).items, count }] };
  }

  private ownCost({ primitive, args }: Extract<Term, { kind: 'apply' }>, place: Place): Cost {
    const { stepsPerCharacter, steps } = primitiveNamed(primitive);
    const rate = stepsPerCharacter?.(args) ?? 0;
    const meters = (rate > 0 ? args.flatMap(textsIn) : []).map((fact) => {
      const { evaluate } = this.compiler.compile(fact, place.layouts);
      return {
        path: pathOf(fact, place),
        items: shapeOf(fact).items,
        count: (frames: Frames) => rate * lengthOf(evaluate(frames)),
      };
    });
    return { fixed: steps?.(args) ?? 0, meters };
  }

  private fold(fold: Term, loop: EachTerm, place: Place): Cost {
    const paths = Object.assign([...place.paths], { [loop.depth]: `${pathOf(loop.list, place)}[]` });
    const inside = { layouts: place.layouts.inside(loop), paths };
    const over = (items: Evaluate, each: Cost): Cost => ({
      fixed: 1,
      meters: [{ path: pathOf(loop.list, place), items: shapeOf(loop).items, count: loopMeter(loop, items, each) }],
    });
    const folding = fold.kind === 'apply' ? primitiveNamed(fold.primitive).steps?.(fold.args) : undefined;
    const body = total([this.costOf(loop.body, inside), fixed(folding ?? 0)]);
    const visiting = over(this.compiler.itemsOf(fold, loop, place.layouts), body);
    const join = joinOf(fold);
    if (!join) return visiting;
    const hashing = fixed(HASHING);
    const keys = total([hashing, ...join.keys.map((key) => this.costOf(key, inside))]);
    this.#once.push(over(this.compiler.compile(loop.list).evaluate, keys));
    return total([hashing, ...join.probes.map((probe) => this.costOf(probe, place)), visiting]);
  }
}

/** It goes through the items only for what differs between them. */
function loopMeter({ depth }: EachTerm, list: Evaluate, each: Cost): Meter {
  const varying = each.meters.filter(({ items }) => items.includes(depth));
  const constant = each.meters.filter(({ items }) => !items.includes(depth));
  return (frames, room) => {
    const items = list(frames);
    if (!isValues(items) || items.length === 0) return 0;
    let steps = STEPS_AN_ITEM + each.fixed;
    for (const { count } of constant) steps += count(frames, room / items.length);
    steps *= items.length;
    if (varying.length === 0 || steps > room) return steps;
    visitItems(depth, items, frames, () => {
      for (const { count } of varying) steps += count(frames, room - steps);
      return steps > room;
    });
    return steps;
  };
}

const NO_WORK: Work = { steps: 0 };

/** Estimates without judging. Only lists and texts count: they alone let a request multiply the work. */
export function workEstimator(expressions: readonly CheckedExpression[]): (facts: Facts, limit: number) => Work {
  const costing = new Costing();
  const costs = expressions
    .map((expression, index) => ({ index, meters: costing.add(expression).meters }))
    .filter(({ meters }) => meters.length > 0);
  if (costs.length === 0) return () => NO_WORK;

  return (facts, limit) => {
    const frames = [costing.compiler.layout.frameOf(facts)];
    let [steps, most] = [0, 0];
    let costliest: Work['costliest'];
    for (const { index, meters } of costs) {
      let [own, largest, path] = [0, 0, ''];
      for (const meter of meters) {
        const counted = steps + own > limit ? 0 : meter.count(frames, limit - steps - own);
        own += counted;
        if (counted > largest) [largest, path] = [counted, meter.path];
      }
      steps += own;
      if (own > most) [most, costliest] = [own, { index, path }];
    }
    return { steps: Math.ceil(steps), costliest };
  };
}
